"""A fast path for typeguard, which reads an annotation anew for each value that it checks.

Here each annotation is compiled once, to a test that looks at the same parts of a value. What
fails that test goes on to typeguard, which has the last word, and finds the words for it.
"""

from collections import abc
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

import typeguard

_OWN_LOOKUPS = tuple(typeguard.checker_lookup_functions)
_COLLECTIONS = (list, set, frozenset, abc.Sequence, abc.Set)
_MAPPINGS = (dict, abc.Mapping)
# typeguard would descend into a whole tree at every call: slow, and too deep for some.
_TREES = ("chcc.ir.terms", "chcc.frontends.scala")


def install():
    typeguard.checker_lookup_functions.insert(0, _look_up)


def _look_up(kind, args, extras):
    try:
        return _checker(kind, args, extras)
    except TypeError:  # a `Callable` has a list among its arguments
        return None


@cache
def _checker(kind, args, extras):
    test = _compiled(kind, args)
    own = None if _is_tree(kind) else _own_checker(kind, args, extras)

    def check(value, kind, args, memo):
        if not test(value):
            if not own:
                raise typeguard.TypeCheckError(f"is not an instance of {kind.__name__}")
            own(value, kind, args, memo)

    return None if test is _doubt else check


def _own_checker(kind, args, extras=()):
    return next(filter(None, (lookup(kind, args, extras) for lookup in _OWN_LOOKUPS)), None)


def _is_tree(kind):
    return isinstance(kind, type) and issubclass(kind, tuple) and kind.__module__.startswith(_TREES)


def _doubt(_):
    return False


def _test(annotation):
    return _compiled(get_origin(annotation) or annotation, get_args(annotation))


def _compiled(kind, args):
    """A test that typeguard would pass each value that passes."""
    if kind is Any:
        return lambda _: True
    if kind is None or kind is NoneType:
        return lambda value: value is None
    if kind is Literal:
        return lambda value: type(value) is str and value in args
    if kind is Union or kind is UnionType:
        return _either(args)
    if not isinstance(kind, type):
        return _doubt
    if _is_tree(kind) or not _own_checker(kind, args):
        return lambda value: isinstance(value, kind)
    if issubclass(kind, tuple) and kind is not tuple:
        return _row(kind, getattr(kind, "__annotations__", {}).values())
    if kind is tuple and args and args[-1] is not Ellipsis:
        return _row(kind, args)
    if kind is tuple or kind in _COLLECTIONS:
        return _first(kind, iter, _test(args[0] if args else Any))
    if kind in _MAPPINGS and args:
        return _first(kind, lambda value: iter(value.items()), _row(tuple, args))
    return _doubt


def _either(options):
    if all(each is NoneType or _is_tree(each) or each in (int, str, bool) for each in options):
        return lambda value: isinstance(value, options)
    tests = list(map(_test, options))
    return lambda value: any(test(value) for test in tests)


def _row(kind, annotations):
    tests = list(map(_test, annotations))

    def passes(value):
        if not isinstance(value, kind) or len(value) != len(tests):
            return False
        for test, part in zip(tests, value):
            if not test(part):
                return False
        return True

    return passes


def _first(kind, items, test):
    """typeguard too looks only at the first item of a collection."""
    return lambda value: isinstance(value, kind) and (not value or test(next(items(value))))
