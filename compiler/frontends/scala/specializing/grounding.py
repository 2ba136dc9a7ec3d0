"""The ground class that represents each closed type: one datatype for a whole hierarchy."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import NamedTuple

from chcc.frontends.scala.places import Place, unsupported
from chcc.frontends.scala.types import (
    BIGINT,
    COUNT,
    FUNCTION,
    UNIT,
    Class,
    Known,
    Type,
    ancestor,
    components,
    settle,
    substitute,
)

LARGEST_TYPE = 100


class Variant(NamedTuple):
    """A concrete class at some type arguments, and the ground case that represents it."""

    type: Known
    ground: Class


class Grounding:
    """`constructed` has the instances that no parent's type implies, from earlier rounds."""

    def __init__(self, constructed: dict[Known, None]) -> None:
        self.constructed = constructed
        self.place: Place  # the code at hand, which gets the blame for errors
        self._families: dict[Known, Known] = {UNIT: UNIT}
        self._variants: dict[Known, dict[Known, Class]] = {}
        self._relatives = cache(_relatives)
        self._flat_root = cache(self._find_flat_root)
        self._erased = cache(self._erase)

    def erase(self, type_: Type) -> Known:
        """A closed type, with each class replaced by the one that names its hierarchy."""
        return self._erased(settle(type_))

    def _erase(self, type_: Known) -> Known:
        if type_.cls.kind == "parameter" and type_.cls.parents:
            return self.erase(type_.cls.parents[0])
        if type_.cls.kind in ("basic", "parameter") and not type_.args:
            return BIGINT if type_ == COUNT else Known(type_.cls)
        if len(components(type_)) > LARGEST_TYPE:
            raise unsupported(f"the ever-growing type `{type_.cls.name}`", self.place)
        if first := self._flat_root(type_.cls):
            return Known(first)
        root = ancestor(type_, type_.cls.root) or type_
        return Known(root.cls, tuple(map(self.erase, root.args)))

    def is_flat(self, type_: Known) -> bool:
        return self._flat_root(type_.cls) is not None

    def contained(self, type_: Known) -> list[Known]:
        """A closed type, and the types of all that its values may contain."""
        found = [type_]
        for each in found:
            variants = (variant.type for variant in self.variants(each))
            fields = (settle(x) for own in variants for x in own.cls.field_types(own.args))
            found += [field for field in dict.fromkeys(fields) if field not in found]
        return found

    def _find_flat_root(self, cls: Class) -> Class | None:
        """A hierarchy with two roots, or like `A extends B[A]`, is one datatype at all types."""
        relatives = self._relatives(cls)
        roots = [each for each in relatives if not each.parents]
        args = (
            part for each in relatives for parent in each.parents for part in components(parent)[1:]
        )
        inside = any(isinstance(part, Known) and part.cls in relatives for part in args)
        return min(roots, key=lambda each: each.name) if roots[1:] or inside else None

    def type(self, type_: Type) -> Known:
        closed, erased = settle(type_), self.erase(type_)
        if erased.cls.kind in ("basic", "parameter") and erased.cls is not FUNCTION:
            return erased
        if erased not in self._families:
            self._declare(erased)
        if self._flat_root(closed.cls) and closed.cls.kind != "parameter":
            list(self.variants(closed))
        return self._families[erased]

    def _declare(self, erased: Known) -> None:
        cls = erased.cls
        family = Class(
            cls.name, "abstract" if cls is FUNCTION or cls.children else cls.kind, cls.library
        )
        family.origin, family.marks, family.qualifier = erased, set(cls.marks), cls.qualifier
        self._families[erased], self._variants[erased] = Known(family), {}
        family.origin = erased._replace(args=tuple(map(self.type, erased.args)))
        if cls is not FUNCTION:
            flat = self._flat_root(cls)
            roots = [
                each for each in self._relatives(cls) if not each.parents and not each.parameters
            ]
            for root in map(Known, roots) if flat else [erased]:
                list(self.variants(root))
            for type_ in list(self.constructed):
                if self.erase(type_) == erased:
                    self.case(type_)

    def variants(self, type_: Known) -> Iterator[Variant]:
        """The concrete instances of a closed type, as it declares them."""
        while type_.cls.kind == "parameter" and type_.cls.parents:
            type_ = type_.cls.parents[0]
        wanted = tuple(map(self.erase, type_.args))
        for cls in type_.cls.cases:
            parent, binding = ancestor(cls.type, type_.cls), dict[Class, Type]()
            assert parent
            if not all(self._match(p, arg, binding) for p, arg in zip(parent.args, type_.args)):
                continue
            if binding.keys() >= set(cls.parameters):
                own = settle(substitute(cls.type, binding))
                yield Variant(own, self.case(own))
            else:
                seen = (
                    (each, ancestor(each, type_.cls))
                    for each in list(self.constructed)
                    if each.cls is cls
                )
                yield from (
                    Variant(x, self.case(x))
                    for x, up in seen
                    if up and tuple(map(self.erase, up.args)) == wanted
                )

    def _match(self, pattern: Type, type_: Type, binding: dict[Class, Type]) -> bool:
        """Bind the parameters in the arguments that a class gives its parent."""
        pattern, type_ = settle(pattern), settle(type_)
        if pattern.cls.kind == "parameter":
            return self.erase(binding.setdefault(pattern.cls, type_)) == self.erase(type_)
        if pattern.cls is not type_.cls:
            if self._flat_root(pattern.cls):
                return self.erase(pattern) == self.erase(type_)
            pattern, type_ = (ancestor(each, each.cls.root) or each for each in (pattern, type_))
        pairs = zip(pattern.args, type_.args)
        alike = pattern.cls is type_.cls and len(pattern.args) == len(type_.args)
        return alike and all(self._match(ours, theirs, binding) for ours, theirs in pairs)

    def construct(self, type_: Known) -> Class:
        """The ground case of a value that the program builds."""
        own = Known(type_.cls, tuple(map(self.erase, type_.args)))
        inherited = {part for parent in type_.cls.parents for part in components(parent)}
        hidden = type_.cls.parents and any(
            each.type not in inherited for each in type_.cls.parameters
        )
        if hidden or (own.args and self._flat_root(type_.cls)):
            self.constructed[own] = None
        return self.case(own)

    def case(self, type_: Known) -> Class:
        cls, erased = type_.cls, self.erase(type_)
        if cls is UNIT.cls:
            return cls
        if erased not in self._families:
            self._declare(erased)
        own, family = Known(cls, tuple(map(self.erase, type_.args))), self._families[erased]
        cases = self._variants[erased]
        if own not in cases:
            if error := next(filter(None, (each.error for each in cls.lineage)), None):
                raise unsupported(f"the class `{cls.name}`", self.place, error.message)
            ground = cases[own] = (
                family.cls
                if family.cls.kind != "abstract"
                else Class(cls.name, cls.kind, cls.library)
            )
            if ground is not family.cls:
                ground.parents = [family]
                ground.marks = set(cls.marks)
                ground.qualifier = cls.qualifier
                family.cls.children.append(ground)
                order = {each: position for position, each in enumerate(self._order(erased.cls))}
                rank: Mapping[Class, int] = {
                    found: order[each.cls] for each, found in cases.items()
                }
                family.cls.children.sort(key=rank.__getitem__)
            if "unknown" in cls.marks and "sealed" in cls.parents[0].cls.marks:
                ground.marks.add("closed")
            ground.fields = dict(zip(cls.fields, map(self.type, cls.field_types(own.args))))
        return cases[own]

    def _order(self, cls: Class) -> list[Class]:
        return list(
            dict.fromkeys(case for each in (cls, *self._relatives(cls)) for case in each.cases)
        )


def _relatives(cls: Class) -> tuple[Class, ...]:
    """The classes that inheritance connects with one."""
    found = [cls]
    for each in found if cls.kind != "parameter" else ():
        near = (*(parent.cls for parent in each.parents), *each.children)
        found += [other for other in dict.fromkeys(near) if other not in found]
    return tuple(found)
