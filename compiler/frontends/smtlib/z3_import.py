"""Clauses from Z3's Python objects."""

from collections.abc import Iterable
from typing import Any

from chcc.frontends.program import Program
from chcc.frontends.smtlib.lowering import lower
from chcc.ir.diagnostics import CompileError

FILE = "<z3>"


def from_z3(assertions: Any, variables: Iterable[Any] = (), queries: Iterable[Any] = ()) -> Program:
    """Lower Horn clauses, given as formulas, a `z3.Solver` or a `z3.Fixedpoint`.

    The constants in `variables` are universally quantified in each formula. Each of the
    `queries`, a formula or a relation, is claimed to be underivable.
    """
    import z3

    if isinstance(assertions, z3.Fixedpoint):
        assertions = [*assertions.get_rules(), *assertions.get_assertions()]
    elif isinstance(assertions, z3.Solver):
        assertions = assertions.assertions()
    formulas = [assertions] if z3.is_expr(assertions) else list(assertions)
    bound = list(variables)
    for query in queries:
        if z3.is_func_decl(query):
            args = [z3.FreshConst(query.domain(n), "x") for n in range(query.arity())]
            query = z3.Exists(args, query(*args)) if args else query()
        formulas.append(z3.Not(query) if z3.is_bool(query) else query)
    if not formulas or not all(map(z3.is_bool, formulas)):
        raise CompileError("usage", "expected one or more Z3 formulas")
    if any(formula.ctx != formulas[0].ctx for formula in formulas + bound):
        raise CompileError("usage", "the Z3 formulas belong to different contexts")
    if not all(z3.is_const(v) and v.decl().kind() == z3.Z3_OP_UNINTERPRETED for v in bound):
        raise CompileError("usage", "each variable must be a Z3 constant")
    printer = z3.SimpleSolver(ctx=formulas[0].ctx)
    printer.add([z3.ForAll(bound, formula) if bound else formula for formula in formulas])
    return lower(f"(set-logic HORN){printer.sexpr()}", FILE)
