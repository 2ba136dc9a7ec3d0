"""Searches for the proof of an obligation, by telling the solver more about the calls in a frame.

Each expansion has a price, and a call costs the sum of those that brought it in. While the solver
finds a model, the cheapest calls that the model's run makes are expanded. When none is left, the
model is a true counterexample, but for quantifiers.
"""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import count, islice, product
from typing import Literal, NamedTuple, TypeAlias

from chcc.ir.evaluate import Value, evaluate
from chcc.ir.procedures import Invoke, Let, Procedure, operands
from chcc.ir.sorts import BOOL
from chcc.ir.terms import FALSE, TRUE, Lit, Term, Var, variables
from chcc.passes.deduction.keys import Domains
from chcc.passes.kernel.contracts.claims import Claim
from chcc.passes.kernel.contracts.frame import Activation, Call, Frame, Site
from chcc.passes.kernel.contracts.kernel import ContractKernel
from chcc.passes.kernel.contracts.steps import Expand, Instantiate, Part

Expansion: TypeAlias = Expand | Instantiate
# `open`: the solver has a model that nothing within the budget rules out.
Outcome: TypeAlias = Literal["proved", "open", "too hard"]

_CONTRACT, _PLAIN_BODY, _LARGE_BODY, _RECURSIVE_BODY, _HINTS, _LATE_BODY = 1, 1, 3, 3, 6, 12
_WITNESS, _INSTANCE, _FIELD = 1, 1, 3
_EARLIER = {"hint": 0, "value": 1, "check": 2}  # of a call that the obligation does not mention
_LARGE = 60  # instructions
_MOST_TUPLES = 64  # of instances that one new value brings to a quantifier over several


class Budget(NamedTuple):
    depth: int  # the highest cost
    expansions: int
    rounds: int
    effort: int  # of one query


@dataclass
class _Expanded:
    sites: list[Site]
    keys: list[tuple[Term, Hashable, int]]  # with their domains and prices


class Prices:
    """What is the same for all frames of a program."""

    def __init__(self, kernel: ContractKernel) -> None:
        self.domains = Domains(kernel.procedures)
        self._kernel = kernel
        self._parts: dict[str, dict[Part, int]] = {}

    def parts(self, procedure: Procedure) -> dict[Part, int]:
        if procedure.name not in self._parts:
            self._parts[procedure.name] = dict(self._priced(procedure))
        return self._parts[procedure.name]

    def _priced(self, procedure: Procedure) -> Iterator[tuple[Part, int]]:
        if procedure.requires or procedure.ensures:
            yield "contract", _CONTRACT
        if procedure.values is None:
            return
        promises = any(not isinstance(each, Let | Invoke) for each in procedure.ensures)
        effects = [each for each in procedure.body if not isinstance(each, Let)]
        trivial = all(
            each.sort.kind == "data" and self._is_unit(each) for each in procedure.results
        )
        if trivial and promises:  # a lemma says all in its contract
            return
        if self._kernel.is_recursive(procedure.name):
            yield "body", _RECURSIVE_BODY
        else:
            yield "body", _LARGE_BODY if promises and len(procedure.body) > _LARGE else _PLAIN_BODY
        if any(each.role != "value" and not self._is_idle(each) for each in effects):
            yield "hints", _PLAIN_BODY if trivial else _HINTS

    def _is_idle(self, instruction: object) -> bool:
        return (
            isinstance(instruction, Invoke)
            and self._kernel.procedures[instruction.procedure].values is None
        )

    def _is_unit(self, variable: Var) -> bool:
        cases = self._kernel.datatypes[variable.sort].constructors
        return len(cases) == 1 and not cases[0].fields


class Unfolder:
    """It goes through one frame, and keeps its expansions from one obligation to the next."""

    def __init__(self, frame: Frame, prices: Prices) -> None:
        self.frame = frame
        self.sites: list[Site] = []  # of the frame's own run
        self.size = 0  # expansions so far
        self._prices, self._domains = prices, prices.domains
        self._expanded: dict[Expansion, _Expanded] = {}
        self._watched: dict[Var, None] = {}  # the conditions whose truth steers the search
        self._revealed: set[Call] = set()
        self._ground: dict[Term, bool] = {}
        self._with_lemmas = {lemma.procedure for lemma in frame.header.lemmas}

    def advance(self, position: int) -> None:
        self.sites += self._watch(self.frame.advance(position))

    def observe(self, terms: Sequence[Term], entered: bool = False) -> list[Term]:
        """The values of some terms. The search will treat their calls as part of the run."""
        values, sites = self.frame.observe(terms, entered)
        self.sites += self._watch(sites)
        return values

    def prove(
        self, budget: Budget, barred: Callable[[Claim], bool] | None = None, lemma: int = 0
    ) -> Outcome:
        """Prove what is due, leaning on no claim that is `barred`."""
        frame, start, limit = self.frame, self.size, 0
        frame.smt.set_effort(budget.effort)
        roots = self._roots()
        for round_ in range(budget.rounds + 1):
            premises = [n for n, claim in frame.premises.items() if not (barred and barred(claim))]
            answer = frame.conclude(premises, lemma)
            if answer != "sat":
                return "proved" if answer == "unsat" else "too hard"
            model = frame.smt.truths(list(self._watched))
            frontier = self._frontier(roots, model, budget.depth)
            room = budget.expansions - (self.size - start)
            if not frontier or room <= 0 or round_ == budget.rounds:
                break
            limit = max(limit + round_ % 2, frontier[0][0])
            while room > 0 and (cheap := [move for cost, move in frontier if cost <= limit][:room]):
                for move in cheap:
                    self._expand(move)
                room -= len(cheap)
                frontier = self._frontier(roots, model, limit)
        return "open"

    def model(self, terms: Sequence[Term]) -> tuple[Value, ...]:
        """After an `open` outcome: the values of terms of the frame."""
        values = self.frame.smt.values([term for term in terms if isinstance(term, Var)])
        return tuple(evaluate(term, values) for term in terms)

    def made(self) -> dict[Call, None]:
        """After an `open` outcome: the calls that the model's run makes, outermost first."""
        model = self.frame.smt.truths(list(self._watched))
        found = dict.fromkeys(site.call for site in self.sites if model.get(site.guard, True))
        for move, expanded in self._expanded.items():
            if self.frame.calls[move.call] in found:
                found.update((s.call, None) for s in expanded.sites if model.get(s.guard, True))
        return found

    def _roots(self) -> list[tuple[int, Site]]:
        """The frame's own calls. Those that the obligation mentions are the cheapest."""
        procedure, position = self.frame.procedure, self.frame.position
        due = procedure.instructions[position : position + 1]
        mentioned = dict(variables(*(operands(due[0])[1:] if due else procedure.results)))
        pending = list(mentioned)
        for variable in pending:
            if definition := procedure.definitions.get(variable):
                read = operands(definition)[isinstance(definition, Invoke) :]
                new = [each for each in variables(*read) if each not in mentioned]
                mentioned.update(dict.fromkeys(new))
                pending += new

        def cost(invoke: Invoke | None) -> int:
            near = invoke is None or any(result in mentioned for result in invoke.results)
            return 0 if invoke is None or near else _EARLIER[invoke.role]

        return [(cost(site.instruction), site) for site in self.sites]

    def _frontier(
        self, roots: list[tuple[int, Site]], model: Mapping[Term, bool], limit: int
    ) -> list[tuple[int, Expansion]]:
        """The expansions that the model's run calls for, cheapest first, up to a cost."""
        order = count()
        queue: list[tuple[int, int, Call | Expansion | tuple[Term, Hashable]]] = []
        seen: set[object] = set()
        frontier: list[tuple[int, Expansion]] = []
        keys: dict[Hashable, list[Term]] = {BOOL: [TRUE, FALSE]}
        universals: list[tuple[Call, list[Hashable]]] = []

        def push(cost: int, item: Call | Expansion | tuple[Term, Hashable]) -> None:
            if cost <= limit and item not in seen:
                heappush(queue, (cost, next(order), item))

        def instantiate(cost: int, call: Call, choices: list[list[Term]]) -> None:
            tuples = product(*choices)
            for values in tuples if len(choices) == 1 else islice(tuples, _MOST_TUPLES):
                push(cost + _INSTANCE * len(values) ** 2, Instantiate(call.number, values))

        for cost, site in roots:
            if model.get(site.guard, True):
                push(cost, site.call)
        for term, domain, _ in self._keys(self.frame.own):
            push(1, (term, domain))
        while queue:
            cost, _, item = heappop(queue)
            if item in seen:
                continue
            seen.add(item)
            if isinstance(item, Call):
                procedure = item.procedure
                if not procedure.bound:
                    for part, price in self._parts(item):
                        push(cost + price, Expand(item.number, part))
                elif (truth := model.get(item.results[0])) is False:
                    push(cost + _WITNESS, Expand(item.number, "body"))
                    push(cost + _WITNESS, Expand(item.number, "hints"))
                elif truth:
                    domains = [self._domains.of(procedure.name, v) for v in procedure.bound]
                    universals.append((item, domains))
                    instantiate(cost, item, [keys.get(domain, []) for domain in domains])
                for variable, domain in self._domains.keys(procedure):
                    if variable in procedure.parameters or variable in procedure.results:
                        push(cost + 1, (item.activation.values[variable], domain))
            elif isinstance(item, tuple):
                term, domain = item
                known = keys.setdefault(domain, [])
                known += [term] if domain != BOOL else []
                for call, domains in universals if domain != BOOL else ():
                    for n in (n for n, each in enumerate(domains) if each == domain):
                        choices = [
                            [term] if n == m else keys.get(d, []) for m, d in enumerate(domains)
                        ]
                        instantiate(cost, call, choices)
            elif (expanded := self._expanded.get(item)) is None:
                frontier.append((cost, item))
            else:
                for site in expanded.sites:
                    if model.get(site.guard, True):
                        push(cost, site.call)
                for term, domain, price in expanded.keys:
                    push(cost + price, (term, domain))
        return frontier

    def _parts(self, call: Call) -> Iterator[tuple[Part, int]]:
        procedure, graph = call.procedure, self.frame.graph
        parts = self._prices.parts(procedure)
        if "contract" in parts or procedure.name in self._with_lemmas:
            yield "contract", _CONTRACT
        if "body" not in parts:
            return
        if procedure.unfolding == "never" and call not in self._revealed:
            return
        if procedure.unfolding == "late":
            yield "body", _LATE_BODY
            return
        price = parts["body"]
        if all(map(self._is_ground, call.args)):
            price = 0
        elif any(graph.constructor(arg) for arg in call.args):
            price = max(min(price, _PLAIN_BODY), price - 1)
        yield "body", price
        if "hints" in parts:
            yield "hints", parts["hints"]

    def _is_ground(self, term: Term) -> bool:
        if isinstance(term, Lit):
            return True
        if term not in self._ground:
            built = self.frame.graph.constructor(term)
            self._ground[term] = built is not None and all(map(self._is_ground, built.args))
        return self._ground[term]

    def _expand(self, move: Expansion) -> None:
        frame = self.frame
        sites, run = frame.expand(move) if isinstance(move, Expand) else frame.instantiate(move)
        self._expanded[move] = _Expanded(self._watch(sites), self._keys(run))
        self.size += 1

    def _keys(self, run: Activation) -> list[tuple[Term, Hashable, int]]:
        procedure = run.procedure
        return [
            (run.values[variable], domain, 0 if variable in procedure.bound else _FIELD)
            for variable, domain in self._domains.keys(procedure)
            if variable in run.values
        ]

    def _watch(self, sites: list[Site]) -> list[Site]:
        """Leave out the calls of which there is nothing to learn."""
        kept = []
        for site in sites:
            call, guard, instruction = site
            if call.procedure.values is None and not call.procedure.ensures and not call.args:
                continue
            kept.append(site)
            watched = (guard, *call.results) if call.procedure.bound else (guard,)
            self._watched.update((each, None) for each in watched if isinstance(each, Var))
            if instruction and instruction.reveals:
                self._revealed.add(call)
        return kept
