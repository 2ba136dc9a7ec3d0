"""Random terms and goals. They are well typed, and leave every variable of a clause ground.

Operators are strung together without brackets, so that the two readers must agree on priorities.
"""

from typing import NamedTuple

INT, ATOM, LIST, TREE, ENTRY, PEANO = TYPES = "int", "atom", "list", "tree", "entry", "peano"


class Signature(NamedTuple):
    name: str
    inputs: tuple[str, ...]
    output: str


LIBRARY = (
    Signature("reverse", (LIST,), LIST),
    Signature("append", (LIST, LIST), LIST),
    Signature("last", (LIST,), INT),
    Signature("length", (LIST,), INT),
    Signature("nth0", (INT, LIST), INT),
    Signature("nth1", (INT, LIST), INT),
    Signature("sum_list", (LIST,), INT),
    Signature("max_list", (LIST,), INT),
    Signature("min_list", (LIST,), INT),
    Signature("msort", (LIST,), LIST),
    Signature("select", (INT, LIST), LIST),
    Signature("permutation", (LIST,), LIST),
    Signature("numlist", (INT, INT), LIST),
    Signature("between", (INT, INT), INT),
    Signature("succ", (INT,), INT),
    Signature("plus", (INT, INT), INT),
)


class Body:
    """Writes the parts of one clause, and knows which of its variables are ground so far."""

    def __init__(self, program):
        self.program, self.random = program, program.random
        self.choice, self.chance = self.random.choice, program.chance
        self.ground = []  # names, with their types
        self._count = 0

    def fresh(self):
        self._count += 1
        return f"V{self._count}"

    def bound(self, type_, name=None):
        """A variable that counts as ground from here on."""
        self.ground.append((name or self.fresh(), type_))
        return self.ground[-1][0]

    # Terms.

    def term(self, type_, depth=2):
        known = [name for name, its_type in self.ground if its_type == type_]
        if known and self.chance(0.7):
            return self.choice(known)
        return self.construct(type_, lambda part: self.term(part, depth - 1), depth > 0)

    def pattern(self, type_, hole):
        """A term with a `hole(type)` in place of some parts."""

        def part(its_type):
            return hole(its_type) if self.chance(0.8) else self.construct(its_type, None, False)

        return self.construct(type_, part, True)

    def construct(self, type_, part, may_nest):
        if type_ == INT:
            return self.number()
        if type_ == ATOM:
            return self.choice(self.program.atoms)
        if type_ == ENTRY:
            return f"{part(ATOM)}-{part(INT)}".replace("--", "- -") if may_nest else "a-2"
        if type_ == PEANO:
            return f"s({part(PEANO)})" if may_nest and self.chance(0.7) else "0"
        if not may_nest or self.chance(0.25):
            return self.choice(self.program.nils) if type_ == LIST else "leaf"
        if type_ == TREE:
            return self.program.node.format(part(TREE), part(INT))
        if self.chance(0.5):
            return f"[{', '.join(part(INT) for _ in range(self.random.randint(1, 2)))}]"
        return self.choice(["[{}|{}]", "[{}|{}]", "'[|]'({}, {})"]).format(part(INT), part(LIST))

    def number(self):
        if self.chance(0.03):
            return self.choice(["0x2", "0b11", "0o1", "0'\\a", "002", "1_0", "-0"])
        return str(self.choice([-3, -2, -1, 0, 0, 0, 1, 1, 2, 2, 3]))

    def arithmetic(self, depth=2, clpfd=False):
        if depth == 0 or self.chance(0.3):
            return self.term(INT)
        left, right = (self.arithmetic(depth - 1, clpfd) for _ in range(2))
        shapes = ["{} + {}", "{} - {}", "{} * {}", "({} - {})", "- {}", "-({})", "({})^2"]
        shapes += ["{} // {}", "{} mod {}", "{} rem {}", "{} div {}"]
        shapes += ["min({}, {})", "max({}, {})", "abs({})"] + ([] if clpfd else ["sign({})"])
        return self.choice(shapes).format(left, right)

    # Tests: goals that bind nothing and call nothing.

    def test(self, depth=2):
        kinds = [self._comparison, self._equation, self._equation, self._constant]
        kinds += [self._constraint, self._reified] * self.program.has_clpfd
        kinds += [self._control, self._control, self._negation] * (depth > 0)
        return self.choice(kinds)(depth - 1)

    def _comparison(self, _):
        relation = self.choice(["<", "=<", ">", ">=", "=:=", "=\\="])
        return f"{self.arithmetic(1)} {relation} {self.arithmetic(1)}"

    def _equation(self, _):
        type_ = self.choice([its_type for _, its_type in self.ground] or TYPES)
        shape = self.choice(["{} = {}", "{} == {}", "{} \\= {}", "{} \\== {}", "dif({}, {})"])
        return shape.format(self.term(type_), self.term(type_))

    def _constant(self, _):
        return self.choice(["true", "true", "fail", "false", f"integer({self.term(INT)})"])

    def _constraint(self, _):
        if self.chance(0.2):
            domain = self.choice(["{}..{}", "inf..{}", "{}..sup", "0..1 \\/ {}"])
            return f"{self.term(INT)} in {domain.format(*self.random.sample('0123', 2))}"
        relation = self.choice(["#<", "#=<", "#>", "#>=", "#=", "#\\="])
        return f"{self.arithmetic(2, clpfd=True)} {relation} {self.arithmetic(1, clpfd=True)}"

    def _reified(self, _):
        def operand():
            return self.choice(["{}", "({})", "#\\ {}"]).format(self._constraint(0))

        text = operand()
        implication = self.choice(["#==>", "#<=="])  # the two do not associate with each other
        for _ in range(self.random.randrange(3)):
            connective = self.choice(["#/\\", "#\\/", "#\\", "#<==>", implication])
            text += f" {connective} {operand()}"
        return text

    def _control(self, depth):
        text = self.test(depth)
        for _ in range(self.random.randint(1, 3)):
            text += f" {self.choice([',', ';', '|', '->', '->'])} {self.test(0)}"
        return f"({text})"

    def _negation(self, depth):
        return self.choice(["\\+ {}", "\\+ ({})", "not(({}))"]).format(self.test(depth))

    # Goals.

    def goals(self, count):
        kinds = [self.test] * 2 + [self._binding] * 3 + [self._mismatch]
        kinds += [self._truth_value] * self.program.has_clpfd
        goals = [self.choice(kinds)() for _ in range(count)]
        if self.program.wants_hazard and self.chance(0.3):
            self.program.wants_hazard = False
            goals.append(self.hazard())
        return goals

    def _binding(self):
        type_, name = self.choice(TYPES + (INT, INT, LIST)), self.fresh()
        goal = self.define(name, type_)
        self.bound(type_, name)
        return goal

    def define(self, name, type_, depth=2):
        """A goal that makes a variable ground."""
        callees = [each for each in self.program.callees if each.output == type_]
        kinds = ["term"] + ["call"] * 2 * bool(callees) + ["arithmetic"] * 2 * (type_ == INT)
        kinds += ["member"] + ["solution"] * (type_ == INT and self.program.has_clpfd)
        kinds += ["choice", "conditional", "match"] * (depth > 0)
        otherwise = self.choice([";", "|"])

        def branch():
            return self.define(name, type_, depth - 1)

        match self.choice(kinds):
            case "term":
                return f"{name} = {self.term(type_)}"
            case "member":
                return f"member({name}, [{self.term(type_)}, {self.term(type_)}])"
            case "solution":
                shapes = ["{0} in -1..2, {0} #\\= {1}, label([{0}])", "{1} #= {0} + 1"]
                shapes += ["{0} in 0..3, #\\ {1} // {0} #= 1, label([{0}])", "2 * {0} #= {1}"]
                return self.choice(shapes).format(name, self.term(INT))
            case "call":
                return self.call(self.choice(callees), name)
            case "arithmetic" if self.program.has_clpfd and self.chance(0.5):
                return f"{name} #= {self.arithmetic(clpfd=True)}"
            case "arithmetic":
                return f"{name} is {self.arithmetic()}"
            case "choice":
                return f"({branch()} {otherwise} {self.test(0)}, {branch()})"
            case "conditional":
                return f"({self.test(1)} -> {branch()} {otherwise} {branch()})"
        matched, outer = self.choice([LIST, TREE]), list(self.ground)
        test = f"{self.term(matched)} = {self.pattern(matched, self.bound)}"
        then, self.ground = branch(), outer
        return f"({test} -> {then} {otherwise} {branch()})"

    def call(self, callee, output, *inputs):
        inputs += tuple(map(self.term, callee.inputs[len(inputs) :]))
        return f"{self.program.qualifier(callee)}{callee.name}({', '.join((*inputs, output))})"

    def _truth_value(self):
        name, relation = self.fresh(), self.choice(["=", "#=", "#\\=", "=:=", "==", "\\="])
        return f"{name} #<==> ({self._reified(0)}), {name} {relation} {self.choice('01')}"

    def _mismatch(self):
        type_ = self.choice([LIST, TREE])
        shape = self.choice(["{} \\= {}", "\\+ {} = {}"])
        return shape.format(self.term(type_), self.pattern(type_, lambda _: "_"))

    def hazard(self):
        """A goal whose meaning in Prolog is not the one that it seems to have as logic."""
        type_, name = self.choice([INT, ATOM, LIST]), self.fresh()
        value, other, number = self.term(type_), self.term(type_), self.term(INT)
        other = self.choice([value, other])
        identity = self.choice(["==", "\\=="])
        early = [f"{name} {relation} {other}" for relation in ("==", "\\==", "\\=")]
        early += [f"\\+ {name} = {other}", f"dif({name}, {other})", f"\\+ dif({name}, {other})"]
        early += [f"({name} = {other} -> fail ; true)", f"{name} = W{name}, W{name} \\= {other}"]
        early += [self.call(f, "_", name) for f in self.program.own if f.inputs[0] == type_]
        goals = [f"{self.choice(early)}, {name} = {value}"] * 6
        goals += [f"{self.term(LIST)} {identity} {self.pattern(LIST, lambda _: '_')}"] * 2
        goals += [f"{number} + 0 {self.choice([identity, 'is'])} {number}"] * 3
        if self.program.has_clpfd:
            truths = f"{name} #<==> {number} #> -1, W{name} #<==> {number} #< 3"
            goals += [f"{truths}, {name} + W{name} {self.choice(['=:=', '#='])} 1"] * 4
            goals += [f"{name} #> {number}, {name} \\= 2, {name} = {self.term(INT)}"]
        return self.choice(goals)
