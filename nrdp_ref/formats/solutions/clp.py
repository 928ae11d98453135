"""CLP and CBC: a status line, perhaps the rows, and then the columns, whose numbering starts again."""

from __future__ import annotations

import re
from typing import NamedTuple

from nrdp_ref.claim import Claim, ClaimedStatus
from nrdp_ref.formats.solutions.lines import Line, Lines, no_answer
from nrdp_ref.formats.solutions.listing import Kind, Listing
from nrdp_ref.problem import Problem

_HEADING = r"(.+) - objective value(?: (\S+))?"
_ENTRY = r"(?:\*\* ?)?([0-9]{1,12}) (.+) (\S+) (\S+)"
_STATUSES: dict[str, ClaimedStatus] = {
    "optimal": "optimal",
    "infeasible": "infeasible",
    "unbounded": "unbounded",
}
# Below this many columns, even the default style lists those that are zero.
_ALWAYS_LISTED = 50


class _Entry(NamedTuple):
    line: Line
    position: int
    name: str
    value: str
    dual: str


def recognises(lines: Lines) -> bool:
    return re.fullmatch(_HEADING, lines.first.text) is not None


def parse(lines: Lines, problem: Problem) -> Claim:
    heading = lines.take("the status")
    stated, objective = heading.fields(_HEADING, "the status")
    entries = [_entry(line) for line in lines]
    if not objective or _is_cut_in_last_number(lines):
        raise lines.truncated("the end of this line")
    restart = next((k for k in range(1, len(entries)) if entries[k].position <= entries[k - 1].position), 0)
    rows, columns = entries[:restart], entries[restart:]
    if entries and not rows and _is_only_a_row(entries[0].name, problem):
        raise lines.truncated("the columns")
    y = _listing(problem, "row", rows, "dual")
    x = _listing(problem, "column", columns, "value")
    if _has_no_gaps(columns) and (rows or len(problem.columns) < _ALWAYS_LISTED):
        x.complete_vector(lines.last)
    if rows and _has_no_gaps(rows):
        y.complete_vector(rows[-1].line)

    if (status := _STATUSES.get(stated.split()[0].lower())) is None:
        raise no_answer(heading, stated)
    if status != "optimal":
        return Claim(status)
    # A row or column that is left out has the value zero, but its dual is unknown.
    duals = None if y.missing else y.vector()
    reduced_costs = _listing(problem, "column", columns, "dual").vector()
    known = None if duals is not None and x.missing else reduced_costs
    return Claim(
        status, x.open_ended_vector(lines.source), heading.value(objective), duals, reduced_costs=known
    )


def _entry(line: Line) -> _Entry:
    position, *rest = line.fields(_ENTRY, "a number, a name and two values")
    return _Entry(line, int(position), *rest)


def _listing(problem: Problem, kind: Kind, entries: list[_Entry], field: str) -> Listing:
    listing = Listing(problem, kind)
    for entry in entries:
        listing.add(entry.line, entry.name, getattr(entry, field))
    return listing


def _has_no_gaps(entries: list[_Entry]) -> bool:
    return not entries or entries[-1].position == len(entries) - 1


def _is_only_a_row(name: str, problem: Problem) -> bool:
    is_row, is_column = (Listing(problem, kind).position(name) is not None for kind in ("row", "column"))
    return is_row and not is_column


def _is_cut_in_last_number(lines: Lines) -> bool:
    """The entries are padded to one width, so a shorter one at the very end has lost digits."""
    widths = {len(line.rstrip()) for line in lines.raw[lines.first.number : -1] if line.strip()}
    return lines.ends_mid_line and len(widths) == 1 and len(lines.raw[-1]) < min(widths)
