"""Gurobi's `.sol`: comments that give the objective, and then every column. It has no status."""

from __future__ import annotations

from nrdp_ref.claim import Claim
from nrdp_ref.formats.solutions.lines import Lines
from nrdp_ref.formats.solutions.listing import Listing
from nrdp_ref.problem import Problem

_OBJECTIVE = "# Objective value ="


def recognises(lines: Lines) -> bool:
    return any(line.text.startswith(("# Solution for model", _OBJECTIVE)) for line in lines)


def parse(lines: Lines, problem: Problem) -> Claim:
    x, objective = Listing(problem, "column"), None
    for line in lines:
        if line.text.startswith(_OBJECTIVE):
            objective = line.value(*line.fields(rf"{_OBJECTIVE} (\S+)", "the objective"))
        elif line.words[0] != "#":
            x.add(line, *line.fields(r"(.+) (\S+)", "a column and its value"))
    return Claim(x=x.complete_vector(lines.last), objective=objective)
