"""Check the contracts of chcc's own library, which every proof trusts.

Each is run on random arguments. With `--prove`, chcc also verifies the library's files as if a
user had written them, with an induction on the first list of each lemma.
"""

import re
import sys
from collections import Counter
from random import Random

import chcc
from chcc.frontends.scala import core, types
from chcc.frontends.scala.pipeline import compile_source
from chcc.frontends.scala.project import LIBRARY
from chcc.frontends.scala.reporting.interpreter import Interpreter, NoValue

HEADER = """\
import stainless.collection._
import stainless.lang._
import stainless.proof._
"""
# Groups of parameters, which nest at most three deep.
_GROUP = r"\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)"
_OWNER = re.compile(
    r"^(?:@\w+ )*(?:object (?P<object>\w+)"
    r"|(?:\w+ )*class (?P<cls>[\w$~>]+(?:\[.*?\])?)"
    r"|extension (?:\[.*?\])?\(\w+: (?P<extended>.*)\))"
)
_MEMBER = re.compile(
    rf"^ +(?:@\w+ )*def (?P<name>[\w$]+|[^\s\w(\[]+)(?:\[.*?\])?(?P<lists>(?:{_GROUP})*): "
)
_LAMBDAS = {"Boolean": "({}) % 3 != 0", "BigInt": "({}) % 3", "Set[BigInt]": "Set({}, BigInt(1))"}


def declarations(text):
    """The owner and the header of each member of a file that has a postcondition."""
    owner = member = None
    for line in text.splitlines():
        owner = _OWNER.match(line) or owner
        member = _MEMBER.match(line) or member
        if ".ensuring" in line and member:
            yield owner, member
            member = None


def caller(number, owner, member):
    """A function that calls the member, with `BigInt` for each type parameter."""
    receiver = owner["cls"] or owner["extended"]
    parameters, call = [f"self: {receiver}"] * bool(receiver), ""
    for group in re.findall(_GROUP, member["lists"]):
        args = []
        for name, type_ in re.findall(r"(\w+): (.*?)(?=, \w+: |$)", group[1:-1]):
            args.append(_lambda(_ground(type_)) if "=>" in type_ else f"a{name}")
            parameters += [f"a{name}: {type_}"] * ("=>" not in type_)
        call += f"({', '.join(args)})"
    target = owner["object"] or "self"
    return f"def c{number}({_ground(', '.join(parameters))}) = {target}.{member['name']}{call}\n"


def _ground(type_):
    return re.sub(r"\b[A-Z]\d?\b", "BigInt", type_)


def _lambda(type_):
    given, _, result = type_.partition(" => ")
    if given.startswith("(("):
        names, number = "x: (BigInt, BigInt)", "x._1 + x._2"
    else:
        others = [f"y{n}" for n in range(given.count(","))]
        names = ", ".join(f"{name}: BigInt" for name in ("x", *others))
        number = " - ".join(["x * 2 + 1", *others])
    return f"({names}) => {_LAMBDAS[result].format(number)}"


def promising(files):
    """The library's functions that have a postcondition, specialized by a program that calls all."""
    found = [each for file in files for each in declarations(file.read_text("utf-8"))]
    source = HEADER + "".join(caller(number, *each) for number, each in enumerate(found))
    units = []
    compiled = compile_source(source, "Callers.scala", watch=lambda _, unit: units.append(unit))
    assert not compiled.skipped, compiled.skipped
    functions = [each for each in units[-1].functions if each.library and each.postcondition]
    assert {each.name for each in functions} >= {member["name"] for _, member in found}
    return functions


def _value(random, type_, size):
    if type_ == types.BOOLEAN:
        return random.random() < 0.5
    if type_.cls.name.startswith("ListMap"):  # its keys are distinct
        _, entries = value = _data(random, type_, size)
        return value if _distinct(entries) else _value(random, type_, size)
    return _data(random, type_, size)


def _distinct(entries, seen=()):
    if len(entries) == 1:
        return True
    _, (_, key, _), rest = entries
    return key not in seen and _distinct(rest, (*seen, key))


def _data(random, type_, size):
    if not type_.cls.cases:
        return random.choice((-1, 0, 0, 1, 1, 2, 3))
    cases = sorted(type_.cls.cases, key=lambda cls: len(cls.fields))
    recursive = type_ in cases[-1].field_types(())
    cls = cases[-bool(size)] if recursive else random.choice(cases)
    fields = (
        _value(random, each, size - 1 if each == type_ else random.randrange(4))
        for each in cls.field_types(())
    )
    return (cls, *fields)


def run(function, random, wanted, attempts=2000):
    """How many runs met the precondition and gave a value. Each must meet the postcondition."""
    result, runs = function.postcondition.locals[0], 0
    claim = core.promise(function, result)
    for _ in range(attempts):
        env = {x: _value(random, x.type, random.randrange(5)) for x in function.parameters}
        evaluate = Interpreter(None, (), {}).run
        try:
            if function.precondition and not evaluate(function.precondition.body, env):
                continue
            env[result] = evaluate(function.body, env)
            assert evaluate(claim, env), f"`{function.name}` breaks its contract on {env}"
        except NoValue:
            continue
        if (runs := runs + 1) == wanted:
            break
    return runs


def as_user_code(file):
    """A file of the library with what only the library may say taken out."""
    text = re.sub(r"(?m)^ *(package|@intrinsic|.*@standard|.*@indexed) .*\n", "", file.read_text())
    text = re.sub(r"@(count|stainless|lemma|inline) ", "", text)
    text = re.sub(
        r"(?m)^(  def .*?)(\w+: List\[.*(?:\): Unit =|: Boolean =(?:\s+|\s+{.*\s*.*)true))",
        r"\1@induct \2",
        text,
    )
    return chcc.Source(file.name, HEADER + text)


def main(arguments):
    random = Random(0)
    functions = promising(sorted(LIBRARY.glob("*.scala")))
    runs = [(each.name, run(each, random, 50, 2_000)) for each in functions]
    print(f"{sum(n for _, n in runs)} runs of {len(runs)} contracts; none failed")
    print("not run:", *sorted({name for name, n in runs if not n}))
    for name in PROVABLE if "--prove" in arguments else ():
        goals = chcc.verify(as_user_code(LIBRARY / name), chcc.Options(timeout=120, jobs=1)).goals
        print(name, dict(Counter(goal.status for goal in goals)))
        for goal in goals:
            if goal.status != "proved":
                print(" ", goal.status, goal.name)


PROVABLE = (
    "List.scala",
    "ListOps.scala",
    "ListSpecs.scala",
    "Quantifiers.scala",
    "BoundedQuantifiers.scala",
)

if __name__ == "__main__":
    main(sys.argv[1:])
