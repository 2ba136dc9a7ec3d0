"""Searches for the proof of an obligation, by telling the solver more about the calls in a frame.

Each expansion has a price, and a call costs the sum of those that brought it in. While the solver
finds a model, the cheapest calls that the model's run makes are expanded. When none is left, the
model is a true counterexample, but for quantifiers.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import count, islice, product
from typing import Literal, NamedTuple, TypeAlias

from chcc.ir.evaluate import Value, evaluate
from chcc.ir.procedures import Procedure, operands
from chcc.ir.sorts import BOOL
from chcc.ir.terms import FALSE, SELECT, TRUE, Term, Var
from chcc.passes.deduction import prices as price
from chcc.passes.deduction.examples import examples
from chcc.passes.deduction.models import Reading
from chcc.passes.deduction.patterns import CallIndex
from chcc.passes.deduction.prices import Prices, cone
from chcc.passes.kernel.contracts.claims import RunClaim
from chcc.passes.kernel.contracts.frame import Activation, Call, Frame, Site, is_admitted
from chcc.passes.kernel.contracts.steps import Expand, Instantiate

Expansion: TypeAlias = Expand | Instantiate
# `open`: the solver has a model that nothing within the budget rules out.
Outcome: TypeAlias = Literal["proved", "open", "too hard"]

_SHALLOW = 5  # a cost
_MOST_MATCHES = 100  # of one set of patterns
_MOST_TUPLES = 64  # of instances that one new value brings to a quantifier over several


class Budget(NamedTuple):
    depth: int  # the highest cost
    expansions: int
    rounds: int
    effort: int  # of one query
    unrelated: int = 8  # the price of a call that says nothing of the functions in the obligation
    patience: int = 1  # the factor on its expansions and rounds, while they are cheap


class _Key(NamedTuple):
    """A value at which the quantifiers of its domain are instantiated."""

    term: Term
    domain: Hashable
    asked: bool  # whether it is a counterexample, or the run looks it up


class _Tuples(NamedTuple):
    """The instances of a quantifier over several variables, which are listed only once affordable."""

    call: Call
    cost: int
    choices: tuple[tuple[tuple[int, _Key], ...], ...]


class _Matches(NamedTuple):
    """The instances of a quantifier that the calls up to some cost suggest."""

    call: Call
    cost: int
    level: int


class _Split(NamedTuple):
    """That the constructor of the terms with some form has been tested."""

    form: int


class _Brought(NamedTuple):
    """What a run has brought into the frame."""

    sites: list[Site]
    keys: list[tuple[int, _Key]]  # with their prices
    tested: list[Term]


_Item: TypeAlias = Call | Expansion | _Key | _Tuples | _Matches | _Split


class Unfolder:
    """It goes through one frame, and keeps its expansions from one obligation to the next."""

    def __init__(self, frame: Frame, prices: Prices) -> None:
        self.frame, self.prices = frame, prices
        self.sites: list[Site] = []  # of the frame's own run
        self.expanded: dict[Expansion, _Brought] = {}
        self.revealed: set[Call] = set()
        self.with_lemmas = {lemma.procedure for lemma in frame.header.lemmas}
        self._producers: dict[Term, Call] = {}  # of each result
        self._bounded: set[Call] = set()
        self._bodies: dict[Term, Term] = {}  # the value of each unfolded call that builds data

    @property
    def size(self) -> int:
        return len(self.expanded)

    def advance(self, position: int) -> None:
        self.sites += self._informative(self.frame.advance(position))

    def observe(self, terms: Sequence[Term], entered: bool = False) -> list[Term]:
        """The values of some terms. The search will treat their calls as part of the run."""
        values, sites = self.frame.observe(terms, entered)
        self.sites += self._informative(sites)
        return values

    def prove(
        self, budget: Budget, barred: Callable[[RunClaim], bool] | None = None, lemma: int = 0
    ) -> Outcome:
        """Prove what is due, leaning on no claim that is `barred`."""
        frame, before = self.frame, self.size
        frame.smt.set_effort(budget.effort)
        focus, level = None, 0
        for round_ in count():
            premises = [n for n, claim in frame.premises.items() if not (barred and barred(claim))]
            answer = frame.conclude(premises, lemma)
            if answer != "sat":
                return "proved" if answer == "unsat" else "too hard"
            # A hopeless search goes ever deeper. One that stays shallow has just many cases.
            patience = budget.patience if level <= _SHALLOW else 1
            most = before + patience * budget.expansions
            if round_ >= patience * budget.rounds or self.size >= most:
                break
            focus = focus or _Focus(self, budget.unrelated)
            costs = _Round(self, focus, self._reading()).run(budget.depth, most)
            if not costs:
                break
            level = (level + costs[0]) // 2
        return "open"

    def model(self, terms: Sequence[Term]) -> tuple[Value, ...]:
        """After an `open` outcome: the values of terms of the frame."""
        values = self.frame.smt.values([term for term in terms if isinstance(term, Var)])
        return tuple(evaluate(term, values) for term in terms)

    def made(self) -> dict[Call, None]:
        """After an `open` outcome: the calls that the model's run makes, outermost first."""
        truth = self._reading().truth
        found = dict.fromkeys(site.call for site in self.sites if truth(site.guard))
        for move, brought in self.expanded.items():
            if self.frame.calls[move.call] in found:
                found.update((site.call, None) for site in brought.sites if truth(site.guard))
        return found

    def expand(self, move: Expansion) -> None:
        frame = self.frame
        sites, run = frame.expand(move) if isinstance(move, Expand) else frame.instantiate(move)
        self.expanded[move] = self.brought(self._informative(sites), run)
        call = frame.calls[move.call]
        if isinstance(move, Expand) and move.part == "body":
            for result, value in zip(call.results, call.procedure.values or ()):
                if result.sort.kind == "data" and value in run.values:
                    self._bodies[result] = run.values[value]

    def brought(self, sites: list[Site], run: Activation) -> _Brought:
        procedure, values = run.procedure, run.values
        keys = [
            (0 if bound else price.FIELD, _Key(values[variable], domain, bound))
            for variable, domain in self.prices.domains.keys(procedure)
            if variable in values
            for bound in [variable in procedure.bound]
        ]
        tested = self.prices.tariff(procedure).tested
        return _Brought(sites, keys, [values[each] for each in tested if each in values])

    def producer(self, term: Term) -> Call | None:
        """The call whose result a term is, or is a part of."""
        definitions = self.frame.graph.definitions
        while isinstance(term, Var) and term in definitions:
            if not definitions[term].op.startswith(SELECT):
                break
            term = definitions[term].args[0]
        return self._producers.get(term)

    def is_bounded(self, procedure: Procedure) -> bool:
        """Whether its contract calls nothing, as `res >= 0` does. Such a one is added at once."""
        return (
            self.prices.tariff(procedure).contract == 0 and procedure.name not in self.with_lemmas
        )

    def _reading(self) -> Reading:
        return Reading(self.frame.graph, self.frame.smt, self._bodies)

    def _informative(self, sites: list[Site]) -> list[Site]:
        """Leave out the calls of which there is nothing to learn."""
        kept = []
        for site in sites:
            call, _, instruction = site
            if call.procedure.values is None and not call.procedure.ensures and not call.args:
                continue
            kept.append(site)
            self._producers.update(dict.fromkeys(call.results, call))
            if call not in self._bounded and self.is_bounded(call.procedure):
                self._bounded.add(call)
                self.frame.expand(Expand(call.number, "contract"))
            if instruction and instruction.reveals:
                self.revealed.add(call)
        return kept


class _Focus:
    """What the obligation that is due is about."""

    def __init__(self, unfolder: Unfolder, unrelated: int) -> None:
        self._unrelated = unrelated
        procedure, position = unfolder.frame.procedure, unfolder.frame.position
        due = procedure.instructions[position : position + 1]
        terms = operands(due[0])[1:] if due else procedure.results
        near = set(cone(procedure, terms))
        named = {each.procedure for each in cone(procedure, terms, procedure.results)}
        named.update(site.call.procedure.name for site in unfolder.sites if not site.instruction)
        self.parts = unfolder.prices.parts(named, procedure.name)
        self.related = unfolder.prices.related(self.parts) if named else None
        self.due = {site.call for site in unfolder.sites if site.instruction in near}
        self.cited: set[Call] = set()  # the lemmas that the procedure itself calls
        self.roots: list[tuple[int, int, Site]] = []  # with a cost and a penalty
        for site in unfolder.sites:
            invoke = site.instruction
            if invoke is None or invoke in near:
                self.roots.append((0, 0, site))
            else:
                is_lemma = invoke.role == "hint" and bool(site.call.procedure.ensures)
                self.cited.update([site.call] if is_lemma else ())
                exempt = is_lemma or invoke.role in ("value", "probe")
                self.roots.append(
                    (price.EARLIER[invoke.role], 0 if exempt else self.penalty(site), site)
                )

    def penalty(self, site: Site) -> int:
        related = self.related is None or site.call.procedure.name in self.related
        return 0 if related else self._unrelated


class _Round:
    """Goes through the run of one model in order of cost, and makes the expansions that it lacks.

    Of the calls that are equal in the model, only the first is expanded.
    """

    def __init__(self, unfolder: Unfolder, focus: _Focus, reading: Reading) -> None:
        self._unfolder, self._focus, self._reading = unfolder, focus, reading
        self._prices, self._calls = unfolder.prices, unfolder.frame.calls
        self._queue: list[tuple[int, int, _Item]] = []
        self._order = count()
        self._seen: set[object] = set()
        self._paid: set[Call] = set()  # the calls whose cost includes the penalty
        self._keys: dict[Hashable, list[tuple[int, _Key]]] = {
            BOOL: [(0, _Key(truth, BOOL, True)) for truth in (TRUE, FALSE)]
        }
        self._asked: dict[tuple[Hashable, int], bool] = {}  # of each key, by its domain and form
        self._index = CallIndex(reading.form)
        self._universals: list[tuple[int, Call, list[Hashable]]] = []
        self._waiting: dict[int, list[Call]] = {}  # for a form to be split

    def run(self, depth: int, most: int) -> list[int]:
        """Make the cheapest expansions, up to `depth` and to `most` in all. Return their costs."""
        unfolder, costs = self._unfolder, []
        for cost, penalty, site in self._focus.roots:
            self._visit_site(cost + penalty, site)
            self._paid.update([site.call] if penalty else ())
        own = unfolder.brought([], unfolder.frame.own)
        self._visit_brought(0, own._replace(keys=[(1, key) for _, key in own.keys]), None)
        while lacking := self._lacking(depth):
            self._reading.smt, depth = None, max(lacking[0][0], 1)
            for cost, move in lacking[: most - unfolder.size]:
                unfolder.expand(move)
                costs.append(cost)
                self._visit_brought(cost, unfolder.expanded[move], move)
        return costs

    def _lacking(self, depth: int) -> list[tuple[int, Expansion]]:
        """Go on to the cheapest expansions that have not been made."""
        lacking: list[tuple[int, Expansion]] = []
        while self._queue and self._queue[0][0] <= depth:
            cost, _, item = heappop(self._queue)
            if item in self._seen:
                continue
            self._seen.add(item)
            if isinstance(item, Call):
                self._visit_call(cost, item)
            elif isinstance(item, _Split):
                self._visit_split(cost, item.form)
            elif isinstance(item, _Tuples):
                self._visit_tuples(item)
            elif isinstance(item, _Matches):
                self._visit_matches(item)
            elif isinstance(item, _Key):
                self._visit_key(cost, item)
            elif (brought := self._unfolder.expanded.get(item)) is not None:
                self._is_new(item)
                self._visit_brought(cost, brought, item)
            elif self._is_new(item):
                lacking.append((cost, item))
                depth = max(cost, 1)
        return lacking

    def _push(self, cost: int, item: _Item) -> None:
        if item not in self._seen:
            heappush(self._queue, (cost, next(self._order), item))

    def _is_new(self, move: Expansion) -> bool:
        call, form = self._calls[move.call], self._reading.form
        if isinstance(move, Instantiate) and not is_admitted(call.procedure, move.values):
            return False
        if call.procedure.relation:
            return True
        rest = (move.part,) if isinstance(move, Expand) else map(form, move.values)
        key = call.procedure.name, *map(form, call.args), *rest
        is_new = key not in self._seen
        self._seen.add(key)
        return is_new

    def _visit_site(self, cost: int, site: Site, parent: Call | None = None) -> None:
        call, guard, instruction = site
        if self._reading.truth(guard) is False:
            return
        self._push(cost, call)
        cited = (
            instruction
            and instruction.role == "hint"
            and self._prices.tariff(call.procedure).states
        )
        if cited and not (parent and parent.procedure is call.procedure):
            self._push(cost + price.STATEMENT, Expand(call.number, "body"))

    def _visit_brought(self, cost: int, brought: _Brought, move: Expansion | None) -> None:
        parent = self._calls[move.call] if move else None
        for site in brought.sites if parent else ():
            assert parent
            promised = isinstance(move, Expand) and move.part == "contract"
            self._visit_site(cost + self._surcharge(site, parent, brought, promised), site, parent)
        for extra, key in brought.keys:
            self._push(cost + extra, key)
        subjects = {self._reading.form(arg) for arg in parent.args} if parent else ()
        for form in map(self._reading.form, brought.tested):
            self._push(cost + (price.PEEK if parent and form not in subjects else 0), _Split(form))

    def _surcharge(self, site: Site, parent: Call, brought: _Brought, promised: bool) -> int:
        """What is unrelated pays once, unless it helps to compute a value that is wanted."""
        if promised and site.instruction in parent.procedure.requires:
            others = (each.guard for each in brought.sites if each is not site)
            extra = price.CHECKED if any(map(self._reading.truth, others)) else 0
        else:
            computes = site.instruction is None or site.instruction.role == "value"
            computes = computes and not promised and all(r.sort != BOOL for r in parent.results)
            extra = 0 if computes or parent in self._paid else self._focus.penalty(site)
            extra = min(extra, price.CITED) if parent in self._focus.cited else extra
            self._paid.update([site.call] if extra else ())
        self._paid.update([site.call] if parent in self._paid else ())
        return extra

    def _visit_split(self, cost: int, form: int) -> None:
        for call in self._waiting.pop(form, ()):
            self._push(cost + self._body_price(call), Expand(call.number, "body"))

    def _visit_call(self, cost: int, call: Call) -> None:
        procedure, domains = call.procedure, self._prices.domains
        self._index.add(cost, call)
        for producer in filter(None, map(self._unfolder.producer, call.args)):
            self._push(cost + price.ARGUMENT, producer)
        if not procedure.bound:
            for extra, move in self._parts(call):
                self._push(cost + extra, move)
        elif (truth := self._reading.truth(call.results[0])) is False:
            self._push(cost + price.WITNESS, Expand(call.number, "body"))
            if self._prices.tariff(procedure).hints:
                self._push(cost + price.WITNESS, Expand(call.number, "hints"))
        elif truth:
            own = [domains.of(procedure.name, variable) for variable in procedure.bound]
            self._universals.append((cost, call, own))
            self._instantiate(cost, call, [self._keys.get(domain, []) for domain in own])
            if len(own) > 1:
                self._push(level := cost + 2 * price.MATCHED, _Matches(call, cost, level))
            if call in self._focus.due:
                for values in islice(product(*self._examples(call)), _MOST_TUPLES):
                    self._push(cost + price.EXAMPLE * len(own), Instantiate(call.number, values))
        for variable, domain in domains.keys(procedure):
            if variable in procedure.parameters or variable in procedure.results:
                asked = domains.is_trigger(procedure.name, variable)
                self._push(cost + 1, _Key(call.activation.values[variable], domain, asked))

    def _parts(self, call: Call) -> Iterator[tuple[int, Expand]]:
        procedure, tariff = call.procedure, self._prices.tariff(call.procedure)
        if tariff.contract or procedure.name in self._unfolder.with_lemmas:
            yield price.CONTRACT, Expand(call.number, "contract")
        if tariff.body is None:
            return
        if procedure.unfolding != "never" or call in self._unfolder.revealed:
            yield self._body_price(call), Expand(call.number, "body")
            if tariff.hints:
                yield max(tariff.hints, tariff.body), Expand(call.number, "hints")

    def _body_price(self, call: Call) -> int:
        reading, tariff = self._reading, self._prices.tariff(call.procedure)
        assert tariff.body is not None
        forms = [reading.form(arg) for arg in call.args]
        if tariff.body != price.LATE_BODY and all(map(reading.is_constant, forms)):
            return 0
        extra = (
            price.PROMISED
            if tariff.promises and call.procedure.name not in self._focus.parts
            else 0
        )
        if not tariff.subjects or tariff.body == price.LATE_BODY:
            return tariff.body + extra
        subjects = [forms[position] for position in tariff.subjects]
        unknown = [f for f in subjects if _Split(f) not in self._seen and not reading.is_built(f)]
        for form in unknown:
            self._waiting.setdefault(form, []).append(call)
        if tariff.body != price.SPLITTING_BODY:
            return tariff.body + extra + (price.PEEK if len(unknown) == len(subjects) else 0)
        if len(unknown) == len(subjects):
            return price.SPLITTING_BODY + extra
        return price.PLAIN_BODY + bool(unknown) + extra

    def _visit_key(self, cost: int, key: _Key) -> None:
        domain = key.domain
        identity = domain, self._reading.form(key.term)
        known = self._asked.get(identity)
        if domain == BOOL or known or known == key.asked:
            return
        self._asked[identity] = key.asked
        self._keys.setdefault(domain, []).append((cost, key))
        for since, call, domains in self._universals:
            for position in (n for n, each in enumerate(domains) if each == domain):
                choices = [self._keys.get(each, []) for each in domains]
                choices[position] = [(cost, key)]
                self._instantiate(since, call, choices)

    def _instantiate(self, cost: int, call: Call, choices: list[list[tuple[int, _Key]]]) -> None:
        """At a key that is asked for, an instance is free: that is how sets are looked into."""
        if len(choices) == 1:
            for since, key in choices[0]:
                total = max(cost, since) if key.asked else _mixed(cost, [since]) + price.UNASKED
                self._push(total, Instantiate(call.number, (key.term,)))
        elif all(choices):
            least = _mixed(cost, [each[0][0] for each in choices])
            self._push(least, _Tuples(call, cost, tuple(map(tuple, choices))))

    def _examples(self, call: Call) -> list[list[Term]]:
        """For each variable of a quantifier."""
        quantifier, datatypes = call.procedure, self._prices.datatypes
        most = round(_MOST_TUPLES ** (1 / max(len(quantifier.bound), 1.5)))
        return [examples(quantifier, call.args, v.sort, datatypes)[:most] for v in quantifier.bound]

    def _visit_matches(self, matches: _Matches) -> None:
        """A variable that no call mentions gets any value."""
        call, cost, level = matches
        bound, given = call.procedure.bound, dict(zip(call.procedure.parameters, call.args))
        for patterns in self._prices.patterns(call.procedure):
            for since, found in islice(self._index.matches(patterns, given, cost), _MOST_MATCHES):
                if not found.keys() >= set(bound):
                    spare = {v: xs[0] for v, xs in zip(bound, self._examples(call)) if xs}
                    found = {**spare, **found}
                if found.keys() >= set(bound):
                    move = Instantiate(call.number, tuple(found[each] for each in bound))
                    self._push(since + price.MATCHED * len(patterns), move)
        self._push(level := level + price.MATCHED, _Matches(call, cost, level))

    def _visit_tuples(self, tuples: _Tuples) -> None:
        for chosen in islice(product(*tuples.choices), _MOST_TUPLES):
            costs, keys = zip(*chosen)
            move = Instantiate(tuples.call.number, tuple(key.term for key in keys))
            self._push(_mixed(tuples.cost, costs), move)


def _mixed(cost: int, keys: Sequence[int]) -> int:
    """An instance costs as much as the dearest of what it is made of, and half of the rest."""
    return (max(cost, *keys) + cost + sum(keys)) // 2 + price.INSTANCE * len(keys) ** 2
