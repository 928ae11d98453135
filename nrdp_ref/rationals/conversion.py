"""Converts any library's number to a `Fraction` of plain `int`s."""

from __future__ import annotations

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
    if isinstance(value, Fraction) or hasattr(getattr(value, "numerator", None), "__index__"):
        return _quotient(value.numerator, value.denominator)
    if hasattr(value, "_mpq_"):
        return _quotient(*value._mpq_)
    if hasattr(value, "_mpi_") or (hasattr(value, "_mpf_") and hasattr(value, "rad")):
        return _as_read(_only_point(value), floats)
    if hasattr(value, "_mpf_") or hasattr(value, "as_integer_ratio"):
        return _decimal_value(value) if floats == "decimal" else _binary_value(value)
    # A masked NumPy scalar has an `item()` too, but its value is meaningless.
    if getattr(value, "shape", None) == () and hasattr(value, "item") and not getattr(value, "mask", False):
        return to_fraction(value.item(), floats)
    raise InputError(f"{quote(value)} {_why_not_rational(value)}")


def _why_not_rational(value: object) -> str:
    """The attributes are SymPy's, and each is `True`, `False` or `None` (unknown)."""
    if getattr(value, "is_number", None) is not True or getattr(value, "is_real", None) is not True:
        return "is not a real number; give an int, a Fraction, a float or a string"
    if getattr(value, "is_rational", None) is False:
        return "is irrational, and the data must be rational; give an approximation, such as its evalf(30)"
    return "is not written as a rational number; simplify it, or give an approximation, such as its evalf(30)"


def _only_point(interval: Any) -> Fraction:
    """The value of an mpmath interval or a FLINT ball, which must have zero width."""
    if hasattr(interval, "_mpi_"):
        point, upper = (_dyadic(end, interval) for end in interval._mpi_)
        is_one_point = point == upper
    elif interval.is_finite():
        point, is_one_point = _dyadic(interval._mpf_, interval), interval.is_exact()
    else:
        raise _not_finite(interval)
    if not is_one_point:
        raise InputError(
            f"{quote(interval)} is an interval, not one number; give its midpoint or one of its ends"
        )
    return point


def _quotient(numerator: Any, denominator: Any) -> Fraction:
    top, bottom = int(numerator), int(denominator)
    if not bottom or (top, bottom) != (numerator, denominator):
        raise InputError(
            f"{quote(numerator)} over {quote(denominator)} is not a rational number; "
            "give two integers, the second not 0"
        )
    return fraction(top, bottom)


def _decimal_value(value: Any) -> Fraction:
    if hasattr(value, "_mpf_") or hasattr(value, "man_exp"):
        # Multiprecision types do not print a double in its shortest form, and FLINT's prints too few digits.
        binary = _binary_value(value)
        if binary == nearest_float(binary) or not hasattr(value, "_mpf_"):
            return _as_read(binary, "decimal")
    return parse_number(str(value))


def _as_read(binary: Fraction, floats: Floats) -> Fraction:
    """Under `floats="decimal"`, a value equal to a double is read as that double's shortest decimal."""
    if floats == "decimal" and binary == (double := nearest_float(binary)):
        return parse_number(str(double))
    return binary


def _binary_value(value: Any) -> Fraction:
    if value != value or value in (inf, -inf):
        raise _not_finite(value)
    if hasattr(value, "_mpf_"):
        return _dyadic(value._mpf_, value)
    try:
        ratio = value.as_integer_ratio()
    except ValueError:
        # `value != value` does not detect FLINT's NaN.
        raise _not_finite(value) from None
    return _quotient(*ratio)


def _dyadic(parts: Any, value: object) -> Fraction:
    """A number in mpmath's raw form, where a negative count of bits marks an infinity or a NaN."""
    negative, mantissa, exponent, bits = map(int, parts)
    if bits < 0:
        raise _not_finite(value)
    if mantissa and abs(exponent + bits) > 4 * MAX_EXPONENT:
        raise InputError(
            f"the exponent of {quote(value)} is past the limit of {MAX_EXPONENT:,}; rescale the model"
        )
    return (-mantissa if negative else mantissa) * Fraction(2) ** exponent if mantissa else ZERO


def _not_finite(value: object) -> InputError:
    return InputError(f"{value} is not a finite number; only a bound may be infinite")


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
