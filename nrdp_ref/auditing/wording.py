"""Numbers, names and tables as a person reads them."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from nrdp_ref.rational import format_decimal, format_fraction

_SHORT = 10**15


def number(value: Fraction, digits: int = 10) -> str:
    """The value exactly if that is short, and otherwise rounded and marked with a tilde."""
    if abs(value.numerator) < _SHORT**2 and value.denominator < _SHORT**2:
        decimal = format_decimal(value, 17)
        if Fraction(decimal) == value:
            return decimal
    if abs(value.numerator) < _SHORT and value.denominator < _SHORT:
        return format_fraction(value)
    return f"~{format_decimal(value, digits)}"


def number_with_decimal(value: Fraction) -> str:
    """`number`, with the decimal beside a fraction."""
    text = number(value, 15)
    return f"{text} (~{format_decimal(value)})" if "/" in text else text


def exact_or_none(value: Fraction | None) -> str | None:
    """A number as JSON holds it."""
    return None if value is None else format_fraction(value)


def printable(name: str) -> str:
    return name if name.isprintable() else repr(name)


def table(rows: Sequence[Sequence[str]], max_width: int = 48) -> list[str]:
    """Indented, aligned lines. A cell wider than `max_width` shifts only its own line."""
    widths = [
        max((len(cell) for cell in column if len(cell) <= max_width), default=0)
        for column in zip(*rows, strict=True)
    ]
    return [("  " + "  ".join(map(str.ljust, row, widths))).rstrip() for row in rows]
