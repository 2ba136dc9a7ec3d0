"""The passes by name, and the pipelines made of them."""

from chcc.passes.recovery import (
    inline,
    recover,
    recover_arithmetic,
    recover_equality,
    recover_types,
)
from chcc.passes.transforms.affine import affine
from chcc.passes.transforms.cata_normal_form import cata_normal_form
from chcc.passes.transforms.dead_clauses import dead_clauses
from chcc.passes.transforms.discover_catamorphisms import discover_catamorphisms
from chcc.passes.transforms.discover_lemmas import discover_lemmas
from chcc.passes.transforms.eliminate_conjunctions import eliminate_conjunctions
from chcc.passes.transforms.fold import fold
from chcc.passes.transforms.inject_lemmas import inject_lemmas
from chcc.passes.transforms.invariants import invariants
from chcc.passes.transforms.normalize import normalize
from chcc.passes.transforms.slice import slice_goals
from chcc.passes.transforms.totality import totality
from chcc.passes.transforms.unfold import unfold
from chcc.passes.workspace import Pass, Repeat

_PASSES = (
    Pass("recover-types", "lift encoded naturals, Booleans and tuples", recover_types),
    Pass("recover-equality", "replace predicates that spell out (dis)equality", recover_equality),
    Pass("recover-arithmetic", "replace integer predicates by closed forms", recover_arithmetic),
    Pass("inline", "inline helpers that are not recursive", inline),
    Pass("recover", "the four passes above, in the order that helps most", recover),
    Pass("totality", "infer modes; prove predicates functional and total", totality),
    Pass("cata-normal-form", "make catamorphisms total and shallow", cata_normal_form),
    Pass("slice", "group the goals by the catamorphisms they use", slice_goals),
    Pass("discover-catamorphisms", "add the catamorphisms a slice lacks", discover_catamorphisms),
    Pass(
        "eliminate-conjunctions", "prove goals by unfolding calls in step", eliminate_conjunctions
    ),
    Pass("discover-lemmas", "prove goals with lemmas that it guesses and proves", discover_lemmas),
    Pass("unfold", "unfold new definitions, and catamorphisms on constructors", unfold),
    Pass("inject-lemmas", "use goals as lemmas for one another", inject_lemmas),
    Pass("fold", "fold calls into definitions, and drop the data", fold),
    Pass("normalize", "drop the values that nothing uses", normalize),
    Pass("invariants", "learn invariants of the definitions, and inject them", invariants),
    Pass("affine", "infer affine equalities of integer clauses, and inject them", affine),
    Pass("dead-clauses", "delete unsatisfiable and unreachable clauses", dead_clauses),
)
PASSES = {each.name: each for each in _PASSES}

PIPELINES: dict[str, tuple[str | Repeat, ...]] = {
    "none": (),
    "list-elim": (
        "recover",
        "totality",
        "cata-normal-form",
        "slice",
        "discover-catamorphisms",
        "totality",
        "eliminate-conjunctions",
        "discover-lemmas",
        "affine",
        Repeat(("unfold", "inject-lemmas", "fold", "normalize", "invariants", "dead-clauses")),
    ),
}
