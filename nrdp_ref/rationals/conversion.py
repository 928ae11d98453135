"""Any library's number as a `Fraction` of plain `int`s."""

from __future__ import annotations

import numbers
from decimal import Decimal
from fractions import Fraction
from math import inf
from typing import Any, Literal

from nrdp_ref.errors import InputError
from nrdp_ref.rationals.formatting import quote
from nrdp_ref.rationals.long import fraction
from nrdp_ref.rationals.parsing import MAX_EXPONENT, parse_number

Floats = Literal["exact", "decimal"]
BoundKind = Literal["lower", "upper"]

ZERO, ONE = Fraction(0), Fraction(1)

SMALL_INTEGERS = {value: Fraction(value) for value in range(-128, 129)}
_INFINITIES = ("inf", "infinity", "oo")


def require_floats_option(floats: object) -> None:
    if floats not in ("exact", "decimal"):
        raise InputError(f'floats must be "exact" or "decimal", not {quote(floats)}')


def to_fraction(value: Any, floats: Floats = "exact") -> Fraction:
    """Convert any finite number to a `Fraction` of plain `int`s.

    A float means its binary value, or under `floats="decimal"` the decimal that it prints as.
    """
    if type(value) is int:
        return SMALL_INTEGERS[value] if -128 <= value <= 128 else Fraction(value)
    if type(value) is Fraction:
        top, bottom = value.as_integer_ratio()
        if type(top) is int and type(bottom) is int and bottom > 0:
            return value
    if isinstance(value, str | Decimal):
        return parse_number(str(value))
    if isinstance(value, numbers.Rational):
        return _quotient(value.numerator, value.denominator)
    if hasattr(value, "_mpf_") or hasattr(value, "as_integer_ratio"):
        return _decimal_value(value) if floats == "decimal" else _binary_value(value)
    if getattr(value, "shape", None) == ():
        return to_fraction(value.item(), floats)
    raise InputError(f"{quote(value)} is not a real number; give an int, a Fraction, a float or a string")


def _quotient(numerator: Any, denominator: Any) -> Fraction:
    top, bottom = int(numerator), int(denominator)
    if not bottom or (top, bottom) != (numerator, denominator):
        raise InputError(
            f"{quote(numerator)} over {quote(denominator)} is not a rational number; "
            "give two whole numbers, the second not 0"
        )
    return fraction(top, bottom)


def _decimal_value(value: Any) -> Fraction:
    # Multiple-precision types do not print a double in its shortest form.
    holds_a_double = hasattr(value, "_mpf_") and _binary_value(value) == float(value)
    return parse_number(str(float(value) if holds_a_double else value))


def _binary_value(value: Any) -> Fraction:
    if value != value or value in (inf, -inf):
        raise InputError(f"{value} is not a finite number; only a bound may be infinite")
    if not hasattr(value, "_mpf_"):
        return _quotient(*value.as_integer_ratio())
    negative, mantissa, exponent, bits = map(int, value._mpf_)
    if mantissa and abs(exponent + bits) > 4 * MAX_EXPONENT:
        raise InputError(
            f"the exponent of {quote(value)} is past the limit of {MAX_EXPONENT:,}; rescale the model"
        )
    return (-mantissa if negative else mantissa) * Fraction(2) ** exponent if mantissa else ZERO


def nearest_float(value: Fraction | float) -> float:
    try:
        return float(value)
    except OverflowError:
        return inf if value > 0 else -inf


def to_bound(value: Any, which: BoundKind, floats: Floats = "exact") -> Fraction | None:
    """Convert a bound. `None` and the matching infinity both give `None`."""
    if value is None:
        return None
    try:
        return to_fraction(value, floats)
    except InputError:
        text = str(value).strip().lower().replace("−", "-")
        if text.lstrip("+-") not in _INFINITIES:
            raise
    if text.startswith("-") != (which == "lower"):
        raise InputError(f"{text} cannot be the {which} bound; use None for no limit")
    return None
