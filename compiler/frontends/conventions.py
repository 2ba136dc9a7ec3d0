"""What the frontends do alike."""

from collections import Counter
from collections.abc import Sequence

from chcc.ir.names import NameSupply

MAX_DIGITS = 1000
BUILT_IN_SORTS = ("int", "bool", "nat", "int32")  # no datatype may take their names


def numbered(stems: Sequence[str], separator: str, names: NameSupply) -> list[str]:
    """Distinct names for goals: `a b a` becomes `a_1 b a_2`."""
    total, seen = Counter(stems), Counter[str]()
    found = []
    for stem in stems:
        seen[stem] += 1
        found.append(names.fresh(f"{stem}{separator}{seen[stem]}" if total[stem] > 1 else stem))
    return found
