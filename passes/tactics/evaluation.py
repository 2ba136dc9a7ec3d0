"""Unfolds catamorphisms on constructors, which never splits a clause."""

from collections.abc import Mapping
from itertools import count

from chcc.ir.terms import Var
from chcc.passes.analysis.catamorphisms import Catamorphism
from chcc.passes.draft import Draft
from chcc.passes.kernel.body import Atom
from chcc.passes.kernel.steps import Weaken

_DEEPEST = 64


class Evaluator:
    """Evaluates a draft's catamorphisms. Their calls stay until `finish`, to be shared."""

    def __init__(self, draft: Draft, catamorphisms: Mapping[str, Catamorphism]) -> None:
        self._draft = draft
        self._catamorphisms = catamorphisms
        self._done: set[Atom] = set()

    def evaluate(self) -> None:
        draft = self._draft
        for depth in count():
            find = draft.body.find
            self._done = {(name, tuple(map(find, args))) for name, args in self._done}
            ready = [atom for atom in self._shaped() if atom not in self._done]
            if not ready or draft.cases is not None:
                return
            if depth == _DEEPEST:  # the rest of a long literal counts as any value
                subjects = (args[self._catamorphisms[name].subject] for name, args in ready)
                draft.apply(Weaken(matches=tuple(subjects)))
                return
            for name, args in ready:
                atom = name, tuple(map(draft.body.find, args))
                if atom not in self._done:
                    self._done.add(atom)
                    draft.unfold(atom, keep=True)

    def finish(self) -> None:
        """Evaluate, and drop the calls that were unfolded."""
        self.evaluate()
        if calls := self._shaped():
            self._draft.apply(Weaken(calls=tuple(calls)))

    def _shaped(self) -> list[tuple[str, tuple[Var, ...]]]:
        body, catamorphisms = self._draft.body, self._catamorphisms
        return [
            (name, args)
            for name, args in body.calls
            if name in catamorphisms and args[catamorphisms[name].subject] in body.shapes
        ]
