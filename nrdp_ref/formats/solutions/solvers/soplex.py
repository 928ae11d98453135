"""SoPlex: the sections that `-x`, `-y`, `-X` and `-Y` write, in any order, with or without its log."""

from __future__ import annotations

import re

from nrdp_ref.certificate import Status
from nrdp_ref.claim import EXACT, Claim, ClaimedStatus, FileDetails, Precision
from nrdp_ref.formats.solutions.answer import Answer
from nrdp_ref.formats.solutions.lines import Lines, no_answer, no_solution
from nrdp_ref.formats.solutions.listing import Listing
from nrdp_ref.problem import Problem

_POINT, _RAY = "Primal solution (name, value):", "Primal ray (name, value):"
_DUALS, _FARKAS_RAY = "Dual solution (name, value):", "Dual ray (name, value):"
_REDUCED_COSTS = "Reduced costs (name, value):"
_TITLES = (_POINT, _RAY, _DUALS, _FARKAS_RAY, _REDUCED_COSTS)
_STATUSES: dict[str, ClaimedStatus] = {
    "optimal": "optimal",
    "infeasible": "infeasible",
    "unbounded": "unbounded",
    "infeasible or unbounded": "infeasible-or-unbounded",
}
_ABSENT = r"No (primal|dual) .*available\."
_STATUS = r"SoPlex status : .*\[(.+)\]"
_PRECISION = Precision(digits=16, decimals=16)
_LOGGED_PRECISION = Precision(digits=9)


def recognises(lines: Lines) -> bool:
    return any(line.text in _TITLES or re.fullmatch(f"{_ABSENT}|{_STATUS}", line.text) for line in lines)


def parse(lines: Lines, problem: Problem) -> Claim:
    answer, rays = Answer(problem, lines.source), Answer(problem, lines.source)
    listings = dict(zip(_TITLES, (answer.x, rays.x, answer.y, rays.y, answer.reduced_costs), strict=True))
    # Only in floating point does a section end by saying what counts as zero.
    precision = _PRECISION if any("are zero (within" in line.text for line in lines) else EXACT
    given, status, objective = set(), None, None
    while lines.peek():
        line = lines.take("")
        if line.text in _TITLES:
            _section(lines, listings[line.text])
            given.add(line.text)
        elif match := re.fullmatch(_STATUS, line.text):
            if (status := _STATUSES.get(match[1])) is None:
                raise no_answer(line, match[1])
        elif match := re.fullmatch(r"Objective value : (\S+)", line.text):
            objective = line.value(match[1])
        elif line == lines.last and any(title.startswith(line.text) for title in _TITLES):
            raise lines.truncated("the end of this line")
    answer.fit()
    rays.fit()
    for title in given:
        listings[title].fill_with_zeros()

    x = answer.x.vector() if _POINT in given else None
    details = FileDetails(lines.source, precision)
    if _FARKAS_RAY in given:
        return Claim(
            status or "infeasible", y=rays.y.vector(), _details=details._replace(ray_has_either_sign=True)
        )
    if _RAY in given:
        proved: ClaimedStatus = "infeasible-or-unbounded" if x is None else "unbounded"
        return Claim(status or proved, x, ray=rays.x.vector(), _details=details)
    if status not in (None, "optimal"):
        return Claim(status)
    if status is None and not given:
        return no_solution(lines, lines.first, "SoPlex says only that it has no solution")
    # SoPlex also writes only a point for an unbounded problem, and only duals for an infeasible one.
    elsewhere: Status | None = None
    if status is None and given == {_POINT}:
        status, elsewhere = "feasible", "unbounded"
    elif status is None and x is None:
        elsewhere = "infeasible"
    return answer.claim(
        status,
        x,
        objective,
        precision=precision,
        objective_precision=_LOGGED_PRECISION,
        also_written_when=elsewhere,
    )


def _section(lines: Lines, listing: Listing) -> None:
    while not (line := lines.take("the line 'All other ... are zero'")).text.startswith("All other "):
        if line == lines.last:
            raise lines.truncated("the line 'All other ... are zero'")
        listing.add_line(line)
