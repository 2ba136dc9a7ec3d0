"""Precedence and associativity, in expressions with no parentheses."""

SYMBOLS = [
    "+",
    "-",
    "*",
    "/",
    "%",
    "++",
    "**",
    "+*",
    "*+",
    "->",
    "|",
    "^",
    "&",
    "|+|",
    "&&",
    "||",
    "<",
    "<=",
    ">>",
    "===",
    "=!=",
    "+++",
    "??",
    "~>",
    "plus",
    "and",
]
RIGHT = ["::", "+:", "*:", "<<:", "^:", "?:"]


def _chain(p, operand, symbols, least, most):
    text = operand
    for _ in p.times(least, most):
        gap = "\n  " if p.chance(0.1) else " "
        text += f" {p.choice(symbols)}{gap}{operand}"
    return text


def precedence(p):
    def number():
        return _chain(p, p.pick("<small>", "<small>", "-<digit>", "<Int>"), "+-*", 1, 2)

    def comparison():
        return p.pick(f"{number()} <cmp> {number()}", "!<Boolean>", "<Boolean> == <Int> < <Int>")

    p.query("Int", f"{number()} <div> <divisor> <op> {number()}", depth=0)
    p.query("Int", f"{number()} {p.pick('max', 'min')} {number()}", depth=0)
    logic = [f"{comparison()} {p.pick('&&', '||', '&&', '||', '&', '|', '^')}" for _ in range(2)]
    p.query("Boolean", " ".join([*logic, comparison()]), depth=0)
    p.query("Boolean", f"{number()} :: <Ints> ++ <Ints> == <Int> :: <Ints> ::: <Ints>", depth=0)


def user_operators(p):
    """Operators of a class, which are neither commutative nor associative."""
    name = p.type_name()
    symbols = p.some(SYMBOLS, 2, 4)
    # Scala rejects operators of one precedence that associate in both directions.
    rights = [each for each in RIGHT if p.risk() or not _has_peer(each, symbols)]
    symbols += p.some(rights, 0, 2)
    methods = [
        f"def {symbol} (that: {name}): {name} = {name}(n * {p.tag()} - that.n * 3)"
        for symbol in symbols
    ]
    prefix = p.pick("-", "!", "~")
    methods.append(f"def unary_{prefix} : {name} = {name}(n + {p.tag()})")
    methods.append(f"def apply(x: Int): {name} = {name}(n * 2 + x)")
    p.declare(p.layout.template(f"case class {name}(n: Int)", *methods))
    for _ in p.times(2, 3):
        operand = f"{p.maybe(prefix, 0.3)}{name}(<digit>){p.maybe('(1)', 0.2)}"
        p.query("Int", f"({_chain(p, operand, symbols, 2, 4)}).n")


def _has_peer(symbol, others):
    peers = next((group for group in ("+-", "*/%", "<>", "?~") if symbol[0] in group), symbol[0])
    return any(other[0] in peers for other in others)


FEATURES = precedence, user_operators
