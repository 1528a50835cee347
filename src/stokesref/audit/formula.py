"""Statements of the paper as text that can be both shown and run.

A form is a list of lines. `name := expression` introduces a name; any other line is a chain of
comparisons such as `a = b = c` or `a >= b`. `^` is a power, `i` the imaginary unit and
`[a, b, c]` a vector. Vectors run along the last axis of an array, where a scalar field has
length one. All other names come from the evidence. Only the audit's own text is ever read.
"""

import ast
import operator
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

Facts = Mapping[str, Any]

# A strict inequality must hold by more than the noise of the evidence.
MARGIN = 1e-6

_OPERATORS: dict[type[ast.operator], Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}

_MATHEMATICS: Facts = {
    "i": 1j,
    "pi": np.pi,
    "sqrt": np.sqrt,
    "exp": np.exp,
    "sin": np.sin,
    "cos": np.cos,
    "arccos": np.arccos,
    "abs": np.abs,
    "sign": np.sign,
    "step": lambda x: np.heaviside(x, 0),
    "Re": np.real,
    "Im": np.imag,
    "conj": np.conj,
    "cross": np.cross,
    "dot": lambda a, b: np.sum(a * b, axis=-1, keepdims=True),
}


def parse(line: str) -> ast.expr:
    """The syntax tree of one line."""
    python = re.sub(r"(?<![:<>])=", "==", line).replace("^", "**")
    return ast.parse(f"({python})", mode="eval").body


def mismatch(form: Iterable[ast.expr], facts: Facts) -> float:
    """The largest relative amount by which a comparison of the form fails on the facts."""
    names = {**_MATHEMATICS, **facts}
    gaps: list[float] = []
    with np.errstate(all="ignore"):
        for line in form:
            match line:
                case ast.NamedExpr(target, value):
                    names[target.id] = _evaluate(value, names)
                case ast.Compare(first, relations, rest):
                    sides = [_evaluate(side, names) for side in (first, *rest)]
                    gaps += map(_gap, sides, relations, sides[1:])
                case _:
                    raise SyntaxError(f"not a statement: {ast.unparse(line)}")
    return max(gaps)


def _evaluate(node: ast.expr, names: Facts) -> Any:
    match node:
        case ast.Constant(int(number) | float(number)):
            return np.float64(number)
        case ast.Name(name):
            return names[name]
        case ast.UnaryOp(ast.USub(), operand):
            return -_evaluate(operand, names)
        case ast.BinOp(left, operation, right):
            return _OPERATORS[type(operation)](_evaluate(left, names), _evaluate(right, names))
        case ast.Call(ast.Name(name), arguments):
            return names[name](*(_evaluate(argument, names) for argument in arguments))
        case ast.List(items):
            components = [np.atleast_1d(_evaluate(item, names)) for item in items]
            return np.concatenate(np.broadcast_arrays(*components), axis=-1)
    raise SyntaxError(f"not a formula: {ast.unparse(node)}")


def _gap(left: Any, relation: ast.cmpop, right: Any) -> float:
    sizes = np.max(np.abs(left)), np.max(np.abs(right))
    # The evidence is in units that make its quantities of order one, so zero is judged against 1.
    scale = max(sizes) if min(sizes) > 0 else 1.0
    excess = np.asarray((left - right) / scale)
    if not np.all(np.isfinite(excess)):
        return 1.0
    match relation:
        case ast.Eq():
            return float(np.max(np.abs(excess)))
        case ast.GtE():
            return max(0.0, float(np.max(-excess.real)))
        case ast.LtE():
            return max(0.0, float(np.max(excess.real)))
        case ast.Gt():
            return 0.0 if np.all(excess > MARGIN) else 1.0
        case ast.Lt():
            return 0.0 if np.all(excess < -MARGIN) else 1.0
    raise SyntaxError(f"not a relation: {type(relation).__name__}")
