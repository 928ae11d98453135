"""Floating point of any precision: MPFR's through gmpy2, or else the standard library's decimals."""

from __future__ import annotations

import decimal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from nrdp_ref.rationals.long import gmp

Multiprecision = Any
Number = Callable[[float], Multiprecision]

# Up to this length, an operation costs little more than the interpreter's step.
FIRST_BITS = 512
MAX_BITS = 16_384


@contextmanager
def multiprecision(bits: int) -> Iterator[Number]:
    """The number type. Its operations round to `bits` inside the block, in this thread only."""
    if gmpy2 := gmp():
        with gmpy2.context(precision=bits):
            yield gmpy2.mpfr
    else:
        digits = bits * 3 // 10 + 1
        context = decimal.Context(
            digits, decimal.ROUND_HALF_EVEN, decimal.MIN_EMIN, decimal.MAX_EMAX, traps=[]
        )
        with decimal.localcontext(context):
            yield context.create_decimal
