"""A report as one line of JSON."""

import json

from chcc.ir.diagnostics import CompileError
from chcc.ir.json_form import make_converter
from chcc.results import Report

VERSION = 1

_CONVERTER = make_converter()


def as_json(report: Report) -> str:
    """Spans and diagnostics become objects, and what is empty is left out."""
    body = {
        "version": VERSION,
        "file": report.file,
        "status": "error" if report.error else report.status,
        "seconds": round(report.seconds, 3),
        "goals": report.goals,
    }
    for name in ("reason", "warnings", "terminating", "maybe_diverging", "skipped"):
        if value := getattr(report, name):
            body[name] = value
    if isinstance(error := report.error, CompileError):
        body["error"] = {
            name: getattr(error, name) for name in ("code", "message", "span", "notes")
        }
    elif error:
        body["error"] = {"code": "internal", "message": str(error)}
    return json.dumps(_CONVERTER.unstructure(body))
