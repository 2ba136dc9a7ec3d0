"""The commands that declare datatypes and sorts."""

from collections.abc import Mapping

from chcc.frontends.smtlib.reader import Form
from chcc.frontends.smtlib.signature import Alias, Applied, Family, Member, Shape, Signature


def define_sort(signature: Signature, command: Form) -> None:
    command.expect(len(command) == 4, "`(define-sort name (parameters) sort)`")
    local = sort_parameters(command.form(2, "sort parameters"))
    signature.declare_sort(command, 1, Alias(len(local), signature.shape(command, 3, local)))


def declare_datatype(signature: Signature, command: Form) -> None:
    command.expect(len(command) == 3, "`(declare-datatype name (constructors))`")
    body = command.form(2, "constructors")
    arity = len(body.form(1, "sort parameters")) if body[:1] == ["par"] else 0
    family = _family(signature, command, 1, arity)
    _body(signature, family, body)
    _instantiate(signature, [family], command)


def declare_datatypes(signature: Signature, command: Form) -> None:
    command.expect(len(command) == 3, "`(declare-datatypes (names) (bodies))`")
    heads = command.form(1, "the datatypes' names")
    bodies = command.form(2, "the datatypes").forms("a datatype")
    if heads and isinstance(heads[0], Form):
        command.expect(len(heads) == len(bodies), "one list of constructors for each datatype")
        families = []
        for head in heads.forms("a name and an arity"):
            head.expect(len(head) == 2, "`(name arity)`")
            families.append(_family(signature, head, 0, head.numeral(1)))
        for family, body in zip(families, bodies):
            _body(signature, family, body)
    else:  # before SMT-LIB 2.6: (declare-datatypes (T) ((List nil (cons (hd T) (tl List)))))
        local = sort_parameters(heads)
        families = [_family(signature, body, 0, len(local)) for body in bodies]
        local |= {f.symbol: Applied(f, tuple(range(len(heads)))) for f in families}
        for family, body in zip(families, bodies):
            _constructors(signature, family, body, 1, local)
    _instantiate(signature, families, command)


def refuse_heap(command: Form) -> None:
    message = (
        "the theory of heaps is not supported: state the heap as a datatype that holds "
        "its size and an `(Array Int Object)`, as CHC-COMP's tasks do"
    )
    raise command.error("unsupported", message, 0)


def sort_parameters(form: Form) -> dict[str, Shape]:
    local: dict[str, Shape] = {form.symbol(n, "a sort parameter"): n for n in range(len(form))}
    form.expect(len(local) == len(form), "distinct sort parameters")
    return local


def _family(signature: Signature, form: Form, index: int, arity: int) -> Family:
    family = Family(form.symbol(index, "a datatype's name"), arity)
    signature.declare_sort(form, index, family)
    return family


def _body(signature: Signature, family: Family, body: Form) -> None:
    local: dict[str, Shape] = {}
    if body[:1] == ["par"]:
        body.expect(len(body) == 3, "`(par (parameters) (constructors))`")
        local, body = sort_parameters(body.form(1, "sort parameters")), body.form(2, "constructors")
    body.expect(len(local) == family.arity, f"{family.arity} parameters for `{family.symbol}`")
    _constructors(signature, family, body, 0, local)


def _constructors(
    signature: Signature, family: Family, body: Form, start: int, local: Mapping[str, Shape]
) -> None:
    body.expect(len(body) > start, "at least one constructor")
    for index in range(start, len(body)):
        case, at = (body[index], 0) if isinstance(body[index], Form) else (body, index)
        symbol = case.symbol(at, "a constructor")
        case.expect(symbol != "||", "a constructor with a name")
        signature.declare(case, at, Member(family, symbol))
        fields = family.constructors[symbol] = []
        for position in range(0 if case is body else len(case) - 1):
            field = case.form(position + 1, "a selector and its sort")
            field.expect(len(field) == 2, "`(selector sort)`")
            signature.declare(field, 0, Member(family, symbol, position))
            fields.append((field[0], signature.shape(field, 1, local)))


def _instantiate(signature: Signature, families: list[Family], command: Form) -> None:
    for family in families:
        if not family.arity:
            signature.ground(Applied(family, ()), (), command)
