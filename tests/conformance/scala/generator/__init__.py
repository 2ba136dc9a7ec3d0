"""Seeded random Scala programs, whose `object Main` has parameterless queries.

A feature is a function that adds declarations and queries to a `Program`. It may also teach the
program new forms of expression, which later features then use. Each program has only a few
features, so that it meets their combinations often (swarm testing).

The generator aims at valid programs, but it never says what one means: the real compiler does.
"""

from tests.conformance.scala.generator import (
    bits,
    containers,
    data,
    extensions,
    failures,
    functions,
    implicits,
    initialization,
    members,
    mutation,
    names,
    numeric,
    operators,
    overloads,
    text,
    traits,
)
from tests.conformance.scala.generator.program import Program

GROUPS = (
    names,
    members,
    overloads,
    extensions,
    initialization,
    numeric,
    operators,
    data,
    failures,
    functions,
    text,
    containers,
    bits,
    traits,
    implicits,
    mutation,
)
FEATURES = {feature.__name__: feature for group in GROUPS for feature in group.FEATURES}


def generate(seed, features=tuple(FEATURES)):
    """The source of a program in `package p<seed>`, and the names of its queries."""
    program = Program(seed)
    chosen = program.some(features, 1, 3)
    for name in chosen:
        program.add(FEATURES[name])
    return f"// {', '.join(chosen)}\npackage p{seed}\n{program.source()}\n", list(program.queries)
