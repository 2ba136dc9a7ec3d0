"""Conjectures: what a search believes, written in the IR until a pass has the kernel check it.

    lemma "keep_abs?": false :- keep_abs(P, B), {not B}.  [keep_abs]     an invariant
    lemma "bounded?": false :- keep(P, L, M), below(P, M, B), {not B}.  [bounded]     a goal

Each is a lemma that belongs to no goal, tagged with the statement that it is about.
"""

from collections.abc import Mapping
from dataclasses import replace

from chcc.ir.module import Clause, Module, Statement


def conjecture(about: str, clause: Clause) -> Clause:
    """The clause, tagged. One that is so already stays the same object, and is verified once."""
    is_tagged = (clause.goal, clause.label, clause.statement) == (None, None, about)
    return clause if is_tagged else replace(clause, goal=None, label=None, statement=about)


def with_conjectures(module: Module, conjectures: Mapping[str, Clause]) -> Module:
    statements = {statement.name: statement for statement in module.statements}
    axioms = {axiom.name for axiom in module.axioms}
    for about, clause in conjectures.items():
        name = about
        while name in statements or name in axioms:
            name += "?"
        statements[name] = Statement(name, conjecture(about, clause))
    return replace(module, statements=tuple(statements.values()))


def split_conjectures(dump: Module) -> tuple[Module, dict[str, Clause]]:
    """The dump without its conjectures, and those by the statement that they are about."""
    members = {name for slice_ in dump.slices for name in slice_.members}
    used = members.union(clause.statement or "" for clause in dump.clauses)
    conjectures, statements = {}, []
    for statement in dump.statements:
        clause = statement.clause
        if clause.head or clause.goal or statement.name in used or clause.statement not in members:
            statements.append(statement)
        else:
            conjectures[clause.statement] = clause
    return replace(dump, statements=tuple(statements)), conjectures
