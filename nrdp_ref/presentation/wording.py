"""Numbers as a person reads them, and as JSON holds them."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction

from nrdp_ref.rationals import format_decimal, format_fraction


def number(value: Fraction, digits: int = 10) -> str:
    """The value exactly if that is short, and otherwise rounded and marked with a tilde."""
    return _exactly(value, max(digits, 10) + 5, 10**5) or f"~{format_decimal(value, digits)}"


def number_with_decimal(value: Fraction) -> str:
    """A headline figure: exact up to a greater length, with the decimal beside a fraction."""
    text = _exactly(value, 20, 10**20) or f"~{format_decimal(value, 15)}"
    return f"{text} (~{format_decimal(value)})" if "/" in text else text


def _exactly(value: Fraction, digits: int, largest_term: int) -> str | None:
    if value.denominator.bit_length() < 200 and Fraction(decimal := format_decimal(value, digits)) == value:
        return decimal
    return format_fraction(value) if max(abs(value.numerator), value.denominator) < largest_term else None


def exact_or_none(value: Fraction | None) -> str | None:
    """A number as JSON holds it."""
    return None if value is None else format_fraction(value)


def exact_by_name(values: Mapping[str, Fraction]) -> dict[str, str]:
    return {name: format_fraction(value) for name, value in values.items()}
