"""The search for counterexamples. Nothing here is trusted: each one is replayed on the input.

`engine` shares growing effort among the goals and four methods:

- `testing` runs a goal's body on ground inputs;
- `narrowing` searches over values with logic `variables`. Between guesses, `resolution` draws the
  consequences by the compiled `rules`, and at the end `completion` fills what is left;
- `unrolling` asks an SMT solver for any derivation up to a frontier;
- `bounded` asks a SAT solver about a `circuit`, which it gets by the `execution` of the clauses on
  `inputs` of bounded size. Its symbolic values are `unions`.

`derivations` puts what they find in order, and `shrinking` makes its inputs small.
"""

from chcc.passes.refute.engine import quick_refute, refute

__all__ = ["quick_refute", "refute"]
