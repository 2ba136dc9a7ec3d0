"""The passes by name, and the pipelines made of them."""

from chcc.passes.totality import totality
from chcc.passes.workspace import Pass, Repeat

PASSES = {p.name: p for p in (Pass("totality", "prove predicates functional and total", totality),)}
PIPELINES: dict[str, tuple[str | Repeat, ...]] = {"none": (), "list-elim": ("totality",)}
