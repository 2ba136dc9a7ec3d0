"""Conversations with Z3 and cvc5, in SMT-LIB text. A reply reports a fault as `(error ...)`."""

import ctypes
import sys
import weakref
from collections import deque
from collections.abc import Callable
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from threading import Thread
from typing import TypeAlias

Session: TypeAlias = Callable[[str], str]  # takes commands, and gives what they print

_POINTER, _TEXT = ctypes.c_void_p, ctypes.c_char_p
_Z3_FUNCTIONS = {  # the result's type, and the parameters'
    "Z3_mk_context_rc": (_POINTER, _POINTER),
    "Z3_del_context": (None, _POINTER),
    "Z3_set_error_handler": (None, _POINTER, _POINTER),
    "Z3_get_error_code": (ctypes.c_int, _POINTER),
    "Z3_eval_smtlib2_string": (_TEXT, _POINTER, _TEXT),
}
_spare = deque[int]()  # contexts that no session has had yet


@cache
def load_z3() -> ctypes.CDLL:
    """Z3's C library, which loads in a third of the time that its Python bindings take."""
    package = find_spec("z3")
    for root in (*(package and package.submodule_search_locations or ()), sys.prefix):
        # Of two copies, the bindings use the one with a version in its name.
        if paths := sorted(Path(root, "lib").glob("libz3.[sd]*"), reverse=True):
            library = ctypes.CDLL(str(paths[0]))
            break
    else:
        raise ImportError("Z3's library is missing: install the package z3-solver")
    for name, (result, *parameters) in _Z3_FUNCTIONS.items():
        function = getattr(library, name)
        function.restype, function.argtypes = result, parameters
    return library


def prepare_z3(count: int) -> None:
    """Have a thread make the contexts of so many sessions ahead. They last as long as the process.

    Each fills 17 MB of tables, which takes longer than a small input's queries.
    """
    z3 = load_z3()
    Thread(target=lambda: _spare.extend(z3.Z3_mk_context_rc(None) for _ in range(count))).start()


def z3_session() -> Session:
    z3 = load_z3()
    try:
        context, is_spare = _spare.popleft(), True
    except IndexError:
        context, is_spare = z3.Z3_mk_context_rc(None), False
    z3.Z3_set_error_handler(context, None)  # the default one ends the process

    def run(script: str) -> str:
        reply: str = z3.Z3_eval_smtlib2_string(context, script.encode()).decode(errors="replace")
        return f"(error {reply})" if z3.Z3_get_error_code(context) else reply

    if not is_spare:
        weakref.finalize(run, z3.Z3_del_context, context).atexit = False
    return run


def effort_spent(session: Session) -> int:
    """On all the queries of a session of Z3's, as it counts that."""
    return int(session("(get-info :rlimit)").strip("() \n").split()[1])


def cvc5_session() -> Session:
    import cvc5

    manager = cvc5.TermManager()
    solver = cvc5.Solver(manager)
    solver.setOption("incremental", "true")
    symbols = cvc5.SymbolManager(manager)

    def run(script: str) -> str:
        parser = cvc5.InputParser(solver, symbols)
        parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "query")
        reply = ""
        try:
            while not (command := parser.nextCommand()).isNull():
                reply += command.invoke(solver, symbols)
        except RuntimeError as error:
            return f"(error {error})"
        return reply

    return run
