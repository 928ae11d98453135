"""GMP arithmetic for very long fractions, on which each `+` or `*` of `Fraction` takes quadratic time."""

from __future__ import annotations

import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from nrdp_ref.rationals import long


def accelerated(value: Fraction) -> Fraction:
    """The same number. If it is long, GMP does its arithmetic, and that of every long result."""
    bits = max(value.numerator.bit_length(), value.denominator.bit_length())
    return _LongFraction(value) if bits > long.LONG_BITS and long.gmp() else value


def _in_gmp(operation: Callable[..., Any], *, is_reflected: bool = False) -> Callable[..., Any]:
    def method(*operands: Any) -> Any:
        if is_reflected:
            operands = operands[::-1]
        if not all(isinstance(operand, int | Fraction) for operand in operands):
            return operation(*(Fraction(each) if isinstance(each, Fraction) else each for each in operands))
        # gmpy2 converts a plain Fraction without computing a gcd.
        result = operation(*(long.gmp().mpq(Fraction(operand)) for operand in operands))
        if isinstance(result, bool):
            return result
        return accelerated(long.from_lowest_terms(int(result.numerator), int(result.denominator)))

    return method


class _LongFraction(Fraction):
    __slots__ = ()

    __add__ = __radd__ = _in_gmp(operator.add)
    __mul__ = __rmul__ = _in_gmp(operator.mul)
    __sub__, __rsub__ = _in_gmp(operator.sub), _in_gmp(operator.sub, is_reflected=True)
    __truediv__, __rtruediv__ = _in_gmp(operator.truediv), _in_gmp(operator.truediv, is_reflected=True)
    __neg__, __abs__ = _in_gmp(operator.neg), _in_gmp(abs)
    __lt__, __le__ = _in_gmp(operator.lt), _in_gmp(operator.le)
    __gt__, __ge__ = _in_gmp(operator.gt), _in_gmp(operator.ge)

    def __floor__(self) -> int:
        return int(long.accelerated(self.numerator) // self.denominator)

    def __ceil__(self) -> int:
        return -int(long.accelerated(-self.numerator) // self.denominator)

    def __reduce__(self) -> tuple[type[Fraction], tuple[int, int]]:
        return Fraction, self.as_integer_ratio()
