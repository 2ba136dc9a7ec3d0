"""A program for each member that a library declares, which calls it on edge cases."""

from contextlib import suppress
from itertools import product
from random import Random

from tests.conformance.scala.comparison import Case
from tests.conformance.scala.library.dialects import STAINLESS, STANDARD, STANDARD_CONTAINERS, spell
from tests.conformance.scala.library.values import HELPERS, Unsupported, observe, values
from tests.conformance.scala.scalac import Member

# Their results grow with a number, so an extreme one would only exhaust the memory.
GROWING = {"fill", "ifill", "tabulate", "iterate", "range", "padTo", "repeat", "indent", "ofDim"}
GROWING |= {"to", "until", "copyOf", "pow", "setBit", "clearBit", "flipBit", "probablePrime"}
GROWING |= {"intForall", "intExists", "intForall2", "elimForall", "elimForall2", "elimExists"}
GROWING |= {"notExistsImpliesForall", "notForallImpliesExists", "witnessImpliesExists"}
GROWING_ON = {"String": {"*"}, "BigInt": {"<<", ">>"}}
PRINTING = {"print", "println"}  # the JVM replies on its standard output
PARENTS = {"Cons": "List", "Some": "Option", "Left": "Either", "Right": "Either"}


def cases(scalac, dialect, most):
    """A `Case` for each member whose types can be written, with at most `most` calls."""
    members = scalac.members([each.owner for each in dialect.subjects], spell(dialect.element))
    programs = {}  # by their text, since a wrapper repeats some members of what it wraps
    for subject in dialect.subjects:
        for member in members[subject.owner] + _equality(dialect, subject):
            if member.name not in PRINTING and _is_new(dialect, members, subject, member):
                with suppress(Unsupported):
                    calls = _calls(dialect, subject, _translated(dialect, member), most)
                    imports = f"import {subject.imports}\n" if subject.imports else ""
                    programs.setdefault((imports, calls), f"{subject.owner}: {member.name}")
    if dialect is STAINLESS:
        programs |= _extensions(scalac, members)
    return [
        _case(seed, title, dialect.header + preamble, calls)
        for seed, ((preamble, calls), title) in enumerate(programs.items())
    ]


def _is_new(dialect, members, subject, member):
    """Whether no other subject covers the member: a parent, or one with simpler elements."""
    if subject.only_implicits:
        return member.has_implicits
    parent = PARENTS.get(subject.receiver and subject.receiver[0])
    owners = (s.owner for s in dialect.subjects if s.receiver and s.receiver[0] == parent)
    return all(other.name != member.name for owner in owners for other in members[owner])


def _equality(dialect, subject):
    """`==`, which all types inherit and each gives a meaning of its own."""
    if subject.receiver is None or subject.receiver[0] == "Array":
        return []
    return [Member("==", ((subject.receiver,),), ("Boolean",), False, False, 0)]


def _translated(dialect, member):
    def translate(kind):
        return dialect.kinds.get(kind[0], kind[0]), *map(translate, kind[1:])

    lists = [[translate(kind) for kind in each] for each in member.lists]
    return member._replace(lists=lists, result=translate(member.result))


def _calls(dialect, subject, member, most):
    receiver, lists = subject.receiver, member.lists
    if member.is_extension:
        [receiver], *lists = lists
    growing = GROWING | GROWING_ON.get(receiver and receiver[0], set())
    extreme = member.name not in growing
    prefixes = (
        [f"{x}." for x in values(dialect, receiver, extreme)] if receiver else [subject.prefix]
    )
    pools = [values(dialect, kind, extreme) for each in lists for kind in each]
    # Stainless's verifier and its runtime disagree outside these values.
    if dialect is STAINLESS and member.name == "mod":
        pools = [[each for each in pool if "-" not in each] for pool in pools]
    if (subject.prefix, member.name) == ("Bag.", "apply"):
        pools = [[each[each.index("(") + 1 : -1] for each in values(dialect, member.result)[1:]]]
    shape = "".join(f"({', '.join(['{}'] * len(each))})" for each in lists)
    if member.generics and not pools and not receiver:  # nothing to infer them from
        shape = f"[{', '.join([spell(dialect.element)] * member.generics)}]{shape}"
    return tuple(
        observe(f"{prefix}{member.name}{shape.format(*arguments)}", member.result)
        for prefix, *arguments in _rows([prefixes, *pools], most)
    )


def _rows(pools, most):
    """Combinations of one value from each pool: all of them, or a fixed sample."""
    random = Random(0)
    rows = list(product(*(random.sample(pool, len(pool)) for pool in pools[:4])))
    rows = random.sample(rows, min(most, len(rows)))
    return [(*row, *map(random.choice, pools[4:])) for row in rows]


def _extensions(scalac, members):
    """An extension for each member of the standard library that Stainless's class lacks."""
    standard = scalac.members([spell(kind) for kind in STANDARD_CONTAINERS], "BigInt")
    programs = {}
    for kind in STANDARD_CONTAINERS:
        subject = next(each for each in STAINLESS.subjects if each.receiver == kind)
        taken = {member.name for member in members[subject.owner]}
        if kind[0] in PARENTS:
            inherited = next(each for each in STANDARD_CONTAINERS if each[0] == PARENTS[kind[0]])
            taken |= {member.name for member in standard[spell(inherited)]}
        for member in standard[spell(kind)]:
            member = _translated(STANDARD, member)._replace(result=("BigInt",))
            lists = [[_as_list(part) for part in each] for each in member.lists]
            # An extension that ends in a colon takes its operands the other way round.
            is_swapped = member.name.endswith(":") and lists != [[kind]]
            if member.name not in taken and not is_swapped:
                with suppress(Unsupported):
                    calls = _calls(STAINLESS, subject, member._replace(lists=lists), 2)
                    title = f"an extension of {spell(kind)}: {member.name}"
                    programs[_extension(kind, member.name, lists), calls] = title
    return programs


def _as_list(kind):
    return "List" if kind[0] == "Seq" else kind[0], *map(_as_list, kind[1:])


def _extension(kind, name, lists):
    parameters = "".join(
        f"({', '.join(f'a{m}{n}: {spell(part)}' for n, part in enumerate(each))})"
        for m, each in enumerate(lists)
    )
    return f"extension (self: {spell(kind)}) def {name} {parameters}: BigInt = 77\n"


def _case(seed, title, preamble, calls):
    queries = {f"q{n}": call for n, call in enumerate(calls)}
    lines = [text for name, text in HELPERS.items() if f"{name}(" in calls[0]]
    lines += [f"def {name} = {call}" for name, call in queries.items()]
    body = "".join(f"  {line}\n" for line in lines)
    source = f"// {title}\npackage p{seed}\n{preamble}object Main {{\n{body}}}\n"
    return Case(seed, source, list(queries))
