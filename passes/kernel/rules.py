"""The rules that rewrite one clause, with their side conditions.

Each keeps this invariant. If a ground instance of the body holds in the least model, then so
does an instance of one of the cases, with the same head, unless a lemma that was injected is
false. A call's origins bound the height of its least derivation: at most (or, if strict,
below) that of the statement's call.
"""

from collections.abc import Iterable

from chcc.ir.module import Clause, Match, Origin
from chcc.ir.sorts import BOOL, Sort
from chcc.ir.terms import (
    CONSTRUCT,
    FALSE,
    TRUE,
    App,
    Term,
    Var,
    and_,
    conjuncts,
    eq,
    not_,
    substitute,
    variables,
    within,
)
from chcc.ir.unknowns import any_result
from chcc.passes.kernel.body import Atom, Body
from chcc.passes.kernel.progress import Edge
from chcc.passes.kernel.smt import Smt
from chcc.passes.kernel.steps import (
    AddCall,
    AddValue,
    Deduce,
    Fold,
    Inject,
    Occurrence,
    Rejected,
    Rule,
    Split,
    Unfold,
    Weaken,
    look_up,
)


class Rewriter:
    """Applies rules to the clauses of statement `owner`, and collects the uses they make.

    With no `smt` it takes entailments on trust. That is for searching; the kernel has one.
    """

    def __init__(self, owner: str, smt: Smt | None = None) -> None:
        self.owner = owner
        self.edges: list[Edge] = []
        self.added: tuple[Var, ...] = ()  # the last added value, or the last added call's args
        self._smt = smt

    def apply(self, body: Body, rule: Rule) -> list[Body]:
        """The cases that are not plainly unsatisfiable. `body` is used up."""
        cases = [body]
        match rule:
            case _ if body.void:
                pass
            case Unfold():
                cases = self._unfold(body, rule)
            case Split():
                cases = self._split(body, rule.subject)
            case AddCall():
                self._add_call(body, rule)
            case AddValue():
                self._add_value(body, rule.term, rule.sort)
            case Inject():
                lemma, conditions, _ = self._use(body, rule.lemma)
                if lemma.head:
                    raise Rejected(f"{rule.lemma.statement} is a definition, not a lemma")
                body.add_constraint(not_(conditions))
            case Fold():
                self._fold(body, rule.definition)
            case Deduce():
                self._require(body, _known(body, rule.formula))
                body.add_constraint(rule.formula)
            case Weaken():
                _weaken(body, rule)
        for case in cases:
            case.normalize()
        return [case for case in cases if not case.void]

    def _unfold(self, body: Body, rule: Unfold) -> list[Body]:
        atom = _present(body, rule.predicate, rule.args)
        if rule.predicate not in body.theory.program:
            raise Rejected(f"{rule.predicate} is a definition: only the program is unfolded")
        if body.theory.is_unknown(rule.predicate):
            raise Rejected(f"{rule.predicate} is an unknown function: it has no clauses to unfold")
        origins = frozenset(Origin(origin.call, True) for origin in body.calls[atom])
        if not rule.keep:
            del body.calls[atom]
        clauses = body.theory.program[rule.predicate]
        bound = [(c, binding) for c in clauses if (binding := body.bind(c, atom[1])) is not None]
        cases = _copies(body, len(bound))
        for case, (clause, binding) in zip(cases, bound):
            case.include(clause, binding, origins)
            case.unfolded += (clause.label,)
        return cases

    def _split(self, body: Body, subject: Term) -> list[Body]:
        _known(body, subject)
        if subject.sort == BOOL:
            cases = _copies(body, 2)
            cases[0].add_constraint(subject)
            cases[1].add_constraint(not_(subject))
            return cases
        if not isinstance(subject, Var) or subject.sort.kind != "data":
            raise Rejected("only a formula or a datatype variable can be split")
        constructors = body.theory.datatypes[subject.sort].constructors
        cases = _copies(body, len(constructors))
        for case, constructor in zip(cases, constructors):
            fields = tuple(case.fresh(*field) for field in constructor.fields)
            case.add_match(Match(subject, constructor.name, fields))
        return cases

    def _add_call(self, body: Body, rule: AddCall) -> None:
        mode = body.theory.total.get(rule.predicate)
        if mode is None:
            raise Rejected(f"{rule.predicate} is not known to be total")
        sorts = body.theory.predicates[rule.predicate].sorts
        if [variable.sort for variable in rule.inputs] != [sorts[i] for i in mode]:
            raise Rejected(f"wrong inputs for {rule.predicate}")
        _known(body, *rule.inputs)
        given = dict(zip(mode, rule.inputs))
        clauses = body.theory.program[rule.predicate]
        head = (clauses[0] if clauses else any_result(body.theory.predicates[rule.predicate])).head
        assert head
        self.added = tuple(given.get(i) or body.fresh(*arg) for i, arg in enumerate(head.args))
        body.add_call(rule.predicate, self.added, frozenset())

    def _add_value(self, body: Body, term: Term, sort: Sort) -> None:
        _known(body, term)
        variable = body.fresh("T" if sort.kind == "data" else "V", sort)
        self.added = (variable,)
        if isinstance(term, App) and term.op.startswith(CONSTRUCT) and term.sort == sort:
            constructor = body.theory.datatypes[sort].constructor(term.op[len(CONSTRUCT) :])
            fields = tuple(arg for arg in term.args if isinstance(arg, Var))
            if [v.sort for v in fields] != [field.sort for field in constructor.fields]:
                raise Rejected(f"wrong fields for {constructor.name}")
            body.add_match(Match(variable, constructor.name, fields))
        else:
            self._require(body, _fits(term, sort))
            body.add_constraint(eq(variable, term))

    def _fold(self, body: Body, occurrence: Occurrence) -> None:
        definition, conditions, binding = self._use(body, occurrence)
        if not definition.head:
            raise Rejected(f"{occurrence.statement} is a lemma, not a definition")
        self._require(body, conditions)
        args = []
        for parameter in definition.head.args:
            value = binding[parameter]
            if not isinstance(value, Var) or value.sort != parameter.sort:
                raise Rejected(f"parameter {parameter.name} needs a variable of its own sort")
            args.append(value)
        body.add_call(definition.head.predicate, tuple(args), frozenset())

    def _use(self, body: Body, occurrence: Occurrence) -> tuple[Clause, Term, dict[Var, Term]]:
        """The statement, the condition under which its body holds here, and its variables."""
        clause = look_up(body.theory.statements, occurrence.statement, "statement")
        if (len(occurrence.calls), len(occurrence.subjects)) != (
            len(clause.calls),
            len(clause.matches),
        ):
            raise Rejected(f"not every call and match of {occurrence.statement} is accounted for")
        meetings: list[tuple[Var, Var]] = []
        arcs: set[tuple[int, int, bool]] = set()
        for position, (call, args) in enumerate(zip(clause.calls, occurrence.calls)):
            atom = _present(body, call.predicate, args)
            meetings += zip(call.args, atom[1])
            if call.origins:
                arcs.update((origin.call, position, origin.strict) for origin in body.calls[atom])
        for match, subject in zip(clause.matches, occurrence.subjects):
            shape = body.shapes.get(body.find(subject))
            if not shape or (subject.sort, shape.constructor) != (match.subject.sort, match[1]):
                raise Rejected(f"{subject.name} does not match {match.constructor}")
            meetings += zip((match.subject, *match.fields), (shape.subject, *shape.fields))
        binding: dict[Var, Term] = {}
        conditions = [eq(binding.setdefault(theirs, ours), ours) for theirs, ours in meetings]
        free = [variable for variable in clause.variables if variable not in binding]
        if len(free) != len(occurrence.choices):
            raise Rejected(f"{occurrence.statement} has {len(free)} variables left to choose")
        for variable, choice in zip(free, occurrence.choices):
            conditions.append(_fits(_known(body, choice), variable.sort))
            binding[variable] = choice
        conditions += (substitute(constraint, binding) for constraint in clause.constraints)
        self.edges.append(Edge(self.owner, occurrence.statement, frozenset(arcs)))
        return clause, and_(*conditions), binding

    def _require(self, body: Body, formula: Term) -> None:
        if self._smt is None or formula == TRUE:
            return
        formula = body.simplify(formula)
        if all(part in body.constraints for part in conjuncts(formula)):
            return
        if not self._smt.unsat([*body.formulas(), not_(formula)]):
            raise Rejected("the body is satisfiable" if formula == FALSE else "it does not follow")


def _weaken(body: Body, rule: Weaken) -> None:
    for atom in rule.calls:
        body.calls.pop(atom, None)
    for subject in rule.matches:
        body.shapes.pop(subject, None)
    for constraint in rule.constraints:
        body.constraints.pop(constraint, None)
        for variable in variables(constraint):
            if variable in body.values and eq(variable, body.values[variable]) == constraint:
                del body.values[variable]


def _copies(body: Body, count: int) -> list[Body]:
    return [*(body.copy() for _ in range(count - 1)), body][:count]


def _present(body: Body, predicate: str, args: Iterable[Var]) -> Atom:
    atom = predicate, tuple([body.find(arg) for arg in args])
    if atom not in body.calls:
        raise Rejected(f"the body has no call {predicate}({', '.join(v.name for v in args)})")
    return atom


def _known(body: Body, *terms: Term) -> Term:
    """Refuse a stray variable, which a later fresh one could capture. Returns the first term."""
    for variable in variables(*terms):
        if variable not in body.age:
            raise Rejected(f"{variable.name} is not a variable of the clause")
    return terms[0] if terms else TRUE


def _fits(term: Term, sort: Sort) -> Term:
    """The condition under which `term` is a value of `sort`."""
    if sort.includes(term.sort):
        return TRUE
    if sort.kind != "int" or term.sort.kind != "int":
        raise Rejected(f"a term of sort {term.sort.name} is no {sort.name}")
    return within(term, sort)
