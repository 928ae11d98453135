"""The least sum of changes to right-hand sides and bounds that makes a model feasible."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Literal

from nrdp_ref.certificate import Optimal
from nrdp_ref.checker import check
from nrdp_ref.errors import CertificateError
from nrdp_ref.explaining.conflicts import conflict_of, solved
from nrdp_ref.explaining.elastic import elastic
from nrdp_ref.explaining.explanation import Change, Repair
from nrdp_ref.modelling.algebra import Constraint, activities, constraints_of
from nrdp_ref.modelling.edits import AnyConstraint, changed, without_costs
from nrdp_ref.presentation.text import number
from nrdp_ref.problem import Problem, Row
from nrdp_ref.rationals import ZERO
from nrdp_ref.result import LimitReached
from nrdp_ref.runtime.clock import Clock, until_stopped
from nrdp_ref.solver import solve_within


def least_repair(problem: Problem, kept: Collection[str], clock: Clock) -> Repair:
    """Rows alone are tried first, so that a column's bound moves only if that gives a smaller total."""
    fixed = {column.name for column in problem.columns if column.name in kept or column[2:] == (None, None)}
    attempts = [{column.name for column in problem.columns}] + [fixed] * (len(fixed) < len(problem.columns))
    best = Repair(None)
    with until_stopped(LimitReached) as stop:
        for kept_columns in attempts:
            result = solve_within(clock, elastic(problem, kept, kept_columns, best.total))
            best = _better(best, problem, result.values, result.objective)
        return best if best.total is not None else _ruled_out(problem, kept, clock)
    if stop.reached is not None:
        best = _better(best, problem, stop.reached.values, stop.reached.objective)
    return replace(best, complete=False)


def _ruled_out(problem: Problem, kept: Collection[str], clock: Clock) -> Repair:
    columns = [
        column if column.name in kept else column._replace(lower=None, upper=None)
        for column in problem.columns
    ]
    rows = tuple(row for row in problem.rows if row.name in kept)
    with until_stopped(LimitReached):
        infeasible = solved(without_costs(changed(problem, columns=columns, rows=rows)), clock)
        return Repair(None, obstacle=conflict_of(infeasible, clock))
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
    # The two are equal at an optimum. After a limit, the elastic columns may exceed the true violations.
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
