"""Prints procedures, for people to read. Nothing reads this text back."""

from collections.abc import Iterable, Iterator

from chcc.ir.procedures import Assume, Block, Check, Code, Instruction, Invoke, Let, Procedure
from chcc.ir.terms import TRUE, Term, Var
from chcc.ir.text.printer import print_term


def print_code(code: Code) -> str:
    return "\n".join("".join(f"{line}\n" for line in _procedure(p)) for p in code.procedures)


def _procedure(procedure: Procedure) -> Iterator[str]:
    kind = "relation" if procedure.relation else "procedure"
    signature = f"({_declared(procedure.parameters)}) -> ({_declared(procedure.results)})"
    yield f"{'unknown ' * (procedure.values is None)}{kind} {procedure.name}{signature}"
    if procedure.bound:
        yield f"  for all {_declared(procedure.bound)}"
    if procedure.applies:
        yield "  applies probed lambdas"
    if procedure.measure:
        yield f"  decreases {_terms(procedure.measure)}"
    yield from _block(procedure.context, "before: ")
    yield from _block(procedure.requires)
    if procedure.precondition != TRUE:
        yield f"  requires {print_term(procedure.precondition)}"
    yield from _block(procedure.body)
    if procedure.values is not None:
        yield f"  returns {_terms(procedure.values)}"
    yield from _block(procedure.ensures)


def _block(block: Block, prefix: str = "") -> Iterator[str]:
    for each in block:
        guard = (
            "" if isinstance(each, Let) or each.guard == TRUE else f"if {print_term(each.guard)}: "
        )
        yield f"  {prefix}{guard}{_instruction(each)}"


def _instruction(instruction: Instruction) -> str:
    match instruction:
        case Let(variable, term):
            return f"{print_term(variable)} = {print_term(term)}"
        case Invoke(_, procedure, args, results, role):
            remark = "" if role == "value" else f"  % for a {role}"
            return f"{_terms(results) or '()'} = {procedure}({_terms(args)}){remark}"
        case Check(_, condition, goal):
            return f"check {print_term(condition)}  % {goal}"
        case Assume(_, condition, needs):
            return f"assume {print_term(condition)}" + (
                f"  % by {', '.join(needs)}" if needs else ""
            )


def _terms(terms: Iterable[Term]) -> str:
    return ", ".join(map(print_term, terms))


def _declared(variables: Iterable[Var]) -> str:
    return ", ".join(f"{print_term(each)}: {each.sort.name}" for each in variables)
