"""Formats exact numbers of any length."""

from __future__ import annotations

from decimal import (
    MAX_EMAX,
    MAX_PREC,
    MIN_EMIN,
    ROUND_CEILING,
    ROUND_FLOOR,
    ROUND_HALF_EVEN,
    Context,
    Decimal,
)
from fractions import Fraction
from functools import lru_cache
from math import floor, log10
from typing import Literal

from nrdp_ref.rationals.long import accelerated, power_of_ten

Direction = Literal[-1, 0, 1]
"""Down, to the nearest, or up."""

_MODES = {-1: ROUND_FLOOR, 0: ROUND_HALF_EVEN, 1: ROUND_CEILING}
# The lowest value to which a program can set Python's limit on int-string conversion.
ALWAYS_CONVERTIBLE_DIGITS = 640
_SHORT_BITS = 3 * ALWAYS_CONVERTIBLE_DIGITS
_EXACT = Context(prec=MAX_PREC, Emin=MIN_EMIN, Emax=MAX_EMAX)


def format_integer(value: int) -> str:
    """All digits of an integer, however many: `str` refuses more than 4,300."""
    if value.bit_length() < _SHORT_BITS:
        return str(value)
    return str(_to_decimal(value) if type(fast := accelerated(value)) is int else fast)


def _to_decimal(value: int) -> Decimal:
    """Divide and conquer: `Decimal(value)` takes quadratic time, but `Decimal` multiplies fast."""
    if value.bit_length() < _SHORT_BITS:
        return Decimal(value)
    half = 1 << (value.bit_length() - 1).bit_length() - 1
    return _EXACT.fma(_to_decimal(value >> half), _power_of_two(half), _to_decimal(value & (1 << half) - 1))


@lru_cache(maxsize=16)
def _power_of_two(exponent: int) -> Decimal:
    return _EXACT.power(2, exponent)


def format_fraction(value: Fraction) -> str:
    """The exact value, as `3` or `-1/3`."""
    top = format_integer(value.numerator)
    return top if value.denominator == 1 else f"{top}/{format_integer(value.denominator)}"


def rounded_in(context: Context, value: Fraction) -> Decimal:
    top, bottom = value.as_integer_ratio()
    if max(top.bit_length(), bottom.bit_length()) < _SHORT_BITS:
        return context.divide(top, bottom)
    # Guard digits, and a sticky digit for a nonzero remainder, make this round as the exact value does.
    shift = context.prec + 3 - floor((top.bit_length() - bottom.bit_length()) * log10(2))
    top, bottom = top * power_of_ten(max(shift, 0)), bottom * power_of_ten(max(-shift, 0))
    digits, remainder = divmod(accelerated(abs(top)), bottom)
    rounding = _to_decimal(int(10 * digits + bool(remainder)) * (-1 if top < 0 else 1))
    return context.plus(rounding.scaleb(-shift - 1, _EXACT))


def to_decimal(value: Fraction, direction: Direction, digits: int) -> Fraction:
    context = Context(prec=digits, rounding=_MODES[direction], Emin=MIN_EMIN, Emax=MAX_EMAX)
    return Fraction(rounded_in(context, value))


def format_decimal(value: Fraction, digits: int = 10) -> str:
    """The value correctly rounded to `digits` significant digits."""
    context = Context(prec=digits, Emin=MIN_EMIN, Emax=MAX_EMAX)
    rounded = rounded_in(context, value).normalize(context)
    return format(rounded, "f" if -5 <= rounded.adjusted() < digits else "e")


def abbreviate(value: Fraction, width: int = 60) -> str:
    """The exact value if it fits in `width` characters, and otherwise with the middle digits left out."""
    text = format_fraction(value)
    if len(text) <= width:
        return text
    return "/".join(
        part if len(part) <= 26 else f"{part[:6]}...{part[-4:]} ({len(part.lstrip('-'))} digits)"
        for part in text.split("/")
    )


def quote(value: object) -> str:
    """A user's value, shortened to fit a one-line message."""
    text = abbreviate(Fraction(value)) if isinstance(value, int | Fraction) else repr(value)
    return text if len(text) <= 70 else f"{text[:60]}...{text[-5:]}"
