"""The bare command: compile a file."""

import importlib
import os
import runpy
import shlex
import tempfile
from argparse import Namespace

from chcc.cli.debugging import Debugger
from chcc.cli.entry import INTERNAL_ERROR
from chcc.cli.output import protect_input, write_output
from chcc.cli.terminal import Terminal
from chcc.compiling import compile, pass_table
from chcc.inputs import load
from chcc.ir.diagnostics import CompileError
from chcc.passes.manager import PassFailure, print_pipeline
from chcc.passes.pipelines import PIPELINES
from chcc.passes.workspace import Pass


def run(options: Namespace, terminal: Terminal) -> int:
    own = [pass_ for plugin in options.load_pass_plugin for pass_ in _load_plugin(plugin)]
    passes = pass_table(own)
    if options.list_passes:
        _list_passes(passes, terminal)
        return 0
    for output in (options.output, options.dump_html):
        protect_input(output, options.file)
    source = terminal.source(options.file, options.language)
    debugger = Debugger(options, passes, terminal)
    program = load(source)
    for warning in program.warnings:
        terminal.warning(warning)
    pipeline = "list-elim" if options.pipeline is None else options.pipeline
    try:
        result = compile(program, pipeline, goals=options.goal, passes=own, observers=[debugger])
    except PassFailure as failure:
        terminal.internal_error(failure)
        terminal.err(f"Replay it with: {_save_for_replay(failure, options)}")
        return INTERNAL_ERROR
    finally:
        terminal.end_progress()
        debugger.finish(source, program.module)
    write_output(options.output, result.emit(options.emit))
    return 0


def _load_plugin(name: str) -> list[Pass]:
    """The passes among the globals of a Python file or module."""
    try:
        is_file = name.endswith(".py")
        members = runpy.run_path(name) if is_file else vars(importlib.import_module(name))
    except Exception as error:
        raise CompileError("usage", f"cannot load the plugin {name}: {error!r}") from error
    passes = [member for member in members.values() if isinstance(member, Pass)]
    if not passes:
        raise CompileError("usage", f"the plugin {name} defines no `Pass`")
    return passes


def _list_passes(passes: dict[str, Pass], terminal: Terminal) -> None:
    sections = {
        "Passes": {name: pass_.summary for name, pass_ in passes.items()},
        "Pipelines": {
            name: print_pipeline(items) or "no pass" for name, items in PIPELINES.items()
        },
    }
    width = max(len(name) for name in (*passes, *PIPELINES))
    for title, rows in sections.items():
        terminal.out((f"{title}:", "bold"))
        for name, text in rows.items():
            terminal.out(f"  {name:{width}}  {text}")


def _save_for_replay(failure: PassFailure, options: Namespace) -> str:
    """Save the failed pass's input, with the command that runs the pass on it."""
    from chcc.ir.text import print_ir

    folder = options.dump_dir or tempfile.mkdtemp(prefix="chcc-")
    path = os.path.join(folder, "crash.chc")
    words = ["chcc", "--passes", failure.name]
    words += [f"--load-pass-plugin={plugin}" for plugin in options.load_pass_plugin]
    words += [f"--goal={goal}" for goal in options.goal]
    command = shlex.join([*words, path])
    write_output(path, print_ir(failure.module, [f"Replay: {command}"]), make_folder=True)
    return command
