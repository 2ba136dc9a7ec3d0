"""Random programs for SWI-Prolog, whose goals are `ff1`, `ff2` and so on.

A program has a few predicates with typed inputs and one output, and a few `FEATURES`: directives,
qualifiers and spellings, of which some change what the clauses mean.
"""

from random import Random

from tests.conformance.prolog.bodies import ATOM, INT, LIBRARY, LIST, TREE, TYPES, Body, Signature


def program(seed):
    return Program(seed).text()


class Program:
    def __init__(self, seed):
        self.random = Random(seed)
        self.choice = self.random.choice
        self.has_clpfd = self.chance(0.5)
        self.wants_hazard = self.chance(0.1)  # just one, or its refusal would hide the others
        self.module = self.choice(["user", "user", "own"])
        self.atoms, self.nils, self.node = ["a", "b", "c", "'a'"], ["[]"], "node({}, {})"
        self.qualifiers = [""]
        self.directives = ["use_module(library(clpfd))"] * self.has_clpfd
        self.own, self.callees = [], self.random.sample(LIBRARY, 3)
        self.clauses, self.queries = [], []
        self.edits = []  # functions that change the list of sentences

    def chance(self, probability):
        return self.random.random() < probability

    def qualifier(self, callee):
        if callee in LIBRARY and callee.name not in _BUILT_IN and self.chance(0.2):
            return "lists:"
        return self.choice(self.qualifiers)

    def text(self):
        for feature in dict.fromkeys(self.random.choices(list(FEATURES), FEATURES.values(), k=2)):
            feature(self)
        for number in range(self.random.randint(1, 3)):
            inputs = self.random.choices(TYPES + (INT, LIST), k=self.random.randint(1, 2))
            self.define(Signature(f"p{number}", tuple(inputs), self.choice(TYPES + (INT, INT))))
        self.queries += [self._query(callee) for callee in self.own for _ in range(3)]
        self.queries += [", ".join(Body(self).goals(self.random.randint(1, 2))) for _ in range(2)]
        goals = [f"ff{number} :- {query}." for number, query in enumerate(self.queries, 1)]
        sentences = goals + self.clauses if self.chance(0.5) else self.clauses + goals
        for edit in self.edits:
            edit(sentences)
        if self.module != "user":
            exports = (f"{f.name}/{len(f.inputs) + 1}" for f in self.own if self.chance(0.8))
            self.directives.insert(0, f"module({self.module}, [{', '.join(exports)}])")
        return "\n".join([*(f":- {each}." for each in self.directives), *sentences, ""])

    def define(self, signature):
        self.clauses += [self.clause(signature) for _ in range(self.random.randint(2, 3))]
        self.own.append(signature)
        self.callees += [signature] * 3

    def clause(self, signature):
        """It may call its own predicate on a part of its first argument."""
        body, first = Body(self), signature.inputs[0]
        inputs = [body.pattern(first, body.bound) if self.chance(0.4) else body.bound(first)]
        smaller = [name for name, type_ in body.ground if type_ == first and name != inputs[0]]
        inputs += map(body.bound, signature.inputs[1:])
        goals = body.goals(self.random.randrange(3))
        if smaller and first in (LIST, TREE):
            goals.append(body.call(signature, result := body.fresh(), smaller[0]))
            body.bound(signature.output, result)
        if self.chance(0.4):
            output = body.term(signature.output)
        else:
            goals.append(body.define(output := body.fresh(), signature.output))
        head = f"{signature.name}({', '.join([*inputs, output])})"
        return f"{head} :- {', '.join(goals)}." if goals else f"{head}."

    def _query(self, callee):
        body = Body(self)
        if self.chance(0.3):
            return body.call(callee, body.term(callee.output))
        call = body.call(callee, result := body.fresh())
        relation = self.choice(["=", "\\=", "=="] + ["<", ">"] * (callee.output == INT))
        return f"{call}, {result} {relation} {body.term(callee.output)}"

    def facts(self, name="fact"):
        """Define a small relation from atoms to integers, and ask about all of it."""
        pairs = [(key, value) for key in "ab" for value in range(3)]
        self.clauses += [f"{name}({key}, {value})." for key, value in self.random.sample(pairs, 4)]
        self.queries += [f"{name}({key}, N), N = {value}" for key, value in pairs]
        self.callees.append(Signature(name, (ATOM,), INT))


_BUILT_IN = ("length", "msort", "between", "succ", "plus")  # the others are in library(lists)
FEATURES = {}  # with their weights


def feature(weight):
    return lambda function: FEATURES.setdefault(function, weight)


@feature(12)
def nothing(program):
    """So that a program has one feature, or none."""


@feature(3)
def tabled_closure(program):
    options = program.choice(["path/2", "path/2 as subsumptive", "path(_, _)"])
    program.directives.append(f"table {options}")
    program.clauses += ["path(X, Y) :- edge(X, Z), path(Z, Y).", "path(X, Y) :- edge(X, Y)."]
    pairs = [(source, target) for source in "abc" for target in "abc"]
    program.clauses += ["edge({}, {}).".format(*pair) for pair in program.random.sample(pairs, 3)]
    program.queries += ["path({}, {})".format(*pair) for pair in program.random.sample(pairs, 3)]


@feature(1)
def moded_table(program):
    modes = [f"best(_, {mode})" for mode in ("min", "max", "first", "last", "sum", "-", "index")]
    program.directives.append(f"table {program.choice(modes + ['best/2 as max_answers(1)'] * 2)}")
    program.facts("best")


@feature(3)
def idle_directive(program):
    directives = ["dynamic fact/2", "discontiguous fact/2", "multifile([fact/2])"]
    directives += ["initialization(true)", "style_check(-singleton)", "encoding(utf8)"]
    directives += ["set_prolog_flag(double_quotes, codes)", "set_prolog_flag(optimise, true)"]
    program.directives.append(program.choice(directives))
    program.facts()


@feature(2)
def meddling_directive(program):
    program.facts("open_fact")
    program.directives.append("dynamic open_fact/2")
    match program.random.randrange(5):
        case 0:
            goal = program.choice(["assertz(open_fact(a, 1))", "retractall(open_fact(b, _))"])
            program.directives.append(f"initialization({goal})")
        case 1:
            program.directives.append("set_prolog_flag(var_prefix, true)")
        case 2:
            expansion = "term_expansion(open_fact(a, N), open_fact(b, N))."
            program.edits.append(lambda sentences: sentences.insert(0, expansion))
        case 3:
            program.directives.append("meta_predicate wrapped(:)")
            program.clauses.append("wrapped(a).")
            program.queries.append("wrapped(a)")
        case 4:
            program.directives.append("dynamic member/2")
            program.queries.append("member(1, [1])")


@feature(2)
def own_library_predicate(program):
    name = program.choice(["reverse", "permutation"])
    program.directives += program.choice([[], ["use_module(library(lists), [])"]])
    program.callees = [callee for callee in program.callees if callee.name != name]
    program.clauses.append(f"{name}([_|L], L).")
    program.queries.append(f"{program.choice(['', '', 'lists:'])}{name}([1, 2], [2, 1])")


@feature(4)
def qualified_calls(program):
    program.qualifiers += [f"{program.module}:", program.choice(["user:", ""])]


@feature(3)
def qualified_clauses(program):
    module = program.choice([program.module] * 4 + ["other"])

    def qualify(sentences):
        for index, sentence in enumerate(sentences):
            if sentence.startswith("p") and program.chance(0.4):
                shape = program.choice(["{}:{}.", "{}:({})."])
                sentences[index] = shape.format(module, sentence.removesuffix("."))

    program.edits.insert(0, qualify)


@feature(3)
def end_of_file(program):
    end = program.choice(["end_of_file.", "'end_of_file'.", "end_of_file :- true."])
    late = program.choice(["", "ff99 :- true."])
    program.edits.append(lambda sentences: sentences.extend([end, "fact(b, 2).", late]))
    program.facts()


@feature(3)
def comments(program):
    hidden = "fact(a, 0). fact(b, 1)."
    shapes = ["/* {} */", "/* /* */ {} */", "/* /* */ {} % */", "% {}", "/*% */ {}", "/**/{}"]
    program.clauses.append(program.choice(shapes).format(hidden))
    program.facts()


@feature(3)
def own_operator(program):
    priority, shape = program.choice([150, 400, 500, 650]), program.choice(["xfy", "yfx"])
    program.directives.append(f"op({priority}, {shape}, to)")
    program.node = "({} to ({}))"


@feature(4)
def constructor_named_like_a_function(program):
    program.node = program.choice(["and", "or", "max", "v", "mod", "dif", "+", "*"]) + "({}, {})"


@feature(6)
def hazard(program):
    program.wants_hazard = False
    program.clauses.append(f"risk :- {Body(program).hazard()}.")
    program.queries.append("risk")


@feature(5)
def control_chains(program):
    """Goals whose answers rest on nothing but the grouping of their operators."""
    for _ in range(10):
        goals = [program.choice(["true", "fail"]) for _ in range(5)]
        links = [program.choice([" -> ", " -> ", " ; ", " | ", ", "]) for _ in goals[1:]]
        program.queries.append(goals[0] + "".join(map(str.__add__, links, goals[1:])))


@feature(3)
def priorities(program):
    """Which of two operators is the outer one."""
    names = [":", "xor", "/\\", "\\/", "<<", ">>"]
    for _ in range(3):
        first, second = program.random.sample(names, 2)
        program.queries.append(f"(k {first} k {second} k) = (k {first} (k {second} k))")


@feature(3)
def spellings(program):
    program.atoms += ["'\\x61\\'", "'\\142\\'", "'\\\n  a'", "'\\u0063'", "'A'", "'a b'"]
    program.atoms += ["(mod)", "(dynamic)", "v", "fail", "end_of_file"]


@feature(2)
def dialect_words(program):
    """They are operators in chcc only."""
    word = program.choice(["type", "mode", "query", "spec", "in", "and", "not"])
    program.atoms += [word] * 2
    program.queries.append(f"P = {word}-1, P = {word}-{program.choice('12')}, member(P, [_-_])")


@feature(1)
def lookalikes(program):
    if program.chance(0.5):
        program.nils.append("'[]'")
    else:
        program.atoms.append("a()")
