"""GLPK's `-w` files, from the simplex, the interior-point and the integer solver. They hold no names.

HiGHS's glpsol style is the same, except that it leaves out what it does not have: the basis, the duals, or
all the values and the last line.
"""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from fractions import Fraction

from nrdp_ref.claim import Claim, ClaimedStatus, Precision
from nrdp_ref.errors import InputWarning
from nrdp_ref.formats.solutions.answer import AT_LOWER, AT_UPPER, BASIC, Answer
from nrdp_ref.formats.solutions.lines import Line, Lines, no_answer, no_solution
from nrdp_ref.formats.solutions.listing import Listing
from nrdp_ref.formats.solutions.solvers.glpk_positions import (
    ColumnOrder,
    Entry,
    column_positions,
    matched_rows,
)
from nrdp_ref.presentation.text import counted
from nrdp_ref.problem import Problem

# The simplex solver writes a primal and a dual status: f(easible), i(nfeasible so far), n(o solution exists)
# or u(ndefined).
_STATUSES: dict[str, dict[str, ClaimedStatus]] = {
    "bas": {
        "f f": "optimal",
        "f n": "unbounded",
        **dict.fromkeys(("f i", "f u"), "feasible"),
        **dict.fromkeys(("n f", "n i", "n n", "n u"), "infeasible"),
        **dict.fromkeys(("i n", "u n"), "infeasible-or-unbounded"),
    },
    "ipt": {"o": "optimal", "n": "infeasible-or-unbounded"},
    "mip": {"o": "optimal", "f": "feasible", "n": "infeasible"},
}
# HiGHS's letters describe only its last iterate. Its status is in the comment above them.
_COMMENTED: dict[str, ClaimedStatus] = {
    "OPTIMAL": "optimal",
    "FEASIBLE": "feasible",
    "INFEASIBLE (FINAL)": "infeasible",
    "UNBOUNDED": "unbounded",
}
_STATUS_COMMENT = "c Status: "
_HEADING = r"s (bas|ipt|mip) ([0-9]{1,12}) ([0-9]{1,12}) ([a-z](?: [a-z])?) (\S+)"
_LAST_LINE = "its last line, 'e o f'"
_STATES = {"b": BASIC, "u": AT_UPPER}
_UNDEFINED = "the status is UNDEFINED (glpsol --nopresol would say more)"
_REORDERED = "the values fit the model's columns only in another order, so that order is used"
_SHUFFLED = (
    "the model has its columns in another order, so they are not judged; let GLPK solve that file itself"
)
_ALL_BUT_DUALS = "the columns, the row activities and the basis"
_PRECISION = Precision(digits=15)


def recognises(lines: Lines) -> bool:
    first = next((line for line in lines if line.words[0] != "c"), lines.first)
    return lines.first.text.startswith("c Problem:") or first.text.startswith(("s bas ", "s ipt ", "s mip "))


def parse(lines: Lines, problem: Problem) -> Claim:
    body = (line for line in lines if line.words[0] != "c")
    heading = next(body, lines.last)
    if lines.last.text != "e o f":
        return _without_values(lines, heading, problem)
    method, num_rows, num_columns, letters, stated = heading.fields(_HEADING, "the solution line, 's ...'")
    fields = _fields(lines, method, letters)
    row_entries = _entries(body, "i", int(num_rows), fields)
    column_entries = _entries(body, "j", int(num_columns), fields)
    if (line := next(body)) != lines.last:
        raise line.unexpected("'e o f'")
    objective = heading.value(stated)
    columns = dict(zip(column_positions(problem, int(num_columns), heading), column_entries, strict=True))
    status = _status(lines, heading, method, letters)
    if status is None:
        return no_solution(lines, heading, _UNDEFINED)
    if status in ("infeasible", "unbounded") and letters[0] in "iu":
        return Claim(status)  # The values are only HiGHS's last iterate.
    rows, surplus = matched_rows(problem, row_entries, columns, objective, heading)
    answer, may_be_shuffled = Answer(problem, lines.source), False
    if (
        not status.startswith("infeasible")
        and (order := ColumnOrder(problem, columns, rows, objective)).is_in_doubt()
    ):
        if recovered := order.recovered():
            warnings.warn(InputWarning(_REORDERED, lines.source), stacklevel=2)
            columns = recovered
        elif order.is_shuffled():
            warnings.warn(InputWarning(_SHUFFLED, lines.source), stacklevel=2)
            answer.y.values = {i: entry.dual for i, entry in rows.items() if entry.dual is not None}
            answer.unchecked.append(
                "the columns and the row activities" if method == "mip" else _ALL_BUT_DUALS
            )
            return answer.claim(status, None, objective, precision=_PRECISION)
        else:
            may_be_shuffled = not order.is_small and method != "mip"
    _fill(answer.x, answer.reduced_costs, answer.column_states, columns)
    _fill(answer.activities, answer.y, answer.row_states, rows)
    answer.fit(lacks_range_columns=True)
    if status.startswith("infeasible"):
        return Claim(status, basis=answer.basis())
    # The objective's own row only repeats the stated objective, which is judged.
    if unknown := len(surplus) - any(entry.value == objective for entry in surplus):
        answer.unchecked.append(f"{counted(unknown, 'free row')} that the model lacks")
    return answer.claim(
        status, answer.x.vector(), objective, precision=_PRECISION, may_be_shuffled=may_be_shuffled
    )


def _status(lines: Lines, heading: Line, method: str, letters: str) -> ClaimedStatus | None:
    """`None` if it is undefined."""
    comment = _commented_status(lines)
    may_be_of_highs = "n" not in letters and (method == "bas" or (method, letters) == ("mip", "u"))
    if may_be_of_highs and comment in _COMMENTED:
        return _COMMENTED[comment]
    if letters in ("u u", "u") or (may_be_of_highs and comment == "UNDEFINED"):
        return None
    if letters not in _STATUSES[method]:
        raise no_answer(heading, letters)
    return _STATUSES[method][letters]


def _commented_status(lines: Lines) -> str:
    texts = (line.text for line in lines if line.text.startswith(_STATUS_COMMENT))
    return next(texts, "").removeprefix(_STATUS_COMMENT)


def _without_values(lines: Lines, heading: Line, problem: Problem) -> Claim:
    """Without a point, HiGHS's file ends after the solution line, or after the status if it has not run."""
    if heading != lines.last:
        raise lines.truncated(_LAST_LINE)
    if heading.text == f"{_STATUS_COMMENT}UNDEFINED":
        raise no_answer(heading, "UNDEFINED")
    if (match := re.fullmatch(_HEADING, heading.text)) is None:
        raise lines.truncated(_LAST_LINE)
    method, _, num_columns, letters, _ = match.groups()
    status = _status(lines, heading, method, letters) if letters in ("n", "u", "u u") else "feasible"
    if status in ("optimal", "feasible"):
        raise lines.truncated(_LAST_LINE)
    column_positions(problem, int(num_columns), heading)
    return no_solution(lines, heading, _UNDEFINED) if status is None else Claim(status)


def _fields(lines: Lines, method: str, letters: str) -> str:
    """The pattern of an entry's state, value and dual."""
    if method != "bas":
        return r"()(\S+) (\S+)" if method == "ipt" else r"()(\S+)()"
    has_basis = any(re.match(r"j \S+ [blufs] ", line.text) for line in lines)
    # HiGHS gives the objective's row a state and a dual even where the others have none.
    state = r"([blufs]) " if has_basis else r"(?:b )?()"
    return state + (r"(\S+)(?: (\S+))?" if letters.endswith("u") else r"(\S+) (\S+)")


def _entries(body: Iterator[Line], letter: str, count: int, fields: str) -> list[Entry]:
    entries = []
    for position in range(1, count + 1):
        line = next(body)
        state, value, dual = line.fields(f"{letter} {position} {fields}", f"'{letter} {position} ...'")
        entries.append(Entry(state, line.value(value), line.value(dual) if dual else None))
    return entries


def _fill(values: Listing, duals: Listing, states: Listing, entries: dict[int, Entry]) -> None:
    for position, entry in entries.items():
        values.values[position] = entry.value
        if entry.dual is not None:
            duals.values[position] = entry.dual
        if entry.state:
            states.values[position] = Fraction(_STATES.get(entry.state, AT_LOWER))
