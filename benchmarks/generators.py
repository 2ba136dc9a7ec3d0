"""Inputs of any size, in each language. Every contract in them holds.

- `contracts`: independent functions, each with its own measure and contract.
- `cases`: one function with many clauses, and one contract.
- `chain`: many functions, each of which calls the one before, and one contract on the last.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple


class Language(NamedTuple):
    """How to write each part of an input. The functions are on lists of integers."""

    suffix: str
    preamble: str
    length: Callable[[str, int], str]  # a measure, and what each element adds to it
    shift: Callable[[str, int], str]  # a function, and what it adds to each element
    recode: Callable[[str, Sequence[int]], str]  # a function, and the elements that it doubles
    stage: Callable[[str, str, int], str]  # it shifts the head, and passes the tail to another
    keeps: Callable[[str, str], str]  # the contract that a function keeps a measure


def contracts(language: Language, size: int) -> Iterable[str]:
    for n in range(size):
        yield language.length(f"len{n}", n + 1)
        yield language.shift(f"shift{n}", n)
        yield language.keeps(f"shift{n}", f"len{n}")


def cases(language: Language, size: int) -> Iterable[str]:
    yield language.length("len", 1)
    yield language.recode("recode", range(size))
    yield language.keeps("recode", "len")


def chain(language: Language, size: int) -> Iterable[str]:
    yield language.length("len", 1)
    yield language.shift("stage0", 0)
    for n in range(size):
        yield language.stage(f"stage{n + 1}", f"stage{n}", n)
    yield language.keeps(f"stage{size}", "len")


def _assert(formula: str) -> str:
    return f"(assert (forall ((x Int) (m Int) (n Int) (a L) (b L)) {formula}))\n"


def _mapping(name: str, table: Iterable[tuple[str, str]]) -> str:
    """A function on lists, with a clause for each guard on an element `x` and its image."""
    rules = (
        _assert(f"(=> (and {guard} ({name} a b)) ({name} (cons x a) (cons {image} b)))")
        for guard, image in table
    )
    return f"(declare-fun {name} (L L) Bool)\n(assert ({name} nil nil))\n" + "".join(rules)


_SMTLIB = Language(
    suffix=".smt2",
    preamble="(set-logic HORN)\n(declare-datatypes ((L 0)) (((nil) (cons (hd Int) (tl L)))))\n",
    length=lambda name, step: (
        f"(declare-fun {name} (L Int) Bool)\n(assert ({name} nil 0))\n"
        + _assert(f"(=> ({name} a n) ({name} (cons x a) (+ n {step})))")
    ),
    shift=lambda name, step: _mapping(name, [("true", f"(+ x {step})")]),
    recode=lambda name, keys: _mapping(name, [(f"(= x {n})", str(2 * n)) for n in keys]),
    stage=lambda name, rest, step: (
        f"(declare-fun {name} (L L) Bool)\n"
        + _assert(f"(=> ({rest} a b) ({name} (cons x a) (cons (+ x {step}) b)))")
    ),
    keeps=lambda name, length: _assert(
        f"(=> (and ({name} a b) ({length} a m) ({length} b n)) (= m n))"
    ),
)

_PROLOG = Language(
    suffix=".pl",
    preamble="",
    length=lambda name, step: (
        f"{name}([], 0).\n{name}([_|A], N) :- {name}(A, M), N is M + {step}.\n"
    ),
    shift=lambda name, step: (
        f"{name}([], []).\n{name}([X|A], [Y|B]) :- Y is X + {step}, {name}(A, B).\n"
    ),
    recode=lambda name, keys: (
        f"{name}([], []).\n"
        + "".join(f"{name}([{n}|A], [{2 * n}|B]) :- {name}(A, B).\n" for n in keys)
    ),
    stage=lambda name, rest, step: f"{name}([X|A], [Y|B]) :- Y is X + {step}, {rest}(A, B).\n",
    keeps=lambda name, length: (
        f"false :- {name}(A, B), {length}(A, M), {length}(B, N), M =\\= N.\n"
    ),
)


def _recursion(name: str, result: str, empty: str, table: Iterable[tuple[object, str]]) -> str:
    """A function on lists, with a case for each pattern of the head. The tail is `t`."""
    arms = "".join(f"  case Cons({head}, t) => {value}\n" for head, value in table)
    return f"def {name}(l: L): {result} = l match {{\n  case Nil() => {empty}\n{arms}}}\n"


_SCALA = Language(
    suffix=".scala",
    preamble="type L = List[BigInt]\n",
    length=lambda name, step: _recursion(name, "BigInt", "0", [("_", f"{name}(t) + {step}")]),
    shift=lambda name, step: _recursion(name, "L", "l", [("x", f"Cons(x + {step}, {name}(t))")]),
    recode=lambda name, keys: _recursion(
        name, "L", "l", [*((n, f"Cons({2 * n}, {name}(t))") for n in keys), ("_", "l")]
    ),
    stage=lambda name, rest, step: _recursion(
        name, "L", "l", [("x", f"Cons(x + {step}, {rest}(t))")]
    ),
    keeps=lambda name, length: (
        f"def {name}Keeps(l: L) = {{ {length}({name}(l)) == {length}(l) }}.holds\n"
    ),
)

SHAPES = {"contracts": contracts, "cases": cases, "chain": chain}
LANGUAGES = {"smt2": _SMTLIB, "prolog": _PROLOG, "scala": _SCALA}


def generate(shape: str, language: str, size: int) -> str:
    return LANGUAGES[language].preamble + "".join(SHAPES[shape](LANGUAGES[language], size))
