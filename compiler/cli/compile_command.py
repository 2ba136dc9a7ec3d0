"""The bare command: compile a file."""

import os
from argparse import Namespace
from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from chcc.cli.debugging import Debugger
from chcc.cli.entry import INTERNAL_ERROR
from chcc.cli.output import protect_input, write_output
from chcc.cli.plugins import load_plugin
from chcc.cli.terminal import Terminal
from chcc.compiling import compile, pass_table
from chcc.formats import BACKENDS
from chcc.frontends.program import Program
from chcc.inputs import language_of, load
from chcc.ir.diagnostics import Note
from chcc.machine import cores
from chcc.passes.kernel.smt_sessions import prepare_z3
from chcc.passes.manager import Pass, PassFailure, print_pipeline
from chcc.passes.pipelines import PIPELINES

_SMALL = 20_000  # characters of an input, on which starting solvers takes a good share of the time
_SOLVERS = 4  # that a compile starts


def run(options: Namespace, terminal: Terminal) -> int:
    own = [pass_ for plugin in options.load_pass_plugin for pass_ in load_plugin(plugin)]
    passes = pass_table(own)
    if options.list_passes:
        _list_passes(passes, terminal)
        return 0
    for output in (options.output, options.dump_html):
        protect_input(output, options.file)
    debugger = Debugger(options, passes, terminal, options.dump_dir)
    finish = partial(debugger.finish, page=options.dump_html, counters=options.stats)
    (source,) = terminal.sources([options.file], options, folders=False)
    source = replace(source, content=source.text())  # a pipe can be read only once
    pipeline = "list-elim" if options.pipeline is None else options.pipeline
    jobs = 1 if debugger.is_asked else options.jobs or cores()
    if jobs > 1 and pipeline == "list-elim" and len(source.content or "") < _SMALL:
        prepare_z3(_SOLVERS)
    try:
        debugger.show_phases(source)
        with terminal.working(f"reading {source.name}"):
            program = load(source)
            for warning in program.warnings:
                terminal.warning(warning)
            if options.emit == "procedures":  # they are the source's own: no pass touches them
                write_output(options.output, _procedures(program))
                return 0
            terminal.progress(f"compiling {source.name}")
            result = compile(
                program, pipeline, goals=options.goal, passes=own, observers=[debugger], jobs=jobs
            )
    except PassFailure as failure:
        terminal.internal_error(failure)
        terminal.err(f"Replay it with: {_save_for_replay(failure, options)}")
        finish(source)
        return INTERNAL_ERROR
    except KeyboardInterrupt:
        finish(source)
        raise
    debugger.start(program.module)  # in case that the pipeline is empty
    finish(source)
    for warning in result.warnings[len(program.warnings) :]:
        terminal.warning(warning)
    if result.datatypes_left and not debugger.prints_ir:  # printed dumps stay valid input
        terminal.warning(Note(result.datatypes_left))
    write_output(options.output, result.emit(options.emit or "smt2"))
    suggested = language_of(options.output)
    if options.emit is None and suggested in BACKENDS.keys() - {"smt2"}:
        message = f"{options.output} holds SMT-LIB: its suffix suggests `--emit {suggested}`"
        terminal.warning(Note(message))
    return 0


def _procedures(program: Program) -> str:
    from chcc.ir.text.procedures import print_code
    from chcc.trusted.conclusions import procedures_of

    return print_code(procedures_of(program, total=True))


def _list_passes(passes: Mapping[str, Pass], terminal: Terminal) -> None:
    from chcc.frontends.scala.dumps import phase_summaries

    sections = {
        "Passes": {name: pass_.summary for name, pass_ in passes.items()},
        "Pipelines": {
            name: print_pipeline(items) or "no pass" for name, items in PIPELINES.items()
        },
        "Phases of the Scala frontend": phase_summaries(),
    }
    width = max(len(name) for rows in sections.values() for name in rows)
    for title, rows in sections.items():
        terminal.out((f"{title}:", "bold"))
        for name, text in rows.items():
            terminal.out(f"  {name:{width}}  {text}")


def _save_for_replay(failure: PassFailure, options: Namespace) -> str:
    """Save the failed pass's input, with the command that runs the pass on it."""
    import shlex
    import tempfile

    from chcc.ir.text import print_ir

    folder = options.dump_dir or tempfile.mkdtemp(prefix="chcc-")
    path = os.path.join(folder, "crash.chc")
    words = ["chcc", "--passes", failure.name]
    words += [f"--load-pass-plugin={plugin}" for plugin in options.load_pass_plugin]
    words += [f"--goal={goal}" for goal in options.goal]
    command = shlex.join([*words, path])
    write_output(path, print_ir(failure.module, [f"Replay: {command}"]), make_folder=True)
    return command
