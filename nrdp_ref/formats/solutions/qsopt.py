"""QSopt_ex's `-O`: the status, and for an optimum four sections of exact values that are not zero."""

from __future__ import annotations

from nrdp_ref.claim import Claim, ClaimedStatus
from nrdp_ref.formats.solutions.lines import Lines, Value, no_answer
from nrdp_ref.formats.solutions.listing import Kind, Listing
from nrdp_ref.problem import Problem

_STATUSES: dict[str, ClaimedStatus] = {
    "OPTIMAL": "optimal",
    "INFEASIBLE": "infeasible",
    "UNBOUNDED": "unbounded",
}


def recognises(lines: Lines) -> bool:
    words = lines.first.words
    return words[:2] == ["status", "="] and words[-1].isupper()


def parse(lines: Lines, problem: Problem) -> Claim:
    [stated] = lines.take_fields("status = (.+)", "the status")
    if (status := _STATUSES.get(stated)) is None:
        raise no_answer(lines.first, stated)
    if status != "optimal":
        return Claim(status)
    lines.take_fields(r"status \w+", "the status again")
    line = lines.take("the objective")
    objective = line.value(*line.fields(r"Value = (\S+)", "the objective"))
    x = _section(lines, problem, "VARS:", "column")
    reduced_costs = _section(lines, problem, "REDUCED COST:", "column")
    y = _section(lines, problem, "PI:", "row")
    _section(lines, problem, "SLACK:", "row")
    lines.require_end()
    return Claim(status, x, objective, y, reduced_costs=reduced_costs)


def _section(lines: Lines, problem: Problem, title: str, kind: Kind) -> tuple[Value, ...]:
    lines.take_fields(title, f"'{title}'")
    listing = Listing(problem, kind)
    while " = " in lines.peek():
        line = lines.take("")
        listing.add(line, *line.fields(r"(.+) = (\S+)", f"a {kind} and its value"))
    return listing.vector()
