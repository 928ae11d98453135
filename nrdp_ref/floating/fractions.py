"""Recovers the simple fractions that some doubles stand for."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

_ERROR = 1e-11
_LARGEST_FACTOR, _LARGEST_DENOMINATOR = 1 << 16, 1 << 30


def over_one_denominator(values: Sequence[float]) -> tuple[list[int], int] | None:
    """The numerators and their denominator, or `None` if no short denominator fits. The values are finite."""
    denominator = 1
    for value in values:
        scaled, error = value * denominator, _ERROR * denominator * max(1, abs(value))
        if abs(scaled - round(scaled)) > error:
            nearest = Fraction(scaled).limit_denominator(_LARGEST_FACTOR)
            denominator *= nearest.denominator
            if abs(scaled - nearest) > error or denominator > _LARGEST_DENOMINATOR:
                return None
    return [round(value * denominator) for value in values], denominator
