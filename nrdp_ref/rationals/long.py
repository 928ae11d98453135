"""Python's division and gcd take quadratic time. Long integers are handed to GMP, if gmpy2 is installed."""

from __future__ import annotations

import math
import numbers
from collections.abc import Collection
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any, NamedTuple, cast

from nrdp_ref.errors import optional

LONG_BITS = 2**16
"""About 20,000 digits. Up to this length, Python takes milliseconds and gmpy2 is not loaded."""


@cache
def gmp() -> Any:
    return optional("gmpy2", "gmpy2", "long numbers take several times as long")


def accelerated(value: int) -> int:
    """The same number, in GMP's type if it is long. Any arithmetic with it then stays in that type."""
    return cast(int, gmp().mpz(value)) if value.bit_length() > LONG_BITS and gmp() else value


@lru_cache(maxsize=64)
def power_of_ten(exponent: int) -> int:
    if exponent < 1_000:
        return int(10**exponent)
    root = accelerated(power_of_ten(exponent // 2))
    return root * root * (10 if exponent % 2 else 1)


def gcd(*values: int) -> int:
    return (gmp().gcd if _are_long(values) else math.gcd)(*values)


def lcm(*values: int) -> int:
    return (gmp().lcm if _are_long(values) else math.lcm)(*values)


def _are_long(values: tuple[int, ...]) -> bool:
    return sum([value.bit_length() for value in values]) > LONG_BITS and bool(gmp())


def fraction(numerator: int, denominator: int, long_bits: int | None = None) -> Fraction:
    """A `Fraction` of plain `int`s, from integers of either type."""
    if denominator.bit_length() <= (long_bits or LONG_BITS) or not gmp():
        return Fraction(int(numerator), int(denominator))
    reduced = gmp().mpq(numerator, denominator)
    return from_lowest_terms(int(reduced.numerator), int(reduced.denominator))


def quotient(dividend: Fraction, divisor: Fraction) -> Fraction:
    top, bottom = accelerated(dividend.numerator), accelerated(dividend.denominator)
    return fraction(top * divisor.denominator, bottom * divisor.numerator)


def common_unit(values: Collection[Fraction]) -> Fraction:
    """The largest number of which all are integer multiples, or 0 if all are 0."""
    return fraction(
        gcd(*(value.numerator for value in values)), lcm(*(value.denominator for value in values))
    )


@numbers.Rational.register
class _LowestTerms(NamedTuple):
    numerator: int
    denominator: int


def from_lowest_terms(numerator: int, denominator: int) -> Fraction:
    """Build a `Fraction` from coprime integers, without the gcd that dominates for long ones."""
    if denominator <= 0:
        return Fraction(numerator, denominator)
    # A Rational promises lowest terms, so Fraction copies it without reducing it.
    return Fraction(cast(Fraction, _LowestTerms(numerator, denominator)))
