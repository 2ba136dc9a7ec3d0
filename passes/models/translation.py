"""Carries a model back over each stretch of a proof, from the last to the first.

    p_abs(A, B) :- p(L), below(A, L, B).   with the invariant I
    gives   p(L)  :=  forall A. I(A, below(A, L))

A lemma about one call becomes a part of that predicate's meaning in the same way. A predicate that
was unfolded means what its clauses derive. Models of the same clauses are conjoined.
"""

from collections.abc import Iterable, Sequence

from chcc.ir.callgraph import call_graph, components
from chcc.ir.module import Call, Clause, Interpretation, Module
from chcc.ir.names import NameSupply
from chcc.ir.sorts import NAT
from chcc.ir.terms import FALSE, TRUE, Term, Var, and_, conjuncts, eq, implies, not_, or_, within
from chcc.passes.findings import Proof
from chcc.passes.kernel.smt import holds
from chcc.passes.kernel.steps import Narrow, Replace, Retype
from chcc.passes.models.catamorphisms import Catamorphisms
from chcc.passes.models.formulas import Fact, Formulas, Model, NoModel
from chcc.passes.models.retyping import Decoding
from chcc.passes.models.sharing import without_duplicates
from chcc.passes.models.stretches import Stretch, stretches_of

_DEEPEST = 3  # unfoldings of a recursive predicate


def model_of(module: Module, proofs: Iterable[Proof], exact: bool = False) -> Model:
    """A candidate for a model of the module, whose goals the proofs prove. Or `NoModel`.

    With `exact`, every catamorphism means its function. A proof that merges calls may need that.
    """
    formulas, names = Formulas(), NameSupply()
    whole = _Translation(formulas, names)
    for proof in proofs:
        part = _Translation(formulas, names)
        for stretch in reversed(list(stretches_of(module, proof))):
            part.step_back(stretch, exact)
        whole.model.functions |= part.model.functions
        whole.model.facts += part.model.facts
        for meaning in part.model.meanings.values():
            whole.conjoin(meaning)
    return without_duplicates(whole.model)


class _Translation:
    def __init__(self, formulas: Formulas, names: NameSupply) -> None:
        self.model = Model()
        self._formulas, self._names = formulas, names
        self._functions: dict[str, list[str]] = {}  # of the catamorphisms that are unchanged

    def conjoin(self, entry: Interpretation) -> None:
        meanings = self.model.meanings
        if entry.predicate not in meanings:
            parameters = tuple(self._formulas.renamed(entry.parameters).values())
            meanings[entry.predicate] = Interpretation(entry.predicate, parameters, TRUE)
        old = meanings[entry.predicate]
        formula = and_(old.formula, self._formulas.at(entry, old.parameters))
        meanings[entry.predicate] = old._replace(formula=formula)

    def step_back(self, stretch: Stretch, exact: bool) -> None:
        """The model is of the program that `stretch` leads to. Make it one of the stretch's own."""
        theory = stretch.theory
        self._formulas.datatypes = theory.datatypes
        self._undo(stretch)
        for entry in stretch.solved:
            self.conjoin(entry)
        catamorphisms = Catamorphisms(
            theory, self.model, self._formulas, self._names, self._functions
        )
        self._use([theory.statements[name] for name in stretch.used], catamorphisms)
        wanted = catamorphisms.known if exact and stretch.change is None else catamorphisms.used
        for name in [name for name in theory.program if name in wanted]:
            parameters = tuple(map(self._formulas.fresh, theory.predicates[name].sorts))
            equations = catamorphisms.equations(Call(name, parameters))
            self.conjoin(Interpretation(name, parameters, equations))
        unfolded = {n: theory.program[n] for n in stretch.unfolded if n not in catamorphisms.named}
        graph = call_graph(unfolded)
        for group in components(graph):
            recursive = len(group) > 1 or group[0] in graph[group[0]]
            for _ in range(min(stretch.unfolded[group[0]], _DEEPEST) if recursive else 1):
                for name in group:
                    parameters = tuple(map(self._formulas.fresh, theory.predicates[name].sorts))
                    cases = [self._derived(clause, parameters) for clause in unfolded[name]]
                    self.conjoin(Interpretation(name, parameters, or_(*cases)))
        for name in stretch.added:
            self.model.meanings.pop(name, None)
            self._functions.pop(name, None)

    def _undo(self, stretch: Stretch) -> None:
        meanings = self.model.meanings
        match stretch.change:
            case Retype() as step:
                Decoding(stretch.theory, step, self.model, self._formulas, self._names).undo()
                self._functions.clear()
            case Replace(lemmas):
                for name in lemmas:
                    self._functions.pop(stretch.theory.statements[name].calls[0].predicate, None)
            case Narrow(positions, results):
                for name in dict.fromkeys(name for name, _ in positions):
                    old = tuple(map(self._formulas.fresh, stretch.theory.predicates[name].sorts))
                    natural = and_(*(within(old[i], NAT) for n, i in positions if n == name))
                    formula = self._formulas.at(meanings.get(name), old)
                    formula = and_(natural, formula) if results else implies(natural, formula)
                    meanings[name] = Interpretation(name, old, formula)

    def _use(self, statements: list[Clause], catamorphisms: Catamorphisms) -> None:
        """Let each lemma, or invariant of a definition, be said of the call that it is about."""
        about_data: list[tuple[Clause, Call, list[Term]]] = []
        for statement in (each for each in statements if each.calls):
            others = [each for each in statement.calls if each.predicate not in catamorphisms.known]
            if len(others) > 1:
                names = " and ".join(dict.fromkeys(each.predicate for each in others))
                raise NoModel(f"the proof is an induction that relates several calls, of {names}")
            main = (others or statement.calls)[0]
            body = [*map(holds, statement.matches), *statement.constraints]
            body += (catamorphisms.equations(each) for each in statement.calls if each is not main)
            for claim in conjuncts(self._meaning(statement.head)) if statement.head else (FALSE,):
                broken = [*body, not_(claim)]
                self.conjoin(
                    Interpretation(main.predicate, *self._never(statement, main.args, broken))
                )
                about_data += [] if others else [(statement, main, broken)]
        for statement, main, broken in about_data:
            fields = {field for match in statement.matches for field in match.fields}
            data = [v for v in statement.variables if v.sort.kind == "data" and v not in fields]
            if len(data) == 1 and (main.predicate in catamorphisms.named or not main.args[1:]):
                denial = [*broken, catamorphisms.equations(main)]
                (subject,), formula = self._never(statement, data, denial)
                self.model.facts.append(Fact(subject, formula))

    def _never(
        self, clause: Clause, args: Sequence[Var], body: Iterable[Term]
    ) -> tuple[tuple[Var, ...], Term]:
        parameters = tuple(self._formulas.fresh(arg.sort) for arg in args)
        return parameters, not_(self._projected(clause, zip(args, parameters), body))

    def _derived(self, clause: Clause, parameters: Sequence[Var]) -> Term:
        assert clause.head
        body = [*map(holds, clause.matches), *clause.constraints, *map(self._meaning, clause.calls)]
        return self._projected(clause, zip(clause.head.args, parameters), body)

    def _projected(
        self, clause: Clause, passed: Iterable[tuple[Var, Var]], body: Iterable[Term]
    ) -> Term:
        """That the body holds for some values of the clause's variables, of which some are given."""
        own: dict[Var, Var] = {}
        shared = [eq(own.setdefault(theirs, ours), ours) for theirs, ours in passed]
        bound = self._formulas.renamed(v for v in clause.variables if v not in own)
        formula = self._formulas.instance(and_(*body), own | bound)
        return self._formulas.exists(bound.values(), and_(*shared, formula))

    def _meaning(self, atom: Call) -> Term:
        return self._formulas.at(self.model.meanings.get(atom.predicate), atom.args)
