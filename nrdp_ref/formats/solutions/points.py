"""Writes an exact point in MIPLIB's solution format, which claims only that the point is feasible."""

from __future__ import annotations

import csv
import io
from collections.abc import Mapping
from fractions import Fraction

from nrdp_ref.formats.text import File, write_text
from nrdp_ref.rationals import format_decimal, format_fraction

_MOST_DIGITS = 40


def write_point(values: Mapping[str, Fraction], objective: Fraction, destination: File) -> None:
    text = io.StringIO()
    lines = [("=obj=", objective), *values.items()]
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows((k, _exactly(v)) for k, v in lines)
    write_text(destination, text.getvalue())


def _exactly(value: Fraction) -> str:
    """A decimal where one is exact, since few solvers read a fraction."""
    decimal = format_decimal(value, _MOST_DIGITS)
    return decimal if "e" not in decimal and Fraction(decimal) == value else format_fraction(value)
