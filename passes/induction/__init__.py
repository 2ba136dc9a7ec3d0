"""Proof by induction on derivations, with the discovery of the lemmas that it needs.

Two passes and an engine drive a `prover.Prover`, first through the contracts in the order of
`modular`. The prover works off an `agenda`, by the `costs` of its tasks:

- the `runner`'s attempts at a proof, which draw on a `library` of lemmas and add to it;
- the `discovery` of conjectures from the subgoals where an attempt stuck.

`descent` has a prover show that a recursion ends.

The sub-packages do the work. Each imports only those above it.

    program     the clauses as functions, and terms over them
    search      one attempt at one proof
    synthesis   terms that have given values on samples
    guessing    tested conjectures from a stuck subgoal

Work is counted in steps, of which one is about the cost of looking at a call.
"""
