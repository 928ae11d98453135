"""Formats names, counts and numbers for messages, reports and JSON."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction

from nrdp_ref.rationals import format_decimal, format_fraction


def printable(text: str) -> str:
    """The text with control characters escaped, so that it is safe to print on one line."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def number(value: Fraction, digits: int = 10) -> str:
    """The value exactly if that is short, and otherwise rounded and marked with a tilde."""
    return _exactly(value, max(digits, 10) + 5, 10**5) or f"~{format_decimal(value, digits)}"


def number_with_decimal(value: Fraction) -> str:
    """Like `number`, with more digits. A fraction is followed by its decimal value: `1/3 (~0.3333333333)`."""
    text = _exactly(value, 20, 10**20) or f"~{format_decimal(value, 15)}"
    return f"{text} (~{format_decimal(value)})" if "/" in text else text


def _exactly(value: Fraction, digits: int, largest_term: int) -> str | None:
    if value.denominator.bit_length() < 200 and Fraction(decimal := format_decimal(value, digits)) == value:
        return decimal
    return format_fraction(value) if max(abs(value.numerator), value.denominator) < largest_term else None


def exact_or_none(value: Fraction | None) -> str | None:
    """The exact value as a string for JSON."""
    return None if value is None else format_fraction(value)


def exact_by_name(values: Mapping[str, Fraction]) -> dict[str, str]:
    return {name: format_fraction(value) for name, value in values.items()}
