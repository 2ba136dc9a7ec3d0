"""Mends the order of datatypes: generators sometimes declare one after another that holds it."""

from collections.abc import Iterator
from itertools import groupby

from chcc.frontends.smtlib.reader import Form
from chcc.ir.callgraph import components
from chcc.ir.diagnostics import Note

_BUILT_IN = ("Array", "List", "Real", "String")  # an earlier use of these means something else


def order_datatypes(commands: Form) -> list[Note]:
    """Reorder each run of `declare-datatypes` commands in place, and warn if that was needed."""
    notes = []
    for declares, run in groupby(range(len(commands)), lambda n: _is_declaration(commands[n])):
        if not declares:
            continue
        forms = {n: commands[n] for n in run}
        owner = {name: n for n in reversed(forms) for name in _names(forms[n])}
        uses = {n: [owner[s] for s in _field_sorts(forms[n]) if s in owner] for n in forms}
        order = [n for group in components(uses) for n in sorted(group)]
        if early := [n for n in forms if max(uses[n], default=n) > n]:
            message = "this uses a datatype that is declared later, which other solvers refuse"
            notes.append(Note(message, forms[early[0]].span()))
            commands[min(forms) : max(forms) + 1] = [forms[n] for n in order]
    return notes


def _is_declaration(command: Form | str) -> bool:
    """Only the form of SMT-LIB 2.6 counts."""
    match command:
        case ["declare-datatypes", [[_, _], *_], list()]:
            return True
    return False


def _names(command: Form) -> list[str]:
    names = (head[0] for head in command[1] if isinstance(head, Form) and head)
    return [name for name in names if isinstance(name, str) and name not in _BUILT_IN]


def _field_sorts(command: Form) -> Iterator[str]:
    """The symbols in the sorts of the fields of its datatypes that have no parameters."""
    bodies = (body for body in command[2] if isinstance(body, Form) and body[:1] != ["par"])
    fields = (field for body in bodies for case in body for field in case[1:])
    pending = [part for field in fields if isinstance(field, Form) for part in field[1:]]
    for part in pending:
        if isinstance(part, Form):
            pending += part
        else:
            yield part
