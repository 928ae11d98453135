"""The number types: Python's own, or GMP's for speed. The results are the same."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from nrdp_ref.rationals import long

# An answer has many numbers to reduce, so from this length on GMP is worth its import.
_LONG_BITS = 2_000


class Arithmetic(NamedTuple):
    integer: Callable[[int], int]
    rational: Callable[[int], Fraction]
    gcd: Callable[..., int]
    lcm: Callable[..., int]
    prime: int
    """The modulus for lifting: so long that a product costs about one step of the interpreter."""


STANDARD = Arithmetic(int, Fraction, math.gcd, math.lcm, 2**521 - 1)


@cache
def fastest() -> Arithmetic:
    if not (gmpy2 := long.gmp()):
        return STANDARD
    return Arithmetic(gmpy2.mpz, gmpy2.mpq, gmpy2.gcd, gmpy2.lcm, gmpy2.mpz(2**1279 - 1))


def fraction(numerator: int, denominator: int) -> Fraction:
    """A `Fraction` of plain `int`s from integers of either type."""
    return long.fraction(numerator, denominator, _LONG_BITS)
