"""The JSON form of the IR, and the converter that other JSON formats extend."""

import json
import re
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, TypeVar

import cattrs
from cattrs.cols import (
    is_namedtuple,
    namedtuple_dict_structure_factory,
    namedtuple_dict_unstructure_factory,
)

from chcc.ir.arrays import stored_application
from chcc.ir.diagnostics import CompileError, Span
from chcc.ir.module import FORMAT_VERSIONS, Module, Origin
from chcc.ir.sorts import BOOL, INT, INT32, NAT, Sort, array_sort, data_sort, int_sort, stored_sort
from chcc.ir.terms import Lit, Term, Var, lit
from chcc.ir.verifier import verify

FORMAT = "chcc-ir"
MAX_DIGITS = 100_000  # the time to convert a numeral grows with the square of its length

Document = TypeVar("Document")

_LONG_NUMERAL = re.compile(rf"[0-9](?<![0-9]{{2}})[0-9]{{{MAX_DIGITS}}}")
_NAMED_SORTS = {sort.name: sort for sort in (BOOL, INT, NAT, INT32)}


def print_json(module: Module, header: Sequence[str] = ()) -> str:
    """The JSON text of a module. The lines of `header` go into its `comment`."""
    body = _converter().unstructure(module)
    comment = {"comment": list(header)} if header else {}
    return dump_document(FORMAT, module.format_version, comment | body)


def parse_json(text: str, file: str = "<json>") -> Module:
    """Read and verify a module."""

    def structure(body: dict[str, Any]) -> Module:
        body.pop("comment", None)
        return _converter().structure(body, Module)

    module = load_document(text, file, FORMAT, FORMAT_VERSIONS, structure)
    try:
        verify(module)
    except CompileError as error:
        about = f" (in what came from {error.span})" if error.span else ""
        raise CompileError(error.code, error.message + about, Span(file, 1, 1)) from None
    return module


def dump_document(format_: str, version: int, body: dict[str, Any]) -> str:
    """A versioned JSON object, with a line for each item of its lists."""
    members = []
    for key, value in {"format": format_, "version": version, **body}.items():
        if isinstance(value, list | tuple) and value:
            items = ",\n".join(f"  {json.dumps(item)}" for item in value)
            members.append(f' "{key}": [\n{items}\n ]')
        else:
            members.append(f' "{key}": {json.dumps(value)}')
    return "{\n" + ",\n".join(members) + "\n}\n"


def load_document(
    text: str,
    file: str,
    format_: str,
    versions: Sequence[int],
    structure: Callable[[dict[str, Any]], Document],
) -> Document:
    """Read what `dump_document` wrote. Anything else is a `CompileError`."""
    start = Span(file, 1, 1)
    try:
        if numeral := _LONG_NUMERAL.search(text):
            message = f"a number may have {MAX_DIGITS:,} digits"
            raise json.JSONDecodeError(message, text, numeral.start())
        body = json.loads(text)
        if not isinstance(body, dict) or body.pop("format", None) != format_:
            raise CompileError("format", f'this is not JSON with "format": "{format_}"', start)
        if (found := body.pop("version", None)) not in versions:
            message = f"this is {format_} of version {found}; chcc reads up to {versions[-1]}"
            raise CompileError("version", message, start)
        return structure(body)
    except json.JSONDecodeError as error:
        span = Span(file, error.lineno, error.colno)
        raise CompileError("syntax", f"invalid JSON: {error.msg}", span) from None
    except RecursionError:
        raise CompileError("limit", "this JSON is nested too deeply", start) from None
    except (cattrs.BaseValidationError, ValueError) as error:
        where = cattrs.transform_error(error)[0]
        raise CompileError("format", f"malformed {format_}: {where}", start) from None


def make_converter() -> cattrs.Converter:
    """A strict converter for IR values: it coerces nothing, and refuses unknown keys."""
    converter = cattrs.Converter(omit_if_default=True, forbid_extra_keys=True)
    for primitive in (str, int, bool):
        converter.register_structure_hook(primitive, _exactly)
    converter.register_structure_hook_factory(
        is_namedtuple, lambda kind: namedtuple_dict_structure_factory(kind, converter, True, True)
    )
    converter.register_unstructure_hook_factory(
        is_namedtuple, lambda kind: namedtuple_dict_unstructure_factory(kind, converter, True)
    )
    converter.register_unstructure_hook_func(
        lambda kind: kind == frozenset[Origin],
        lambda origins: [origin._asdict() for origin in sorted(origins)],
    )
    converter.register_unstructure_hook(Sort, _write_sort)
    converter.register_unstructure_hook_func(lambda kind: kind in (Var, Term), _write_term)
    converter.register_structure_hook(Sort, lambda data, _: _read_sort(data))
    converter.register_structure_hook(Var, lambda data, _: _read_variable(data))
    converter.register_structure_hook(Term, lambda data, _: _read_term(data))
    return converter


_converter = cache(make_converter)


def _exactly(data: object, kind: type) -> Any:
    if type(data) is not kind:
        raise ValueError(f"expected {kind.__name__}")
    return data


def _write_sort(sort: Sort) -> object:
    if sort in _NAMED_SORTS.values():
        return sort.name
    if sort.parts:
        return {sort.kind: [_write_sort(part) for part in sort.parts]}
    return {sort.kind: [sort.low, sort.high] if sort.kind == "int" else sort.name}


def _read_sort(data: object) -> Sort:
    match data:
        case str(name) if name in _NAMED_SORTS:
            return _NAMED_SORTS[name]
        case {"data": str(name)}:
            return data_sort(name)
        case {"opaque": str(name)}:
            return stored_sort(name)
        case {"array": [index, element]}:
            return array_sort(_read_sort(index), _read_sort(element))
        case {"int": [_, _] as bounds}:
            return int_sort(*(None if b is None else _exactly(b, int) for b in bounds))
    raise ValueError("expected a sort")


def _write_term(term: Term) -> object:
    if isinstance(term, Lit):
        return term.value
    sort = _write_sort(term.sort)
    if isinstance(term, Var):
        return {"var": term.name, "sort": sort}
    return {"op": term.op, "args": [_write_term(arg) for arg in term.args], "sort": sort}


def _read_variable(data: object) -> Var:
    match data:
        case {"var": str(name), "sort": sort}:
            return Var(name, _read_sort(sort))
    raise ValueError("expected a variable")


def _read_term(data: object) -> Term:
    match data:
        case int(value):
            return lit(value)
        case {"op": str(op), "args": list(args), "sort": sort}:
            return stored_application(op, tuple(map(_read_term, args)), _read_sort(sort))
    return _read_variable(data)
