"""Prolog's integer functions, in terms of the IR's Euclidean division."""

from functools import reduce

from chcc.ir.terms import Lit, Term, div, ite, le, lit, lt, mod, mul, neg

# Prolog has no value for these when the divisor is zero.
DIVISIONS = ("//", "rem", "div", "mod")
# These use an operand more than once, so nesting them would multiply a term's size.
COPYING = (*DIVISIONS, "^", "abs", "sign", "min", "max")

_ZERO = lit(0)


def function(name: str, args: list[Term]) -> Term:
    match name, args:
        case "integer", [x]:
            return x
        case "-", [x]:
            return neg(x)
        case "*", [x, y]:
            return mul(x, y)
        case "^", [x, Lit(exponent)]:
            return reduce(mul, [x] * exponent)
        case "abs", [x]:
            return ite(le(_ZERO, x), x, neg(x))
        case "sign", [x]:
            return ite(lt(_ZERO, x), lit(1), ite(lt(x, _ZERO), lit(-1), _ZERO))
        case "min", [x, y]:
            return ite(le(x, y), x, y)
        case "max", [x, y]:
            return ite(le(y, x), x, y)
        case "//", [x, y]:  # rounds toward zero
            return ite(le(_ZERO, x), div(x, y), neg(div(neg(x), y)))
        case "rem", [x, y]:  # has the sign of the dividend
            return ite(le(_ZERO, x), mod(x, y), neg(mod(neg(x), y)))
        case "div", [x, y]:  # rounds down
            return ite(lt(_ZERO, y), div(x, y), div(neg(x), neg(y)))
        case "mod", [x, y]:  # has the sign of the divisor
            return ite(lt(_ZERO, y), mod(x, y), neg(mod(neg(x), y)))
        case "euclidean div", [x, y]:
            return div(x, y)
        case "euclidean mod", [x, y]:
            return mod(x, y)
    raise AssertionError(f"no function {name}/{len(args)}")
