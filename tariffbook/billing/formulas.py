"""Working out an adjustment clause's formula. Only arithmetic is understood, and nothing is executed."""

import ast
import operator
from collections.abc import Callable, Mapping
from decimal import ROUND_HALF_DOWN, ROUND_HALF_UP, Decimal
from functools import lru_cache

from tariffbook.model.errors import Unanswerable
from tariffbook.model.provision import Formula

_OPERATIONS: dict[type[ast.operator], Callable[[Decimal, Decimal], Decimal]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_DEEPEST = 5


@lru_cache(maxsize=256)
def _tree(expression: str) -> ast.expr:
    return ast.parse(expression, mode="eval").body


def _names(expression: str) -> list[str]:
    nodes = [node for node in ast.walk(_tree(expression)) if isinstance(node, ast.Name)]
    return [node.id for node in sorted(nodes, key=lambda node: node.col_offset)]


@lru_cache(maxsize=256)
def variables(formula: Formula) -> tuple[str, ...]:
    """Every name in the formula and in its definitions."""
    expressions = [formula.expression, *(expression for _, expression in formula.definitions)]
    return tuple(dict.fromkeys(name for expression in expressions for name in _names(expression)))


def inputs_of(formula: Formula) -> list[str]:
    """The names that the sheet leaves to be supplied."""
    return [name for name in variables(formula) if name not in dict(formula.definitions)]


def constants(formula: Formula) -> set[Decimal]:
    expressions = [formula.expression, *(expression for _, expression in formula.definitions)]
    found = {
        _figure(expression, node)
        for expression in expressions
        for node in ast.walk(_tree(expression))
        if isinstance(node, ast.Constant)
    }
    return found | ({formula.step} if formula.step else set())


def compute(formula: Formula, given: Mapping[str, Decimal]) -> Decimal | None:
    """Dollars per unit, or None where an input is lacking. A given value wins over the sheet's definition."""
    definitions = dict(formula.definitions)

    def value(expression: str, node: ast.expr, depth: int) -> Decimal:
        match node:
            case ast.Constant():
                return _figure(expression, node)
            case ast.Name(id=name) if name in given or depth > _DEEPEST:
                return given[name]
            case ast.Name(id=name):
                return value(definitions[name], _tree(definitions[name]), depth + 1)
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return -value(expression, operand, depth)
            case ast.BinOp(left=left, op=sign, right=right) if type(sign) in _OPERATIONS:
                return _OPERATIONS[type(sign)](
                    value(expression, left, depth), value(expression, right, depth)
                )
        raise Unanswerable(f"The formula of {formula.code} is not plain arithmetic. Give --factor instead.")

    try:
        result = value(formula.expression, _tree(formula.expression), 0)
    except KeyError:
        return None
    except ArithmeticError:
        raise Unanswerable(
            f"{formula.code} = {formula.expression} divides by zero with these inputs. "
            "Check the --set figures."
        ) from None
    if formula.step:
        rounding = ROUND_HALF_DOWN if formula.half_down else ROUND_HALF_UP
        return (result / formula.step).to_integral_value(rounding) * formula.step
    return result


def _figure(expression: str, node: ast.expr) -> Decimal:
    """From the digits as printed, since the parser's own value is a float."""
    return Decimal(expression[node.col_offset : node.end_col_offset])
