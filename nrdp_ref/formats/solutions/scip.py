"""SCIP: perhaps a status, the objective, and then the columns that are not zero."""

from __future__ import annotations

from nrdp_ref.claim import Claim, ClaimedStatus
from nrdp_ref.formats.solutions.lines import Lines, no_answer
from nrdp_ref.formats.solutions.listing import Listing
from nrdp_ref.problem import Problem

_STATUSES: dict[str, ClaimedStatus] = {
    "optimal solution found": "optimal",
    "infeasible": "infeasible",
    "unbounded": "unbounded",
    "infeasible or unbounded": "infeasible-or-unbounded",
}
_NO_SOLUTION = "no solution available"


def recognises(lines: Lines) -> bool:
    return lines.first.text.startswith(("solution status:", "objective value:", _NO_SOLUTION))


def parse(lines: Lines, problem: Problem) -> Claim:
    stated = status = None
    if lines.peek().startswith("solution status:"):
        [stated] = lines.take_fields("solution status: (.+)", "the status")
        status = _STATUSES.get(stated, "feasible")
    if lines.peek() == _NO_SOLUTION:
        if status in (None, "feasible"):
            raise no_answer(lines.first, stated or _NO_SOLUTION)
        return Claim(status)
    heading = lines.take("the objective")
    objective = heading.value(*heading.fields(r"objective value: (\S+)", "the objective"))
    x = Listing(problem, "column")
    # Each line ends in its cost. Lists in this style from other programs have none, but end in a line break.
    has_costs = "(" in lines.peek().rpartition(" ")[2] or (
        lines.ends_mid_line and lines.peek() == lines.last.text
    )
    for line in lines:
        pattern = r"(.+) (\S+) \(obj:\S+\)" if has_costs else r"(.+) (\S+)"
        x.add(line, *line.fields(pattern, "a column, its value and its cost"))
    if lines.ends_mid_line and heading == lines.last:
        raise lines.truncated("the end of this line")
    if status not in (None, "optimal", "feasible"):
        return Claim(status)
    return Claim(status, x.open_ended_vector(lines.source), objective)
