"""Rounds a point's integer values, fixes them, and solves the remaining LP exactly.

That needs no tree. It shows a leak, where a nearly integral value holds a big-M row open, and it gives
the search an exact point to start from.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from nrdp_ref.auditing.measuring.conditions import violated_bounds
from nrdp_ref.auditing.measuring.sums import floor_of, values_at
from nrdp_ref.auditing.measuring.tolerance import Tolerance, severity
from nrdp_ref.auditing.report import Finding
from nrdp_ref.auditing.statement import Statement
from nrdp_ref.auditing.truth.boundary import (
    System,
    admitting,
    point_of,
    primal_system,
    widened_by,
    widening_needed,
)
from nrdp_ref.auditing.truth.optimum import Target, deviations, target_of
from nrdp_ref.certificate import Vector
from nrdp_ref.claim import EXACT, Precision
from nrdp_ref.modelling.algebra import substituted
from nrdp_ref.modelling.edits import changed, with_bounds, without_costs
from nrdp_ref.modelling.names import fresh_name, numbered
from nrdp_ref.presentation.text import number, number_with_decimal
from nrdp_ref.problem import Problem, Row
from nrdp_ref.rationals import ONE, ZERO, quote
from nrdp_ref.result import Result
from nrdp_ref.runtime.clock import Clock
from nrdp_ref.solver import solve_within

_CHECK = "rounding"
_FIXED = "with the integer values rounded and fixed"
# Integer terms that doubles cannot hold may add at most this many tolerances to the rounding of a row.
_MOST_NOISE = 100


class FixedLP(NamedTuple):
    """The LP with the integer columns fixed, solved."""

    result: Result
    """If the LP is infeasible but borderline, this is the result of its feasible neighbour."""
    distance: Fraction = ZERO
    """The widening that it needs, if that is within the tolerance."""

    @property
    def point(self) -> Vector | None:
        return point_of(self.result)


def rounded(problem: Problem, x: Vector) -> Vector:
    integers = set(problem.integers)
    return tuple(Fraction(round(value)) if j in integers else value for j, value in enumerate(x))


def fixed(problem: Problem, x: Vector, precision: Precision) -> Problem:
    """The problem with each integer column restricted to the integers that print as its value does.

    Usually that fixes the column. A value such as 1.23457e+06 leaves it a range, and then it stays integer.
    """
    bounds = {}
    for j in problem.integers:
        value, error = round(x[j]), precision.rounding(x[j])
        bounds[j] = Fraction(min(value, ceil(x[j] - error))), Fraction(max(value, floor(x[j] + error)))
    integers = [j for j, (lower, upper) in bounds.items() if lower < upper]
    return changed(with_bounds(problem, bounds), integers=integers)


def solve_fixed_lp(
    problem: Problem, x: Vector, precision: Precision, tolerance: Tolerance, clock: Clock
) -> FixedLP:
    system = _with_integer_terms_moved(problem, fixed(problem, x, precision), tolerance)
    fixed_lp = system.problem
    result = solve_within(clock, fixed_lp)
    if result.status != "infeasible":
        return FixedLP(result)
    if fixed_lp.integers:
        return _fixed_lp_within_tolerance(problem, system, clock) or FixedLP(result)
    distance, point = widening_needed(system._replace(start=result.basis), clock)
    if point is None:
        return FixedLP(result)
    # The neighbour is built around the claim's own point, unless that point violates a row once rounded.
    integral = rounded(problem, x)
    if not tolerance.rejects(filter(None, _violations(problem, system, integral, precision))):
        point = integral
    return FixedLP(solve_within(clock, admitting(fixed_lp, point), result.basis), distance)


def nearly_feasible_fixed_lp(problem: Problem, tolerance: Tolerance, clock: Clock) -> FixedLP | None:
    """For an infeasible problem, the fixed LP at some integer point that is within the tolerance."""
    return _fixed_lp_within_tolerance(problem, primal_system(problem, tolerance, None), clock)


def rounding_faults(
    problem: Problem, claim: Statement, fixed_lp: FixedLP, tolerance: Tolerance
) -> list[Finding]:
    """The fixed LP must be feasible, and must reach the claim's objective."""
    if fixed_lp.point is None:
        return [Finding(_CHECK, f"{_FIXED}, no point is feasible")]
    faults = []
    if fixed_lp.distance:
        change = f"the bounds move by {number_with_decimal(fixed_lp.distance)} of their size"
        detail = f"borderline: {_FIXED}, a point is feasible only if {change}"
        faults.append(Finding(_CHECK, detail, fixed_lp.distance, fixed_lp.distance))
    if claim.status != "unbounded" and (
        target := target_of(fixed_lp.result, claim, is_neighbour=bool(fixed_lp.distance))
    ):
        faults += _leaks(problem, claim, target, tolerance)
    return faults


def rows_broken_by_rounding(problem: Problem, claim: Statement, tolerance: Tolerance) -> list[Finding]:
    """The rows that the claim's own point violates once its integer terms are in their bounds, worst first.

    This needs no solve, and does not look at the objective.
    """
    if (x := claim.x) is None:
        return []
    precision, integral = claim.precision("x"), rounded(problem, x)
    fixed_lp = _with_integer_terms_moved(problem, fixed(problem, x, precision), tolerance)
    faults = []
    # The fixed LP may have further rows, for the bounds of integer columns.
    for row, fault in zip(problem.rows, _violations(problem, fixed_lp, integral, precision), strict=False):
        if fault is None or not tolerance.rejects([fault]):
            continue
        detail = f"is off by {number(fault.amount or ZERO, 3)}"
        slip, j = max(((abs(a * (x[j] - integral[j])), j) for j, a in row.entries), default=(ZERO, 0))
        if 2 * len(row.entries) * slip >= (fault.amount or ZERO):
            detail += f" once {quote(problem.columns[j].name)} is {number(integral[j])}, not {number(x[j])}"
        else:
            detail += " once its integer terms are moved to the right-hand side"
        faults.append(fault._replace(check=_CHECK, detail=detail).at(row))
    return sorted(faults, key=severity, reverse=True)


def located(faults: list[Finding], broken_rows: list[Finding], tolerance: Tolerance) -> list[Finding]:
    """A failure of the fixed LP is reported at its likely cause: the row that rounding breaks most."""
    if not broken_rows:
        return faults
    worst = broken_rows[0]
    return [
        fault._replace(detail=f"{worst.detail}; {fault.detail}", kind=worst.kind, name=worst.name)
        if tolerance.rejects([fault])
        else fault
        for fault in faults
    ]


def _leaks(problem: Problem, claim: Statement, target: Target, tolerance: Tolerance) -> list[Finding]:
    best = f"{number(target.objective.value)}, the best {_FIXED}"
    leaks = [d.finding(_CHECK, best) for d in deviations(problem, claim, target, tolerance) if d.is_better]
    return sorted(leaks, key=severity)[-1:]


def _violations(
    problem: Problem, fixed_lp: System, x: Vector, precision: Precision
) -> Iterator[Finding | None]:
    """For each row of the fixed LP, how x violates it, if it does."""
    totals = values_at(fixed_lp.problem, x, precision)
    for i, row in enumerate(fixed_lp.problem.rows):
        total = totals[i]._replace(size=max(abs(totals[i].value), fixed_lp.floors[i] or ZERO))
        fault = next(violated_bounds("rows", [row], [total], fixed_lp.tolerance), None)
        if fault and precision.noise and i < len(problem.rows) and fixed_lp.tolerance.rejects([fault]):
            # Floating-point error grows with M, so it is capped, or a large M would excuse any violation.
            magnitude, is_exact = _moved_terms(problem.rows[i], row, x)
            most = (1 if is_exact else _MOST_NOISE) * fixed_lp.tolerance.relative * total.size
            total = total.with_rounding(min(precision.noise * magnitude, most))
            fault = next(violated_bounds("rows", [row], [total], fixed_lp.tolerance))
        yield fault


def _moved_terms(row: Row, fixed_lp: Row, x: Vector) -> tuple[Fraction, bool]:
    """The magnitude of the terms that moved to the bounds, and whether doubles can move them exactly."""
    remaining = dict(fixed_lp.entries)
    terms = [a * x[j] for j, a in row.entries if j not in remaining]
    magnitude = sum(map(abs, terms), ZERO)
    numbers = [*terms, magnitude, row.lower or ZERO, row.upper or ZERO]
    return magnitude, all(abs(n) < 2**53 and float(n) == n for n in numbers)


def _fixed_lp_within_tolerance(problem: Problem, system: System, clock: Clock) -> FixedLP | None:
    point = point_of(solve_within(clock, without_costs(widened_by(system, system.tolerance.relative))))
    return None if point is None else solve_fixed_lp(problem, point, EXACT, system.tolerance, clock)


def _with_integer_terms_moved(problem: Problem, held: Problem, tolerance: Tolerance) -> System:
    """The fixed terms move to the bounds, so that a big M adds nothing to the size of its row.

    An integer column's own bounds become a row where its fixed value violates them.
    """
    rows, taken = list(problem.rows), {row.name for row in problem.rows}
    column_floors: list[Fraction | None] = [ONE] * len(problem.columns)
    for j in problem.integers:
        (name, _, lower, upper), (_, _, least, most) = problem.columns[j], held.columns[j]
        column_floors[j] = None
        if (lower is not None and (least or ZERO) < lower) or (upper is not None and (most or ZERO) > upper):
            rows.append(Row(fresh_name(numbered(name, "#"), taken), ((j, ONE),), lower, upper))
    values = {j: held.columns[j].lower or ZERO for j in set(problem.integers).difference(held.integers)}
    fixed_rows = [substituted(row, values) for row in rows]
    fixed_lp = changed(held, rows=fixed_rows)
    return System(fixed_lp, [*map(_least_size, rows, fixed_rows), *column_floors], tolerance)


def _least_size(row: Row, fixed_lp: Row) -> Fraction:
    """It does not depend on M, even in a row that has been divided by M, such as 1e-9 x − y ≤ 0."""
    if fixed_lp.entries:
        return floor_of(a for _, a in fixed_lp.entries)
    return min([ONE, *(abs(a) for _, a in row.entries)])
