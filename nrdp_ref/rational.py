"""Exact numbers in and out. No value passes through a double."""

from __future__ import annotations

import copyreg
import numbers
import re
import sys
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from math import inf
from typing import Any, Literal, NamedTuple, cast

from nrdp_ref.errors import InputError

Floats = Literal["exact", "decimal"]
Side = Literal["lower", "upper"]

ZERO, ONE = Fraction(0), Fraction(1)
MAX_NUMBER_LENGTH = 100_000
MAX_EXPONENT = 10_000

_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eEdD]([+-]?)([0-9]+))?")
_SMALL_INTEGERS = {value: Fraction(value) for value in range(-128, 129)}
_INFINITIES = ("inf", "infinity", "oo")
# The lowest value to which a program can set Python's limit on int-string conversion.
_ALWAYS_CONVERTIBLE_DIGITS = 640

if sys.version_info < (3, 11):
    # Python 3.10 pickles a Fraction as text, which fails past 4,300 digits. This is what later versions do.
    copyreg.pickle(Fraction, lambda value: (Fraction, (value.numerator, value.denominator)))


def parse_number(text: str, max_length: int = MAX_NUMBER_LENGTH) -> Fraction:
    """Read `0.1`, `-2.5D1` or `1/3` as exactly what it says."""
    if len(text) > max_length:
        raise InputError(f"a number of {len(text):,} characters is past the limit of {max_length:,}")
    top, slash, bottom = text.replace("−", "-").partition("/")
    value = _parse_decimal(top.strip(), text)
    if not slash:
        return value
    divisor = _parse_decimal(bottom.strip(), text)
    if not divisor:
        raise InputError(f"{quote(text)} divides by zero")
    return value / divisor


def _parse_decimal(part: str, text: str) -> Fraction:
    match = _DECIMAL.fullmatch(part)
    if match is None:
        raise InputError(f"{quote(text)} is not a finite number; write one like 2, -0.5, 1e-3 or 1/3")
    sign, whole, decimals, exponent_sign, exponent = match.groups("")
    shift = -len(decimals)
    if exponent := exponent.lstrip("0"):
        if len(exponent) > len(str(MAX_EXPONENT)) or int(exponent) > MAX_EXPONENT:
            raise InputError(f"the exponent of {quote(text)} is past the limit of {MAX_EXPONENT:,}")
        shift += int(exponent_sign + exponent)
    digits = _parse_digits(whole + decimals)
    if sign == "-":
        digits = -digits
    return Fraction(digits * 10**shift) if shift >= 0 else Fraction(digits, 10**-shift)


def _parse_digits(digits: str) -> int:
    if len(digits) <= _ALWAYS_CONVERTIBLE_DIGITS:
        return int(digits)
    half = len(digits) // 2
    return _parse_digits(digits[:-half]) * int(10**half) + _parse_digits(digits[-half:])


def require_floats_option(floats: object) -> None:
    if floats not in ("exact", "decimal"):
        raise InputError(f'floats must be "exact" or "decimal", not {quote(floats)}')


def to_fraction(value: Any, floats: Floats = "exact") -> Fraction:
    """Convert any finite number to a `Fraction` of plain `int`s.

    A float means its binary value, or under `floats="decimal"` the decimal that it prints as.
    """
    if type(value) is int:
        return _SMALL_INTEGERS[value] if -128 <= value <= 128 else Fraction(value)
    if type(value) is Fraction and type(value.numerator) is int and type(value.denominator) is int:
        return value
    if isinstance(value, str | Decimal):
        return parse_number(str(value))
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if hasattr(value, "_mpf_") or hasattr(value, "as_integer_ratio"):
        return _decimal_value(value) if floats == "decimal" else _binary_value(value)
    if getattr(value, "shape", None) == ():
        return to_fraction(value.item(), floats)
    raise InputError(f"{quote(value)} is not a real number")


def _decimal_value(value: Any) -> Fraction:
    # Multiple-precision types do not print a double in its shortest form.
    holds_a_double = hasattr(value, "_mpf_") and _binary_value(value) == float(value)
    return parse_number(str(float(value) if holds_a_double else value))


def _binary_value(value: Any) -> Fraction:
    if value != value or value in (inf, -inf):
        raise InputError(f"{value} is not a finite number")
    if not hasattr(value, "_mpf_"):
        return Fraction(*map(int, value.as_integer_ratio()))
    negative, mantissa, exponent, bits = map(int, value._mpf_)
    if mantissa and abs(exponent + bits) > 4 * MAX_EXPONENT:
        raise InputError(f"the exponent of {quote(value)} is past the limit of {MAX_EXPONENT:,}")
    return (-mantissa if negative else mantissa) * Fraction(2) ** exponent if mantissa else ZERO


def to_side(value: Any, side: Side, floats: Floats = "exact") -> Fraction | None:
    """Convert a bound. `None` and the infinity on that side both give `None`."""
    if value is None:
        return None
    try:
        return to_fraction(value, floats)
    except InputError:
        text = str(value).strip().lower().replace("−", "-")
        if text.lstrip("+-") not in _INFINITIES:
            raise
    if text.startswith("-") != (side == "lower"):
        raise InputError(f"{text} cannot be the {side} side; use None for no limit")
    return None


@numbers.Rational.register
class _LowestTerms(NamedTuple):
    numerator: int
    denominator: int


def from_lowest_terms(numerator: int, denominator: int) -> Fraction:
    """Build a `Fraction` from coprime integers, without the gcd that dominates for long ones."""
    # A Rational promises lowest terms, so Fraction copies it as it stands.
    return Fraction(cast(Fraction, _LowestTerms(numerator, denominator)))


def format_integer(value: int) -> str:
    """All digits of an integer, however many: `str` refuses more than 4,300."""
    return str(value) if value.bit_length() < 3 * _ALWAYS_CONVERTIBLE_DIGITS else str(Decimal(value))


def format_fraction(value: Fraction) -> str:
    """The exact value, as `3` or `-1/3`."""
    top = format_integer(value.numerator)
    return top if value.denominator == 1 else f"{top}/{format_integer(value.denominator)}"


def format_decimal(value: Fraction, digits: int = 10) -> str:
    """The value correctly rounded to `digits` significant digits."""
    context = Context(prec=digits, Emin=MIN_EMIN, Emax=MAX_EMAX)
    rounded = context.divide(Decimal(value.numerator), Decimal(value.denominator)).normalize(context)
    return format(rounded, "f" if -5 <= rounded.adjusted() < digits else "e")


def abbreviate(value: Fraction, width: int = 60) -> str:
    """The exact value if it fits in `width` characters, and otherwise the ends of its two integers."""
    text = format_fraction(value)
    if len(text) <= width:
        return text
    return "/".join(
        part if len(part) <= 26 else f"{part[:6]}...{part[-4:]} ({len(part.lstrip('-'))} digits)"
        for part in text.split("/")
    )


def quote(value: object) -> str:
    """A user's value as it can stand in a one-line message."""
    text = abbreviate(Fraction(value)) if isinstance(value, int | Fraction) else repr(value)
    return text if len(text) <= 70 else f"{text[:60]}...{text[-5:]}"
