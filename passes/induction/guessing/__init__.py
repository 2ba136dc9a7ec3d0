"""Turns a stuck subgoal into conjectures.

The `guesser` makes them in three ways, and keeps those that pass `testing`:

- it has a right side synthesized for one of the subgoal's `patterns`, perhaps under `premises`;
- it explains one of the subgoal's `collisions`;
- it tries to `generalize` the subgoal as a whole.

`conjectures` gives them a canonical form, so that none is attempted twice.
"""
