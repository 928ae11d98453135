"""Reads and writes MIPLIB's solution format: `=obj=` and the nonzero columns, or `=infeas=`.

A point in this format claims only to be feasible, never optimal.
"""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from nrdp_ref.claim import Claim
from nrdp_ref.formats.solutions import lists
from nrdp_ref.formats.solutions.lines import Line, Lines
from nrdp_ref.formats.text import File, write_text
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import format_decimal, format_fraction

_INFEASIBLE = "=infeas="
# A file that was converted from SCIP's keeps each column's cost.
_COST = re.compile(r"\(obj:[^\s()]+\)\s*$")
_MOST_DIGITS = 40


def recognises(lines: Lines) -> bool:
    return any(line.text.startswith((lists.MIPLIB_OBJECTIVE, _INFEASIBLE)) for line in lines)


def parse(lines: Lines, problem: Problem) -> Claim:
    stated = [line for line in lines if not line.text.startswith("#")]
    if any(line.text == _INFEASIBLE for line in stated):
        if len(stated) > 1:
            raise stated[1].error(f"{_INFEASIBLE} must be the only line; remove it, or the others")
        return Claim("infeasible")
    entries = [Line(number, _COST.sub("", text)) for number, text in lines.raw.items()]
    claim = lists.listed(entries, lines.source, problem, omits_zeros=True)
    if claim.status is not None:
        return claim
    return replace(claim, status="feasible", _details=claim._details._replace(also_written_when="unbounded"))


def write_point(values: Mapping[str, Fraction], objective: Fraction, destination: File) -> None:
    text = io.StringIO()
    lines = [(lists.MIPLIB_OBJECTIVE, objective), *values.items()]
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows((k, _exactly(v)) for k, v in lines)
    write_text(destination, text.getvalue())


def _exactly(value: Fraction) -> str:
    """A decimal if that is exact, since few solvers read fractions."""
    decimal = format_decimal(value, _MOST_DIGITS)
    return decimal if "e" not in decimal and Fraction(decimal) == value else format_fraction(value)
