"""Fresh names that keep the user's own as their stem."""


class NameSupply:
    """Hands out `X`, then `X1`, `X2` and so on, skipping the names already taken."""

    __slots__ = ("_next", "_taken")

    def __init__(self, taken: tuple[str, ...] = ()) -> None:
        self._taken = set(taken)
        self._next: dict[str, int] = {}

    def copy(self) -> "NameSupply":
        other = NameSupply()
        other._taken = self._taken.copy()
        other._next = self._next.copy()
        return other

    def __contains__(self, name: str) -> bool:
        return name in self._taken

    def fresh(self, hint: str) -> str:
        name = hint
        if name in self._taken:
            stem = hint.rstrip("0123456789") or "V"
            number = self._next.get(stem, 1)
            while (name := f"{stem}{number}") in self._taken:
                number += 1
            self._next[stem] = number + 1
        self._taken.add(name)
        return name


def stem(name: str) -> str:
    """`list(int)` has the stem `list_int`."""
    return "_".join("".join(c if c.isalnum() else " " for c in name).split())


def result_name(predicate: str) -> str:
    """`all_grt'` has the result `All_grt`."""
    name = stem(predicate)
    return name[0].upper() + name[1:] if name[:1].isalpha() else "R" + name
