"""Finds the instances of a lemma in a body (e-matching), and injects them."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from chcc.ir.terms import Lit, Term, Var, add, lit, not_, substitute, within
from chcc.passes.induction.search.dataflow import Node
from chcc.passes.induction.search.lemmas import Lemma
from chcc.passes.induction.search.subgoal import Instance, Subgoal
from chcc.passes.induction.search.triggers import Choice, GuessValue, Trigger, Visit
from chcc.passes.kernel.body import Atom, Body
from chcc.passes.kernel.progress import Arc
from chcc.passes.kernel.steps import Inject, Occurrence

Args = tuple[Var, ...]

_MOST_WITNESSES = 2  # that suggest values for a quantifier
_MOST_WORK = 6_000  # partial matches: unconnected parts of a trigger multiply them


class Hit(NamedTuple):
    """A match of a trigger. The nodes that the body lacks are yet to be supplied."""

    lemma: Lemma
    trigger: Trigger
    binding: dict[Var, Term]
    found: dict[int, Args]  # by position in the trigger

    @property
    def instance(self) -> Instance:
        return self.lemma.name, tuple([self.binding.get(key, key) for key in self.lemma.keys])

    @property
    def missing(self) -> int:
        """The calls to supply."""
        return sum(
            isinstance(action, Visit) and action.node.kind == "call" and number not in self.found
            for number, action in enumerate(self.trigger)
        )

    def calls(self) -> Iterator[tuple[int, Atom]]:
        """The calls that were found, each with its position in the lemma."""
        for number, args in self.found.items():
            action = self.trigger[number]
            if isinstance(action, Visit) and action.node.kind == "call":
                yield action.node.position, (action.node.symbol, args)

    def arcs(self, body: Body) -> frozenset[Arc]:
        """How the heights of the lemma's calls compare with those that the proof began with."""
        return frozenset(
            (origin.call, position, origin.strict)
            for position, atom in self.calls()
            for origin in body.calls[atom]
        )


class Matcher:
    """An index of a body, valid until the body changes."""

    def __init__(self, goal: Subgoal) -> None:
        self.work = 0
        self._body = goal.body
        self._facts = goal.facts
        self._constants = {(v.sort, value): v for v, value in goal.body.values.items()}
        self._calls: dict[str, list[Args]] = {}
        self._beside: dict[str, set[Var]] = defaultdict(set)  # each symbol's arguments or subjects
        for predicate, args in goal.body.calls:
            self._calls.setdefault(predicate, []).append(args)
            self._beside[predicate].update(args)
        for subject, constructor, _ in goal.body.shapes.values():
            self._beside[constructor].add(subject)
        # The calls with a lower derivation than one of those that the proof began with.
        self.lower = {a for a, origins in goal.body.calls.items() if any(o.strict for o in origins)}

    def hits(self, lemma: Lemma) -> Iterator[Hit]:
        for trigger in lemma.triggers:
            yield from self._extend(Hit(lemma, trigger, {}, {}), 0)

    def is_lower(self, hit: Hit) -> bool:
        """Whether one of its calls has descended, as a use of a hypothesis needs."""
        return any(atom in self.lower for _, atom in hit.calls())

    def says_nothing(self, hit: Hit) -> bool:
        """Whether the body already contradicts one of the lemma's constraints."""
        binding, constraints = hit.binding, hit.lemma.clause.constraints
        seen: list[Term] = []
        for constraint, needs in zip(constraints, hit.lemma.needs):
            if all(variable in binding for variable in needs):
                instance = self._body.simplify(substitute(constraint, binding))
                if self._facts.decide(instance) is False or not_(instance) in seen:
                    return True
                seen.append(instance)
        return False

    def _extend(self, hit: Hit, start: int) -> Iterator[Hit]:
        lemma, trigger, binding, found = hit
        self.work += 1
        if self.work > _MOST_WORK:
            return
        for number in range(start, len(trigger)):
            action = trigger[number]
            if isinstance(action, Choice):
                if not self._choose(action, binding):
                    return
            elif isinstance(action, GuessValue):
                for value in self._guesses(action, binding):
                    guessed = Hit(lemma, trigger, {**binding, action.variable: value}, found.copy())
                    yield from self._extend(guessed, number + 1)
                return
            elif action.supply:
                if args := self._lookup(action.node, binding):
                    found[number] = args
                    for variable, value in zip(action.node.args, args):
                        binding.setdefault(variable, value)
            else:
                candidates = self._candidates(action.node, binding, lemma.loose)
                for position, symbol in action.below:
                    candidates = [c for c in candidates if c[position] in self._beside[symbol]]
                for args in candidates:
                    if (wider := _unify(action.node.args, args, binding, lemma.loose)) is not None:
                        further = Hit(lemma, trigger, wider, {**found, number: args})
                        yield from self._extend(further, number + 1)
                return
        yield hit

    def _choose(self, choice: Choice, binding: dict[Var, Term]) -> bool:
        variable, body = choice.variable, self._body
        if choice.value is None:
            binding[variable] = body.find(variable)
            return variable in body.age
        if all(need in binding for need in choice.needs):
            value = body.simplify(substitute(choice.value, binding))
            if isinstance(value, Lit):
                value = self._constants.get((variable.sort, value), value)
            binding[variable] = value
        return True

    def _guesses(self, guess: GuessValue, binding: dict[Var, Term]) -> list[Term]:
        """Zero, the fields of the witness's inputs, and its other results with their successors."""
        (output,), shapes = guess.witness.outputs, self._body.shapes
        inputs = (binding[variable] for variable in guess.witness.inputs)
        fields = (f for v in inputs if isinstance(v, Var) and v in shapes for f in shapes[v].fields)
        position = guess.witness.args.index(output)
        others = [args[position] for args in self._calls[guess.witness.symbol]]
        others = [other for other in others if other != binding[output]][:_MOST_WITNESSES]
        return [
            self._constants.get((guess.variable.sort, lit(0)), lit(0)),
            *(field for field in fields if field.sort == guess.variable.sort),
            *(value for other in others for value in (other, add(other, lit(1)))),
        ]

    def _lookup(self, node: Node, binding: dict[Var, Term]) -> Args | None:
        """The arguments of a node that could be supplied, if the body has it already."""
        inputs = tuple([v for key in node.inputs if isinstance(v := binding.get(key), Var)])
        if len(inputs) < len(node.inputs):
            return None
        if node.kind == "call":
            return self._body.result(node.symbol, inputs)
        subject = self._body.built(node.args[0].sort, node.symbol, inputs)
        return subject and (subject, *inputs)

    def _candidates(
        self, node: Node, binding: dict[Var, Term], loose: frozenset[Var]
    ) -> list[Args]:
        if node.kind == "call":
            calls = self._calls.get(node.symbol, [])
            for position, variable in enumerate(node.args) if calls and binding else ():
                if variable not in loose and isinstance(value := binding.get(variable), Var):
                    return [args for args in calls if args[position] == value]
            return calls
        subject, shapes = binding.get(node.args[0]), self._body.shapes
        return [
            (shape.subject, *shape.fields)
            for shape in ([shapes.get(subject)] if isinstance(subject, Var) else shapes.values())
            if shape and shape.constructor == node.symbol
            if shape.subject.sort == node.args[0].sort
        ]


def _unify(
    pattern: Args, args: Args, binding: dict[Var, Term], loose: frozenset[Var]
) -> dict[Var, Term] | None:
    wider = binding.copy()
    for variable, value in zip(pattern, args):
        known = wider.setdefault(variable, value)
        if not isinstance(known, Var):  # a computed integer: its equation becomes a condition
            wider[variable] = value
        elif known != value and variable not in loose:
            return None
    return wider


def inject(goal: Subgoal, hit: Hit) -> None:
    """Supply what is missing, and add the lemma's conclusion."""
    lemma = hit.lemma
    binding = dict(hit.binding)
    placed: dict[tuple[str, int], Args] = {}
    for number, action in enumerate(hit.trigger):
        if goal.closed:
            return
        if isinstance(action, Choice):
            if action.variable not in binding:
                assert action.value is not None
                binding[action.variable] = substitute(action.value, binding)
            continue
        if isinstance(action, GuessValue):
            continue
        node = action.node
        args = hit.found.get(number) or _supply(goal, node, binding)
        if args is None:
            return
        placed[node.kind, node.position] = args
        for variable, value in zip(node.args, args):
            binding.setdefault(variable, value)
    calls = tuple(placed["call", n] for n in range(len(lemma.clause.calls)))
    subjects = tuple(placed["match", n][0] for n in range(len(lemma.clause.matches)))
    choices = tuple(binding[variable] for variable in lemma.free)
    goal.apply(Inject(Occurrence(lemma.name, calls, subjects, choices)))
    goal.injected |= {lemma.name}
    mark_rewritten(goal, lemma, dict(enumerate(calls)))


def mark_rewritten(goal: Subgoal, lemma: Lemma, calls: dict[int, Args]) -> None:
    """Take the left side of an equation out of the normal form, if the right side is in it."""

    def atom(position: int) -> Atom:
        return lemma.clause.calls[position].predicate, goal.found(calls[position])

    if lemma.redex is not None:
        redex = atom(lemma.redex)
        others = [atom(position) for position in calls if position != lemma.redex]
        reduct = atom(lemma.reduct) if lemma.reduct in calls else None
        if redex not in others and reduct not in goal.rewritten:
            goal.rewritten.add(redex)


def _supply(goal: Subgoal, node: Node, binding: dict[Var, Term]) -> Args | None:
    """Add a node to the body, unless an input may be out of its sort's bounds."""
    inputs = []
    for variable in node.inputs:
        value = binding[variable]
        fits = variable.sort.includes(value.sort)
        if not fits and not goal.facts.decide(goal.body.simplify(within(value, variable.sort))):
            return None
        binding[variable] = named = goal.value(value, variable.sort)
        inputs.append(named)
    if node.kind == "call":
        return goal.call(node.symbol, tuple(inputs))
    return (goal.construct(node.args[0].sort, node.symbol, tuple(inputs)), *inputs)
