"""A Pyomo expression as exact linear terms. Pyomo's own collection of terms would round at every step."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise
from math import ceil, floor, inf
from typing import Any, NamedTuple

from pyomo.core.expr import numeric_expr as nodes
from pyomo.core.expr import relational_expr as relations

from nrdp_ref.errors import InputError, InputWarning
from nrdp_ref.rationals import ONE, ZERO, Floats, quote, to_fraction
from nrdp_ref.rationals.parsing import MAX_EXPONENT

Extended = Fraction | float
"""The only floats are the infinities, which a bound may be."""

_EXACT_FUNCTIONS: dict[str, Callable[[Fraction], Fraction | int]] = {"abs": abs, "ceil": ceil, "floor": floor}


class Linear(NamedTuple):
    """A constant, and nonzero coefficients by column number. The dict is shared, so it never changes."""

    constant: Extended
    terms: dict[int, Fraction]


class LinearReader:
    """Numbers the unfixed variables in order of appearance. Parameters and fixed variables are constants."""

    def __init__(self, floats: Floats) -> None:
        self.variables: list[Any] = []
        self._floats = floats
        self._columns: dict[int, int] = {}
        self._named: dict[int, Linear] = {}
        self._has_rounded = False

    def linear(self, expression: Any) -> Linear:
        # Expressions can nest past Python's recursion limit. Each node is visited before and after its
        # operands.
        pending: list[tuple[Any, int | None]] = [(expression, None)]
        values: list[Linear] = []
        while pending:
            node, arity = pending.pop()
            if arity is not None:
                first = len(values) - arity
                values[first:] = [self._combined(node, values[first:])]
            elif not hasattr(node, "is_expression_type"):
                values.append(self._number(node))
            elif not node.is_expression_type():
                values.append(self._leaf(node))
            elif id(node) in self._named:
                values.append(self._named[id(node)])
            else:
                operands = self._operands(node)
                pending += [(node, len(operands)), *((operand, None) for operand in reversed(operands))]
        return values[0]

    def constant(self, expression: Any) -> Extended:
        constant, terms = self.linear(expression)
        if terms:
            raise InputError(
                f"{_shown(expression)} must be constant, but has a variable that is not fixed; "
                "fix it, or write a constraint"
            )
        return constant

    def _number(self, value: Any) -> Linear:
        return Linear(float(value) if value in (inf, -inf) else to_fraction(value, self._floats), {})

    def _leaf(self, node: Any) -> Linear:
        if node.is_potentially_variable() and not (node.is_variable_type() and node.is_numeric_type()):
            raise InputError(
                f"{_shown(node)} is neither a number nor a numeric variable; use a Var or a Param"
            )
        if node.is_variable_type() and not node.fixed:
            if id(node) not in self._columns:
                self._columns[id(node)] = len(self.variables)
                self.variables.append(node)
            return Linear(ZERO, {self._columns[id(node)]: ONE})
        if (value := node(exception=False)) is None:
            raise InputError(
                f"{_shown(node)} {'is fixed, but ' * node.is_variable_type()}has no value; set its value"
            )
        return self._number(value)

    def _operands(self, node: Any) -> Sequence[Any]:
        if isinstance(node, nodes.Expr_ifExpression):
            condition, then, otherwise = node.args
            return [then if self.constant(condition) else otherwise]
        return list(node.args)

    def _combined(self, node: Any, operands: list[Linear]) -> Linear:
        if node.is_named_expression_type():
            return self._named.setdefault(id(node), operands[0])
        if isinstance(node, nodes.SumExpression | nodes.Expr_ifExpression):
            return _sum(operands)
        if isinstance(node, nodes.NegationExpression):
            return _scaled(operands[0], -ONE)
        if isinstance(node, nodes.ProductExpression) and not (operands[0].terms and operands[1].terms):
            factor, other = reversed(operands) if operands[0].terms else operands
            return _scaled(other, factor.constant)
        if isinstance(node, nodes.DivisionExpression) and not operands[1].terms:
            return _scaled(operands[0], _reciprocal(operands[1].constant, node))
        if isinstance(node, nodes.PowExpression) and operands[1] in ((0, {}), (1, {})):
            return operands[0] if operands[1].constant else Linear(ONE, {})
        if any(operand.terms for operand in operands):
            raise InputError(f"{_shown(node)} is not linear; NRDP solves linear and integer programs only")
        value = _exact_value(node, [operand.constant for operand in operands])
        return self._rounded(node) if value is None else Linear(value, {})

    def _rounded(self, node: Any) -> Linear:
        """Evaluate a constant in floating point, such as `sqrt(p)` of a mutable parameter."""
        try:
            value = node()
        except (ArithmeticError, ValueError) as error:
            raise InputError(f"{_shown(node)} has no value: {error}; change its arguments") from None
        if not self._has_rounded:
            self._has_rounded = True
            cause = f"{_shown(node)} is read as the float {value}, and similar terms are rounded too"
            warnings.warn(InputWarning(cause), stacklevel=1)
        return self._number(value)


def _sum(operands: Sequence[Linear]) -> Linear:
    total: Extended = ZERO
    terms: dict[int, Fraction] = {}
    for constant, entries in operands:
        if constant:
            total += constant
        for j, coefficient in entries.items():
            terms[j] = terms[j] + coefficient if j in terms else coefficient
    return Linear(_defined(total), {j: coefficient for j, coefficient in terms.items() if coefficient})


def _scaled(linear: Linear, factor: Extended) -> Linear:
    constant, terms = linear
    if not terms:
        return Linear(_defined(factor * constant), {})
    finite = to_fraction(factor)
    scaled = {j: finite * coefficient for j, coefficient in terms.items()} if finite else {}
    return Linear(_defined(finite * constant) if constant else ZERO, scaled)


def _defined(value: Extended) -> Extended:
    if value != value:
        raise InputError(
            "an infinity is multiplied by zero, or subtracted from another; use None for a missing bound"
        )
    return value


def _reciprocal(value: Extended, node: Any) -> Fraction:
    if not value:
        raise InputError(f"{_shown(node)} divides by zero; give the divisor another value")
    return ZERO if isinstance(value, float) else 1 / value


def _exact_value(node: Any, operands: Sequence[Extended]) -> Extended | None:
    """A function of constants. `None` if its value need not be rational."""
    if isinstance(node, nodes.MaxExpression | nodes.MinExpression):
        return max(operands) if isinstance(node, nodes.MaxExpression) else min(operands)
    if isinstance(node, relations.EqualityExpression):
        return Fraction(operands[0] == operands[1])
    if isinstance(node, relations.InequalityExpression | relations.RangedExpression):
        strict = node.strict if isinstance(node.strict, tuple) else (node.strict,)
        steps = zip(pairwise(operands), strict, strict=True)
        return Fraction(all(a < b if is_strict else a <= b for (a, b), is_strict in steps))
    match operands:
        case [Fraction() as argument] if isinstance(node, nodes.UnaryFunctionExpression):
            function = _EXACT_FUNCTIONS.get(node.getname())
            return None if function is None else Fraction(function(argument))
        case [Fraction() as base, Fraction() as exponent] if isinstance(node, nodes.PowExpression):
            if exponent.denominator == 1 and abs(exponent) <= MAX_EXPONENT:
                return (base if exponent > 0 else _reciprocal(base, node)) ** abs(exponent.numerator)
    return None


def _shown(node: Any) -> str:
    return quote(str(node))
