"""QSopt_ex's `-O`: the status, and for an optimum four sections of exact values that are not zero."""

from __future__ import annotations

from nrdp_ref.claim import EXACT, Claim, ClaimedStatus
from nrdp_ref.formats.solutions.answer import Answer
from nrdp_ref.formats.solutions.lines import Lines, no_answer
from nrdp_ref.formats.solutions.listing import Listing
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
    objective = line.field_value(r"Value = (\S+)", "the objective")
    answer = Answer(problem, lines.source)
    sections = {
        "VARS:": answer.x,
        "REDUCED COST:": answer.reduced_costs,
        "PI:": answer.y,
        "SLACK:": answer.slacks,
    }
    for title, listing in sections.items():
        _section(lines, title, listing)
    lines.require_end()
    # QSopt_ex's slacks are distances, so they are positive in a ≥ row too.
    for i, slack in answer.slacks.values.items():
        answer.slacks.values[i] = -slack if problem.rows[i].upper is None else slack
    answer.fit()
    answer.y.fill_with_zeros()
    answer.reduced_costs.fill_with_zeros()
    return answer.claim(status, answer.x.vector(), objective, precision=EXACT)


def _section(lines: Lines, title: str, listing: Listing) -> None:
    lines.take_fields(title, f"'{title}'")
    while " = " in lines.peek():
        line = lines.take("")
        listing.add_line(line, separator=" = ")
