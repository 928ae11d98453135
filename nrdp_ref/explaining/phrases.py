"""Short text for constraints and numbers. An explanation's JSON has the exact values."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from nrdp_ref.claim import decimal_exponent
from nrdp_ref.presentation.screen import unbroken
from nrdp_ref.presentation.text import number, printable
from nrdp_ref.problem import Problem, Row
from nrdp_ref.rationals import ZERO, format_decimal
from nrdp_ref.rationals.formatting import to_decimal

Terms = Sequence[tuple[str, Fraction]]

FEW_TERMS = 6
"""A sum of up to this many terms is shown in full, on several lines if need be."""
_DIGITS, _MOST_SHARED_DIGITS = 6, 17


def display_name(name: str) -> str:
    """A user's name, safe to print and kept on one line."""
    return unbroken(printable(name))


def brief(value: Fraction, digits: int = _DIGITS) -> str:
    """Exact only where that is no longer than a rounded value would be."""
    text = number(value, digits)
    return text if len(text) <= digits + 5 or text[0] == "~" else f"~{format_decimal(value, digits)}"


def moved_to(new: Fraction, old: Fraction, digits: int = _DIGITS) -> str:
    """The new value, with enough digits to show how far it is from the old one."""
    shared = max(0, decimal_exponent(new) - decimal_exponent(new - old)) if new else 0
    if shared > _MOST_SHARED_DIGITS:
        step = moved_to(abs(new - old), ZERO, 3)
        return f"{number(old)} {unbroken('+' if new > old else '-', step)}"
    digits = max(digits, shared + 3)
    return text if "~" not in (text := brief(new, digits)) else rounded_away(new, old, digits)


def rounded_away(new: Fraction, old: Fraction, digits: int) -> str:
    """`new`, rounded away from `old`, so that the printed bound still moves far enough."""
    return f"~{format_decimal(to_decimal(new, 1 if new > old else -1, digits), digits)}"


def terms_of(problem: Problem, row: Row) -> Terms:
    return [(problem.columns[j].name, coefficient) for j, coefficient in row.entries]


def bounded(terms: Terms, lower: Fraction | None, upper: Fraction | None, room: int = 0) -> str:
    """Such as `x - 2 y >= 1` or `1 <= x <= 2`. A long sum shows only the terms that there is room for."""
    relation, bound = (">=", lower) if upper is None else ("=" if lower == upper else "<=", upper)
    assert bound is not None, "a constraint of a conflict has a finite bound"
    opening = [number(lower), "<="] if lower is not None and relation == "<=" else []
    ending = unbroken(relation, number(bound))
    parts = [_term(*terms[0]) if terms else "0"]
    parts += [unbroken("-" if a < 0 else "+", _term(name, abs(a))) for name, a in terms[1 : FEW_TERMS + room]]
    text = " ".join([*opening, *parts, ending])
    while len(terms) > FEW_TERMS and len(text) > room and len(parts) > 1:
        parts.pop()
        text = " ".join([*opening, *parts, unbroken(f"+ {len(terms) - len(parts):,} more"), ending])
    return text


def _term(name: str, factor: Fraction) -> str:
    if abs(factor) == 1:
        return unbroken("-" * (factor < 0) + printable(name))
    return unbroken(number(factor), printable(name))
