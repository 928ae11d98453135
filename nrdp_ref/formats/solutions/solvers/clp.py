"""CLP and CBC: a status line, perhaps the rows, and then the columns, each with its number."""

from __future__ import annotations

import re
import warnings
from fractions import Fraction
from typing import NamedTuple

from nrdp_ref.claim import Claim, ClaimedStatus, Precision
from nrdp_ref.errors import InputWarning
from nrdp_ref.formats.solutions.answer import Answer
from nrdp_ref.formats.solutions.lines import Line, Lines, Value, no_answer, unread_format
from nrdp_ref.modelling.algebra import activities, constraints_of, cost_terms
from nrdp_ref.problem import Problem

_HEADING = r"(.+) - objective value(?: (\S+))?"
# Stars mark a value that is out of bounds. They are printed even if its line is omitted.
_ENTRY = r"(?:\*\* ?)*([0-9]{1,12}) (.+) (\S+) (\S+)"
_STATUSES: dict[str, ClaimedStatus] = {
    "optimal": "optimal",
    "infeasible": "infeasible",
    "unbounded": "unbounded",
}
# After these stops CBC has an incumbent, unless "iterations" or "difficulties" stopped its first LP solve.
_STOPPED = r"Stopped on (?:time|ctrl-c|solutions|nodes|(iterations|difficulties))"
# Below this many columns, even the default style lists those that are zero.
_ALWAYS_LISTED = 50
_PRECISION = Precision(digits=8)
_CLOSE = Fraction(1, 10**7)
_ONLY_INTEGERS = "no continuous column is listed, as with -printingOptions integer, so they are left open"


class _Entry(NamedTuple):
    line: Line
    position: int
    name: str
    value: str
    dual: str


def recognises(lines: Lines) -> bool:
    # With a damaged heading, the entries must not be taken for a plain list.
    is_entry = re.fullmatch(_ENTRY, lines.last.text) is not None
    return (re.match if is_entry else re.fullmatch)(_HEADING, lines.first.text) is not None


def parse(lines: Lines, problem: Problem) -> Claim:
    heading = lines.take("the status")
    stated, objective = heading.fields(_HEADING, "the status")
    if lines.peek().startswith("int intIndicesV"):
        raise unread_format("CBC's C arrays, which omit negative values; use -printingOptions all")
    entries = [_entry(line) for line in lines if line.text.strip("* ")]
    if not objective or _is_cut_in_last_number(lines):
        raise lines.truncated("the end of this line")
    answer = Answer(problem, lines.source)
    first_column = _first_column(entries, answer)
    rows, columns = entries[:first_column], entries[first_column:]
    for listed, values, duals in (
        (rows, answer.activities, answer.y),
        (columns, answer.x, answer.reduced_costs),
    ):
        for entry in listed:
            values.add(entry.line, entry.name, entry.value)
            duals.add(entry.line, entry.name, entry.dual)
    answer.fit()
    # In a model with no coefficients at all, CLP prints a bound in place of each activity.
    if any(answer.activities.values.values()) and not any(row.entries for row in problem.rows):
        answer.activities.values.clear()
        answer.unchecked.append("the row activities")
    if rows and not columns and 0 < len(problem.columns) < _ALWAYS_LISTED:
        raise lines.truncated("the columns")
    may_list_only_integers = not rows and _lists_only_nonzero_integers(answer)
    if _lists_zeros(columns, len(problem.columns)) and not may_list_only_integers:
        answer.x.complete_vector(lines.last)
    if rows and _lists_zeros(rows, len(problem.rows)):
        answer.y.complete_vector(rows[-1].line)

    stop = re.fullmatch(_STOPPED, stated) if problem.integers else None
    status = "feasible" if stop else _STATUSES.get(stated.lower().removeprefix("integer ").split()[0])
    if status is None:
        raise no_answer(heading, stated)
    if status not in ("optimal", "feasible"):
        return Claim(status)
    # A row or column that is left out has the value zero, but its dual is unknown.
    x, in_decimals = answer.x.open_ended_vector(lines.source), re.fullmatch(r".*\.[0-9]{8}", objective)
    value, is_small = heading.value(objective), len(problem.columns) < _ALWAYS_LISTED
    is_partial = may_list_only_integers and len(problem.integers) < len(problem.columns)
    if is_partial and not is_small:
        # The default style looks the same if every continuous column is zero.
        if is_partial := not _fits(problem, x, value):
            warnings.warn(InputWarning(_ONLY_INTEGERS, lines.source), stacklevel=2)
    elif is_small and answer.x.missing and not may_list_only_integers and not _fits(problem, x, value):
        raise lines.last.error("some columns are left out, as with -printMask; have all of them written")
    return answer.claim(
        status,
        x,
        value,
        precision=_PRECISION,
        objective_precision=_PRECISION._replace(decimals=8) if in_decimals else None,
        doubt=no_answer(heading, stated).cause if stop and stop[1] else None,
        lists_only_integers=is_partial,
    )


def _entry(line: Line) -> _Entry:
    position, *rest = line.fields(_ENTRY, "a number, a name and two values")
    return _Entry(line, int(position), *rest)


def _first_column(entries: list[_Entry], answer: Answer) -> int:
    """The index of the first column's entry. With zeros omitted, the numbering may not restart there."""

    def is_row(entry: _Entry) -> bool:
        return answer.y.position(entry.name) is not None and answer.x.position(entry.name) != entry.position

    restart = next(
        (k for k in range(1, len(entries)) if entries[k].position <= entries[k - 1].position), None
    )
    if restart is not None:
        return restart
    return max((k + 1 for k, entry in enumerate(entries) if is_row(entry)), default=0)


def _lists_only_nonzero_integers(answer: Answer) -> bool:
    """This is the only sign that CBC wrote the file with `-printingOptions integer`."""
    integers = set(answer.problem.integers)
    return bool(integers) and all(j in integers and value for j, value in answer.x.values.items())


def _fits(problem: Problem, values: tuple[Value, ...], objective: Value) -> bool:
    """Whether the point is feasible as it stands, and has the stated objective."""
    x = [value for value in values if isinstance(value, Fraction)]
    if len(x) < len(values) or not isinstance(objective, Fraction):
        return False
    is_feasible = all(
        (constraint.lower is None or value >= constraint.lower - _CLOSE)
        and (constraint.upper is None or value <= constraint.upper + _CLOSE)
        for constraint, value in zip(constraints_of(problem), [*activities(problem, x), *x], strict=True)
    )
    miss = abs(cost_terms(problem, x).total() + problem.constant - objective)
    return is_feasible and miss <= _CLOSE * (1 + abs(objective))


def _lists_zeros(entries: list[_Entry], count: int) -> bool:
    has_no_gaps = not entries or entries[-1].position == len(entries) - 1
    has_a_zero = any(entry.value == "0" and not entry.line.text.startswith("**") for entry in entries)
    return has_no_gaps and (has_a_zero or count < _ALWAYS_LISTED)


def _is_cut_in_last_number(lines: Lines) -> bool:
    """The entries are padded to one width, so a shorter one at the very end has lost digits."""
    *above, last = lines.raw.values()
    widths = {len(line.rstrip()) for line in above[1:]}
    return lines.ends_mid_line and len(widths) == 1 and len(last) < min(widths)
