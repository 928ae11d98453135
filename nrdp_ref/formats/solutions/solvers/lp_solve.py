"""What lp_solve prints: a status, or the objective and the columns; -S3 adds the rows, and -S4 the duals."""

from __future__ import annotations

import re
from collections.abc import Sequence

from nrdp_ref.claim import Claim, ClaimedStatus, Precision
from nrdp_ref.formats.solutions.answer import Answer
from nrdp_ref.formats.solutions.lines import Line, Lines, no_answer
from nrdp_ref.formats.solutions.listing import Listing, is_free_row
from nrdp_ref.problem import Column, Problem, Row
from nrdp_ref.rationals import ZERO

_OBJECTIVE = "Value of objective function:"
_COLUMNS, _ROWS, _DUALS = (
    "Actual values of the variables:",
    "Actual values of the constraints:",
    "Dual values with",
)
_TITLES = (_COLUMNS, _ROWS, _DUALS, "Dual value", "Objective function limits:", "Tableau at iter")
# Each line stands for one of its exit codes.
_STATUSES: dict[str, ClaimedStatus] = {
    "This problem is infeasible": "infeasible",
    "This problem is unbounded": "unbounded",
}
_SUBOPTIMAL = ("Suboptimal solution", "The model is sub-optimal")
_FAILURES = (
    "Timeout",
    "User aborted",
    "Accuracy error",
    "ACCURACY ERROR",
    "lp_solve failed",
    "The B&B routine failed",
)
_INFINITY = 10**30
_SHORTEST_CUT_NAME, _LINE_WIDTH = 20, 33
_VALUES, _DUAL_VALUES = Precision(digits=6), Precision(digits=7)


def recognises(lines: Lines) -> bool:
    return any(
        line.text.startswith(_OBJECTIVE) or line.text in (*_STATUSES, *_FAILURES, _COLUMNS) for line in lines
    )


def parse(lines: Lines, problem: Problem) -> Claim:
    for line in lines:
        if line.text in _STATUSES:
            return Claim(_STATUSES[line.text])
        if line.text in _FAILURES:
            raise no_answer(line, line.text)
    status: ClaimedStatus = (
        "feasible" if any(line.text.startswith(_SUBOPTIMAL) for line in lines) else "optimal"
    )
    heading, sections = _last_solution(lines)
    if (
        lines.ends_mid_line
        and lines.last.text not in _TITLES
        and len(lines.raw[lines.last.number]) < _LINE_WIDTH
    ):
        raise lines.truncated("the end of this line")
    answer = Answer(problem, lines.source)
    rows = [row for row in problem.rows if not is_free_row(row)]
    _add(answer.x, problem.columns, sections.get(_COLUMNS, []), "")
    _add(answer.activities, rows, sections.get(_ROWS, []), "")
    lists_zeros = 0 in answer.x.values.values()
    dropped = (
        _unused_columns(problem).difference(answer.x.values) if lists_zeros or _DUALS in sections else ()
    )
    if duals := sections.get(_DUALS):
        # The rows come first, and the last lines are the columns'.
        split = max(0, len(duals) - len(problem.columns) + len(dropped))
        _add(answer.y, rows, duals[:split], r" \S+ \S+")
        _add(answer.reduced_costs, problem.columns, duals[split:], r" \S+ \S+")
    if sections.keys() - {_COLUMNS, _ROWS}:
        answer.unchecked.append("the sensitivity analysis")
    answer.fit()
    [stated] = heading.fields(rf"{_OBJECTIVE} (\S+)", "the objective") if heading else [""]
    objective = heading.value(stated) if heading else None
    # For an unbounded column, lp_solve reports an optimum at its own infinity, 1e30.
    if any(value >= _INFINITY or value <= -_INFINITY for value in answer.x.values.values()):
        return Claim("unbounded")
    x = None
    if _COLUMNS in sections:
        answer.x.values |= dict.fromkeys(dropped, ZERO)
        x = answer.x.complete_vector(lines.last) if lists_zeros else answer.x.open_ended_vector(lines.source)
    return answer.claim(
        status,
        x,
        objective,
        precision=_VALUES,
        objective_precision=_objective_precision(stated),
        dual_precision=_DUAL_VALUES,
    )


def _last_solution(lines: Lines) -> tuple[Line | None, dict[str, list[Line]]]:
    """The line of the objective, and the lines under each title. Improved solutions may stand before them."""
    heading: Line | None = None
    sections: dict[str, list[Line]] = {}
    section: list[Line] = []
    for line in lines:
        if line.text.startswith(_OBJECTIVE):
            heading, sections, section = line, {}, []
        elif line.text == "Dual value From Till":
            continue
        elif title := next((title for title in _TITLES if line.text.startswith(title)), None):
            section = sections[title] = []
        elif not line.text.startswith(("CPU Time for", "Improved solutions")):
            section.append(line)
    return heading, sections


def _unused_columns(problem: Problem) -> set[int]:
    """lp_solve drops free rows, and the columns that appear nowhere else."""
    used = {j for row in problem.rows if not is_free_row(row) for j, _ in row.entries}
    return {j for j, column in enumerate(problem.columns) if j not in used and not column.cost}


def _add(listing: Listing, constraints: Sequence[Row | Column], lines: list[Line], rest: str) -> None:
    for k, line in enumerate(lines):
        name, value = line.fields(rf"(.+) (\S+){rest}", f"a {listing.kind} and its value")
        # Some builds cut long names short.
        if (
            len(name) >= _SHORTEST_CUT_NAME
            and len(lines) == len(constraints)
            and constraints[k].name.startswith(name)
        ):
            name = constraints[k].name
        listing.add(line, name, value)


def _objective_precision(stated: str) -> Precision:
    """Builds print eight decimals, or twelve digits, or six."""
    if re.fullmatch(r".*\.[0-9]{8}", stated):
        return Precision(digits=12, decimals=8)
    return Precision(digits=12) if len(re.sub(r"e.*|\D", "", stated).lstrip("0")) > 6 else _VALUES
