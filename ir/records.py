"""Records: frozen dataclasses that are quick to define and to make.

`dataclass(frozen=True)` compiles six methods for each class, which took a quarter of the time
that chcc spent on imports. A record compiles one, and shares the others.
"""

from collections.abc import Callable
from dataclasses import MISSING, FrozenInstanceError, dataclass, fields
from operator import attrgetter
from typing import Any, NoReturn, TypeVar, dataclass_transform

_Record = TypeVar("_Record")


@dataclass_transform(frozen_default=True)
def record(cls: type[_Record]) -> type[_Record]:
    """Like `dataclass(frozen=True)`, for a class whose fields have plain defaults or none."""
    made: Any = cls
    made.__doc__ = cls.__doc__ or cls.__name__  # or else `dataclass` works out a signature
    dataclass(made, init=False, repr=False, eq=False)
    flags = made.__dataclass_params__
    flags.init = flags.repr = flags.eq = flags.frozen = True
    names = [field.name for field in fields(made)]
    values = attrgetter("__class__", *names)
    shared = {
        "__init__": _initializer(made, names),
        "__eq__": lambda a, b: values(a) == values(b) if type(a) is type(b) else NotImplemented,
        "__hash__": lambda self: hash(values(self)),
        "__repr__": _spelled,
        "__setattr__": _refuse,
        "__delattr__": _refuse,
    }
    for name, method in shared.items():
        if name not in vars(cls):
            setattr(cls, name, method)
    return cls


def _initializer(cls: Any, names: list[str]) -> Callable[..., None]:
    lines = [f"def __init__(self, {', '.join(names)}):", "_own = self.__dict__"]
    lines += (f"_own[{name!r}] = {name}" for name in names)
    lines += ["self.__post_init__()"] * hasattr(cls, "__post_init__")
    scope: dict[str, Any] = {}
    exec("\n ".join(lines), scope)  # noqa: S102 (it holds only the names of fields)
    initializer: Callable[..., None] = scope["__init__"]
    initializer.__defaults__ = tuple(f.default for f in fields(cls) if f.default is not MISSING)
    initializer.__qualname__ = f"{cls.__qualname__}.__init__"
    return initializer


def _spelled(self: Any) -> str:
    shown = (f"{field.name}={getattr(self, field.name)!r}" for field in fields(self))
    return f"{type(self).__qualname__}({', '.join(shown)})"


def _refuse(self: object, name: str, *_: object) -> NoReturn:
    raise FrozenInstanceError(f"cannot change the field {name!r}")
