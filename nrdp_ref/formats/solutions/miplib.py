"""MIPLIB's solutions: `=obj=` and the columns that are not zero, or `=infeas=`. None claims an optimum."""

from __future__ import annotations

import re
from dataclasses import replace

from nrdp_ref.claim import Claim
from nrdp_ref.formats.solutions import lists
from nrdp_ref.formats.solutions.lines import Line, Lines
from nrdp_ref.problem import Problem

_INFEASIBLE = "=infeas="
# A file that was converted from SCIP's keeps each column's cost.
_COST = re.compile(r"\(obj:[^\s()]+\)\s*$")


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
