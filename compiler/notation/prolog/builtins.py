"""What the built-in predicates and functions mean, and which ones are refused."""

import re

from chcc.notation.prolog.functors import LIST, NIL, ZERO, Functor


def _functors(text: str) -> list[Functor]:
    """From indicators such as `p/2`, or `p/12` for both `p/1` and `p/2`."""
    pairs = (indicator.rpartition("/") for indicator in text.split())
    return [Functor(name, int(arity)) for name, _, arities in pairs for arity in arities]


def _table(spellings: dict[str, str]) -> dict[Functor, str]:
    return {functor: key for key, text in spellings.items() for functor in _functors(text)}


# These compare terms, and the next evaluate both sides. Each key is a core operator.
UNIFICATIONS = _table({"=": "=/2 ==/2", "dif": "dif/2 #/2 =/=/2 !=/2", "\\=": r"\=/2 \==/2"})
COMPARISONS = _table(
    {
        "=:=": "=:=/2 is/2 #=/2",
        "=\\=": r"=\=/2 #\=/2",
        "<": "</2 #</2",
        "=<": "=</2 #=</2",
        ">": ">/2 #>/2",
        ">=": ">=/2 #>=/2",
    }
)
CONNECTIVES = _table(
    {
        "and": r",/2 &/2 and/2 #/\/2",
        "or": r";/2 |/2 v/2 or/2 #\//2",
        "not": r"~/1 #\/1",
        "\\+": r"\+/1 not/1",
        "implies": "=>/2 #==>/2 #=>/2",
        "if": "#<==/2",
        "iff": "#<==>/2 #<=>/2",
        "xor": r"#\/2",
    }
)
FUNCTIONS = frozenset(
    _functors("+/12 -/12 */2 ///2 div/2 mod/2 rem/2 min/2 max/2 abs/1 sign/1 ^/2 **/2 ite/3 //2")
)

# These look at terms as they stand, and bind nothing.
IDENTITY = frozenset(_functors(r"==/2 \==/2"))
# A constraint of clpfd waits for its variables, and is false where it divides by zero.
REIFYING = frozenset(functor for functor in CONNECTIVES if functor.name.startswith("#"))
CLPFD = REIFYING.union(_functors(r"#=/2 #\=/2 #</2 #=</2 #>/2 #>=/2 in/2 ins/2"))
# What only ADTRem, VeriCaT and Eldarica have.
DIALECT = frozenset(_functors("constr/1 #/2 =/=/2 !=/2 &/2 v/2 and/2 or/2 ~/1 =>/2 ite/3"))
# Goals that are made of goals.
CONTROL_FLOW = frozenset(_functors(r",/2 ;/2 |/2 ->/2 *->/2 \+/1 not/1"))
# Prolog calls these on each clause that it loads, to rewrite it.
EXPANSIONS = frozenset(_functors("term_expansion/24 goal_expansion/24"))
END_OF_FILE = Functor("end_of_file", 0)

# No clause may redefine these. A built-in with a word for a name gives way to the user's own.
CONTROL = frozenset(
    functor
    for functor in (*UNIFICATIONS, *COMPARISONS, *CONNECTIVES)
    if not functor.name.isalpha() or functor.name == "is"
) | frozenset(
    _functors(":-/12 ?-/1 ==>/2 --->/2 ->/2 *->/2 {}/1 !/0 true/0 fail/0 constr/1 []/0 [|]/2 ?=>/2")
)

_GOAL_HEAD = re.compile(r"ff\d*|incorrect")
_SYNTAX = CONTROL.union(
    UNIFICATIONS, CONNECTIVES, FUNCTIONS, EXPANSIONS, [END_OF_FILE], _functors("false/0 -->/2 :/2")
)

INPUT_OUTPUT = "input or output"
IMPURE = _table(
    {
        "the cut, which depends on the order of clauses": "!/0",
        "a commitment to the first solution": "once/1 ignore/1 memberchk/2 *->/2",
        "a test of instantiation or of a term's form": (
            "var/1 nonvar/1 ground/1 atom/1 atomic/1 compound/1 callable/1 float/1 functor/3 arg/3"
            r" =../2 copy_term/2 =@=/2 \=@=/2 term_variables/2 when/2 freeze/2"
        ),
        "a use of the standard order of terms": "@</2 @>/2 @=</2 @>=/2 compare/3 sort/24 keysort/2",
        "a change to, or a look at, the database": (
            "assert/1 asserta/1 assertz/1 retract/1 retractall/1 abolish/1 clause/2 nb_setval/2"
            " nb_getval/2 b_setval/2 b_getval/2"
        ),
        "a call of a goal that is given as data": (
            "call/12345678 findall/34 bagof/3 setof/3 forall/2 aggregate_all/3 maplist/2345"
            " foldl/456 include/3 exclude/3 phrase/23"
        ),
        INPUT_OUTPUT: (
            "write/12 writeln/12 writeq/12 print/12 nl/01 format/123 read/12 tab/12 halt/01"
            " put_char/12 get_char/12 open/34 close/1"
        ),
        "exception handling": "throw/1 catch/3",
    }
)


def is_goal_head(functor: Functor) -> bool:
    """Whether ADTRem and VeriCaT take it for `false`."""
    return not functor.arity and bool(_GOAL_HEAD.fullmatch(functor.name))


def is_reserved(functor: Functor) -> bool:
    """Whether a predicate or constructor of this name would be read as something else."""
    return functor in _SYNTAX or functor.name in (NIL, LIST, ZERO) or is_goal_head(functor)
