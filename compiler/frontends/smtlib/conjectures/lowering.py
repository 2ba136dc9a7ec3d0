"""Lowers a script to a goal that holds if and only if the script is unsatisfiable.

The assertions that are left once functions are defined are of two kinds. Those about all values
are axioms. The others together say that there is a counterexample, and the goal denies that.
From here on, a goal or an axiom is the formula that it denies.
"""

from collections.abc import Sequence
from dataclasses import replace

from chcc.frontends.program import Program
from chcc.frontends.smtlib.conjectures import closures, equations
from chcc.frontends.smtlib.conjectures.assembly import Assembler, Denials
from chcc.frontends.smtlib.conjectures.quantifiers import Domains, Skolemizer, bound_sorts, opened
from chcc.frontends.smtlib.conjectures.script import ConjectureScript
from chcc.frontends.smtlib.conjectures.theory import (
    Formula,
    Theory,
    rewritten,
    variable,
    variables_in,
)
from chcc.frontends.smtlib.expressions import LITERAL, Expr, literal, postorder
from chcc.frontends.smtlib.reader import Form
from chcc.ir.sorts import BOOL


def lower_conjectures(commands: Form) -> Program:
    script = ConjectureScript()
    assertions, conjectures = script.claims(commands)
    theory = script.theory
    for sort, form in theory.signature.arrays.items():
        if theory.abstract_parts([sort]):  # which arrays are equal depends on that sort's size
            message = "arrays over a declared sort, a sort parameter or functions are not supported"
            raise form.error("unsupported", message)
    goals, axioms = _sort_out(theory, assertions, conjectures, commands[-1])
    domains = _domains(theory, goals, axioms)
    ranges = _ranges(theory, domains, [*goals, *axioms])
    goals, axioms = (
        rewritten(formulas, lambda term: opened(theory, domains.confined(term)))
        for formulas in (goals, axioms)
    )
    ranged_over = [each.sort for axiom in axioms for each in variables_in(axiom.term)]
    ranged_over += bound_sorts([*(goal.term for goal in goals), *theory.bodies()])
    general = theory.abstract_parts(ranged_over)

    skolemizer = Skolemizer(theory)
    theory.rewrite_bodies(lambda body: skolemizer.term(domains.confined(body)))
    goals, axioms = (rewritten(formulas, skolemizer.term) for formulas in (goals, axioms))
    # What an axiom says of all closures would not reach the copies that are made for some.
    is_plain = all(len(theory.signature.datatypes[sort].constructors) == 1 for sort in general)
    specializes = is_plain and not skolemizer.witnesses
    if specializes:
        specializer = closures.Specializer(theory)
        goals, axioms = (rewritten(formulas, specializer.term) for formulas in (goals, axioms))
    roots = [formula.term for formula in (*goals, *axioms, *ranges)]
    assembler = Assembler(theory, roots)
    if specializes:
        closures.drop_unused_closures(theory, roots)
    denials = Denials(goals, axioms, ranges, skolemizer.witnesses)
    program = assembler.program(denials, domains, any(map(theory.is_function_sort, general)))
    return replace(program, warnings=(*script.warnings, *program.warnings))


def _sort_out(
    theory: Theory, assertions: list[Formula], conjectures: list[Formula], last: Form
) -> tuple[list[Formula], list[Formula]]:
    """Define the functions, and return the goals and the axioms."""
    assertions = [part for each in assertions for part in equations.conjuncts(theory, each)]
    assertions, conjectures = closures.with_constructors(theory, assertions, conjectures)
    constants = _free_constants(theory, assertions)

    def with_variables(term: Expr) -> Expr:
        values = {node: constants[node.op] for node in postorder([term]) if node.op in constants}
        return theory.substituted(term, values)

    rest = equations.define(theory, rewritten(assertions, with_variables))
    facts = [formula for formula in rest if not _is_general(formula.term)]

    def with_facts(denial: Expr) -> Expr:
        body = theory.conjunction([*(fact.term for fact in facts), denial], denial.form)
        used = [each for each in variables_in(body) if each in constants.values()]
        return theory.node("exists", [*used, body], BOOL, denial.form) if used else body

    denials = rewritten(conjectures, lambda term: theory.negation(with_variables(term)))
    if not denials:
        named = (
            [fact for fact in facts if fact.label] or facts or [Formula(literal(True, last), last)]
        )
        denials = [replace(named[-1], term=literal(True, last))]
    axioms = [formula for formula in rest if _is_general(formula.term)]
    return rewritten(denials, with_facts), rewritten(axioms, theory.negation)


def _is_general(term: Expr) -> bool:
    return term.op == "forall" or (term.op == "not" and term.args[0].op == "exists")


def _free_constants(theory: Theory, assertions: Sequence[Formula]) -> dict[str, Expr]:
    """A variable for each constant that no definition or axiom mentions, to induct on."""
    general = [formula.term for formula in assertions if _is_general(formula.term)]
    fixed = theory.callees([*general, *theory.bodies()])
    return {
        function.op: variable(function.symbol, function.sort, function.form)
        for function in theory.functions.values()
        if not function.parameters and function.body is None and function.name not in fixed
    }


def _domains(theory: Theory, goals: list[Formula], axioms: list[Formula]) -> Domains:
    """Of the abstract sorts whose size the script might bound.

    It takes a quantifier and a comparison to do so: else a model can gain copies of a value.
    """
    inner = [*(opened(theory, goal.term) for goal in goals), *theory.bodies()]
    general = [*(axiom.term for axiom in axioms), *(term for term in inner if term.logical)]
    used = [function.body for function in theory.reached(general) if function.body]
    comparisons = closures.compared(theory, general + used)
    return Domains(
        theory, [s for s in theory.abstract_parts(bound_sorts(general)) if s in comparisons]
    )


def _ranges(theory: Theory, domains: Domains, formulas: list[Formula]) -> list[Formula]:
    """For each unknown function into such a sort, the denial that its results are real."""
    unknown = [f for f in theory.reached(each.term for each in formulas) if f.body is None]
    tests = ((f, domains.holds(theory.call(f, f.parameters, f.form))) for f in unknown)
    return [
        Formula(theory.negation(test), function.form, f"{function.name}.range")
        for function, test in tests
        if test.op != LITERAL
    ]
