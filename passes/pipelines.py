"""The passes by name, and the pipelines made of them."""

from collections.abc import Iterator, Mapping
from importlib import import_module

from chcc.passes.manager import Pass, Pipeline, Repeat, parse_pipeline, run_unverified
from chcc.passes.workspace import Workspace

_NAMES = (
    *("recover-types", "recover-equality", "recover-arithmetic", "inline"),
    *("recover", "recover-nonlinear", "totality", "termination", "recover-permutations"),
    *("recover-cases", "recover-counters", "cata-normal-form", "slice"),
    *("discover-catamorphisms", "eliminate-conjunctions", "discover-lemmas"),
    *("unfold", "inject-lemmas", "fold", "normalize", "invariants", "affine", "dead-clauses"),
)

PIPELINES: dict[str, Pipeline] = {
    "none": (),
    "list-elim": (
        *("recover", "totality", "cata-normal-form", "slice", "totality"),
        *("discover-catamorphisms", "eliminate-conjunctions", "discover-lemmas", "affine"),
        Repeat(("unfold", "inject-lemmas", "fold", "normalize", "invariants", "dead-clauses")),
    ),
    "prepare-abstraction": ("recover", "totality", "recover-permutations", "cata-normal-form"),
    "abstract-slices": (Repeat(("unfold", "fold")),),
    "abstract-slices-jointly": (Repeat(("unfold", "inject-lemmas", "fold")),),
}

# Observers see these as passes, but each goes on from a search's state, so no pipeline has one.
SEARCH_STEPS = {
    "refine": "add catamorphisms from the templates",
    "learn": "learn invariants, and close the goals that they prove",
    "horn-solver": "ask Z3 or Eldarica",
    "induction": "prove goals by induction, with no new lemma",
    "lemma-search": "guess, test and prove lemmas",
}


class _Registry(Mapping[str, Pass]):
    """The `PASS` of each file in `transforms`. It loads on demand, since an engine needs few."""

    def __getitem__(self, name: str) -> Pass:
        if name not in _NAMES:
            raise KeyError(name)
        found: Pass = import_module(f"chcc.passes.transforms.{name.replace('-', '_')}").PASS
        return found

    def __contains__(self, name: object) -> bool:
        return name in _NAMES

    def __iter__(self) -> Iterator[str]:
        return iter(_NAMES)

    def __len__(self) -> int:
        return len(_NAMES)


PASSES: Mapping[str, Pass] = _Registry()


def run_passes(workspace: Workspace, pipeline: str) -> None:
    """Run a pipeline, written as for `--passes`, on behalf of an engine or an attempt."""
    run_unverified(workspace, parse_pipeline(pipeline, PASSES, PIPELINES), PASSES)
