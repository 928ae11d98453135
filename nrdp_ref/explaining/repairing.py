"""The least sum of changes to right-hand sides and bounds that makes a model feasible."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from nrdp_ref.algebra import Constraint, activities, constraints_of
from nrdp_ref.certificate import Optimal
from nrdp_ref.checker import check
from nrdp_ref.errors import CertificateError
from nrdp_ref.explaining.conflicts import conflict_of, solved
from nrdp_ref.explaining.elastic import elastic
from nrdp_ref.explaining.explanation import Infeasibility
from nrdp_ref.explaining.phrases import moved_to, rounded_away
from nrdp_ref.limits import Clock, Overtime
from nrdp_ref.modelling.edits import AnyConstraint, changed
from nrdp_ref.presentation.screen import paragraph, unbroken
from nrdp_ref.presentation.text import counted, printable
from nrdp_ref.presentation.wording import exact_or_none, number
from nrdp_ref.problem import Problem, Row, without_costs
from nrdp_ref.rationals import ZERO, format_fraction
from nrdp_ref.rationals.pickling import holds_fractions
from nrdp_ref.result import LimitReached
from nrdp_ref.solver import solve_within

_DIGITS = 10


@holds_fractions
class Change(NamedTuple):
    kind: Literal["row", "column"]
    name: str
    side: Literal["lower", "upper", "both"]
    """An equation has one right-hand side, so both its bounds move, and that counts once."""
    old: Fraction
    new: Fraction


@holds_fractions
@dataclass(frozen=True)
class Repair:
    total: Fraction | None
    """The sum of the absolute changes. `None` if there is no repair, or none was found in time."""
    changes: tuple[Change, ...] = ()
    problem: Problem | None = None
    """The model with these changes. The checker has accepted a feasible point of it."""
    obstacle: Infeasibility | None = None
    """A conflict among the rows and bounds that are kept, which rules out any repair."""
    complete: bool = True
    """False if the time limit came before the proof that no repair is smaller."""

    def to_json(self) -> dict[str, Any]:
        changes = [
            {
                "kind": kind,
                "name": name,
                "side": side,
                "from": format_fraction(old),
                "to": format_fraction(new),
            }
            for kind, name, side, old, new in self.changes
        ]
        return {
            "total": exact_or_none(self.total),
            "changes": changes,
            "obstacle": self.obstacle and self.obstacle._json(),
            "complete": self.complete,
        }

    def __str__(self) -> str:
        if self.obstacle is not None:
            opening = f"No repair is possible: what is kept cannot all hold ({self.obstacle._size()})."
            return "\n".join([*paragraph(opening), "", *self.obstacle._table()])
        if self.total is None or self.problem is None:
            return "The time limit was reached before a repair was found."
        if not self.changes:
            return "The model is feasible, so it needs no repair."
        rows = {row.name: row for row in self.problem.rows}
        size = f"{counted(len(self.changes), 'change')}, by {number(self.total)} in all"
        if self.complete:
            opening = f"The least repair is {size}:"
            closing = "Certified: this makes the model feasible, and no smaller sum of changes does."
        else:
            opening = f"The best repair so far is {size}:"
            closing = "This makes the model feasible. The time limit ended the search for a smaller one."
        lines = [line for change in self.changes for line in paragraph(_in_words(change, rows), "  ")]
        if any(
            side == "both" and "~" in moved_to(new, old, _DIGITS) for _, _, side, old, new in self.changes
        ):
            closing += " An equation needs the exact value, which the JSON has."
        return "\n".join([*paragraph(opening), "", *lines, "", *paragraph(closing)])


def least_repair(problem: Problem, kept: Collection[str], clock: Clock) -> Repair:
    """Rows alone are tried first, so that a column's bound moves only where that saves something."""
    fixed = {column.name for column in problem.columns if column.name in kept or column[2:] == (None, None)}
    attempts = [{column.name for column in problem.columns}] + [fixed] * (len(fixed) < len(problem.columns))
    best = Repair(None)
    try:
        for kept_columns in attempts:
            result = solve_within(clock, elastic(problem, kept, kept_columns, best.total))
            best = _better(best, problem, result.values, result.objective)
    except (LimitReached, Overtime) as stop:
        reached = stop.reached if isinstance(stop, Overtime) else stop
        if isinstance(reached, LimitReached):
            best = _better(best, problem, reached.values, reached.objective)
        return replace(best, complete=False)
    return best if best.total is not None else _ruled_out(problem, kept, clock)


def _ruled_out(problem: Problem, kept: Collection[str], clock: Clock) -> Repair:
    columns = [
        column if column.name in kept else column._replace(lower=None, upper=None)
        for column in problem.columns
    ]
    rows = tuple(row for row in problem.rows if row.name in kept)
    try:
        infeasible = solved(without_costs(changed(problem, columns=columns, rows=rows)), clock)
        return Repair(None, obstacle=conflict_of(infeasible, clock))
    except (LimitReached, Overtime):
        return Repair(None, complete=False)


def _better(
    best: Repair, problem: Problem, values: dict[str, Fraction] | None, total: Fraction | None
) -> Repair:
    if values is None or total is None or (best.total is not None and best.total <= total):
        return best
    x = list(values.values())[: len(problem.columns)]
    pairs = zip(constraints_of(problem), [*activities(problem, x), *x], strict=True)
    changes = tuple(change for constraint, value in pairs for change in _to_admit(constraint, value))
    repaired = changed(
        problem,
        rows=_moved(problem.rows, "row", changes),
        columns=_moved(problem.columns, "column", changes),
    )
    report = check(without_costs(repaired), Optimal(tuple(x), (ZERO,) * len(problem.rows)))
    moved = sum((abs(change.new - change.old) for change in changes), ZERO)
    # At an optimum the two are equal. A point that a limit left may pay for more than it misses.
    if not report or moved > total:
        raise CertificateError(f"a repair of {number(moved)}, for at most {number(total)}, failed: {report}")
    return Repair(moved, changes, repaired)


def _to_admit(constraint: Constraint, value: Fraction) -> Iterator[Change]:
    name, lower, upper = constraint.name, constraint.lower, constraint.upper
    kind: Literal["row", "column"] = "row" if isinstance(constraint, Row) else "column"
    is_equation = kind == "row" and lower == upper
    if lower is not None and value < lower:
        yield Change(kind, name, "both" if is_equation else "lower", lower, value)
    if upper is not None and value > upper:
        yield Change(kind, name, "both" if is_equation else "upper", upper, value)


def _moved(
    constraints: Sequence[AnyConstraint], kind: str, changes: Sequence[Change]
) -> tuple[AnyConstraint, ...]:
    by_name = {constraint.name: constraint for constraint in constraints}
    for of, name, side, _, new in changes:
        if of == kind and side != "upper":
            by_name[name] = by_name[name]._replace(lower=new)
        if of == kind and side != "lower":
            by_name[name] = by_name[name]._replace(upper=new)
    return tuple(by_name.values())


def _in_words(change: Change, rows: dict[str, Row]) -> str:
    kind, name, side, old, new = change
    what = unbroken(f"`{printable(name)}`")
    if kind == "column":
        what = f"the {side} bound of {what}"
    elif side != "both" and None not in rows[name][2:]:
        what = f"the {side} bound of row {what}"
    value = moved_to(new, old, _DIGITS)
    if "/" in value and value == format_fraction(new):
        value += f" ({rounded_away(new, old, _DIGITS)})"
    return f"{'raise' if new > old else 'lower'} {what} from {number(old)} {unbroken('to', value)}"
