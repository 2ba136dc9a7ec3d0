"""Turns a stuck subgoal into conjectures.

The `guesser` makes them in these ways, and keeps those that pass `testing`:

- it has a right side synthesized for one of the subgoal's `patterns`, perhaps under `premises`;
- it explains one of the subgoal's `collisions`, or rules out one of its `absurdities`;
- it puts plain `constructors` for smart ones;
- it tries to `generalize` the subgoal as a whole;
- it makes one of the `plans`: for `numerals`, or for `sorting` with the help of some `laws`.

`conjectures` gives them a canonical form, so that none is attempted twice.
"""
