"""Round a point's integer values, fix them, and solve the rest exactly.

That needs no tree. It shows a leak, where a value that passes for whole holds a big-M row open, and it gives
the search an exact point to start from.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from nrdp_ref.algebra import substituted
from nrdp_ref.auditing.boundary import System, admitting, point_of, primal_system, widened_by, widening_needed
from nrdp_ref.auditing.conditions import violated_bounds
from nrdp_ref.auditing.optimum import Target, deviations, target_of
from nrdp_ref.auditing.report import Finding
from nrdp_ref.auditing.statement import Statement
from nrdp_ref.auditing.sums import floor_of, values_at
from nrdp_ref.auditing.tolerance import Tolerance, severity
from nrdp_ref.certificate import Vector
from nrdp_ref.claim import EXACT, Precision
from nrdp_ref.limits import Clock
from nrdp_ref.modelling.edits import changed, with_bounds
from nrdp_ref.names import fresh_name, numbered
from nrdp_ref.presentation.wording import number, number_with_decimal
from nrdp_ref.problem import Problem, Row, without_costs
from nrdp_ref.rationals import ONE, ZERO, quote
from nrdp_ref.result import Result
from nrdp_ref.solver import solve_within

_CHECK = "rounding"
_FIXED = "with the integer values rounded and fixed"
# The most, in tolerances, that a row is forgiven for integer terms that doubles cannot hold.
_MOST_NOISE = 100


class Rest(NamedTuple):
    """The problem that is left once the integer values are fixed, solved."""

    result: Result
    """If it is borderline, that of its feasible neighbour."""
    distance: Fraction = ZERO
    """The widening that it needs, if that is within the tolerance."""

    @property
    def point(self) -> Vector | None:
        return point_of(self.result)


def rounded(problem: Problem, x: Vector) -> Vector:
    integers = set(problem.integers)
    return tuple(Fraction(round(value)) if j in integers else value for j, value in enumerate(x))


def fixed(problem: Problem, x: Vector, precision: Precision) -> Problem:
    """The problem with each integer column held to the whole values that print as x does.

    That is one value, and the column is integer no more, unless the digits end before the units.
    """
    bounds = {}
    for j in problem.integers:
        value, error = round(x[j]), precision.rounding(x[j])
        bounds[j] = Fraction(min(value, ceil(x[j] - error))), Fraction(max(value, floor(x[j] + error)))
    integers = [j for j, (lower, upper) in bounds.items() if lower < upper]
    return changed(with_bounds(problem, bounds), integers=integers)


def solve_the_rest(
    problem: Problem, x: Vector, precision: Precision, tolerance: Tolerance, clock: Clock
) -> Rest:
    system = _rest(problem, fixed(problem, x, precision), tolerance)
    rest = system.problem
    result = solve_within(clock, rest)
    if result.status != "infeasible":
        return Rest(result)
    if rest.integers:
        return _rest_within_tolerance(problem, system, clock) or Rest(result)
    distance, point = widening_needed(system._replace(start=result.basis), clock)
    if point is None:
        return Rest(result)
    # The claim's own point does it the most justice, unless rounding has broken it.
    whole = rounded(problem, x)
    if not tolerance.rejects(filter(None, _violations(problem, system, whole, precision))):
        point = whole
    return Rest(solve_within(clock, admitting(rest, point), result.basis), distance)


def nearly_feasible_rest(problem: Problem, tolerance: Tolerance, clock: Clock) -> Rest | None:
    """For an infeasible problem, the rest at some whole values that the tolerance admits."""
    return _rest_within_tolerance(problem, primal_system(problem, tolerance, None), clock)


def rounding_faults(problem: Problem, claim: Statement, rest: Rest, tolerance: Tolerance) -> list[Finding]:
    """The rest must be feasible, and must reach the claim's objective."""
    if rest.point is None:
        return [Finding(_CHECK, f"{_FIXED}, no point is feasible")]
    faults = []
    if rest.distance:
        change = f"the bounds move by {number_with_decimal(rest.distance)} of their size"
        detail = f"borderline: {_FIXED}, a point is feasible only if {change}"
        faults.append(Finding(_CHECK, detail, rest.distance, rest.distance))
    if claim.status != "unbounded" and (
        target := target_of(rest.result, claim, is_neighbour=bool(rest.distance))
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
    rest = _rest(problem, fixed(problem, x, precision), tolerance)
    faults = []
    # The rest may have further rows, for the bounds of integer columns.
    for row, fault in zip(problem.rows, _violations(problem, rest, integral, precision), strict=False):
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
    """A failure of the rest is reported at the row that rounding breaks most, which is its likely cause."""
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


def _violations(problem: Problem, rest: System, x: Vector, precision: Precision) -> Iterator[Finding | None]:
    """For each row of the rest, how x violates it, if it does."""
    totals = values_at(rest.problem, x, precision)
    for i, row in enumerate(rest.problem.rows):
        total = totals[i]._replace(size=max(abs(totals[i].value), rest.floors[i] or ZERO))
        fault = next(violated_bounds("rows", [row], [total], rest.tolerance), None)
        if fault and precision.noise and i < len(problem.rows) and rest.tolerance.rejects([fault]):
            # No M may turn the error of doubles into an excuse for a visible miss.
            magnitude, is_exact = _moved_terms(problem.rows[i], row, x)
            most = (1 if is_exact else _MOST_NOISE) * rest.tolerance.relative * total.size
            total = total.blurred(min(precision.noise * magnitude, most))
            fault = next(violated_bounds("rows", [row], [total], rest.tolerance))
        yield fault


def _moved_terms(row: Row, rest: Row, x: Vector) -> tuple[Fraction, bool]:
    """The magnitude of the terms that moved to the bounds, and whether doubles can move them exactly."""
    remaining = dict(rest.entries)
    terms = [a * x[j] for j, a in row.entries if j not in remaining]
    magnitude = sum(map(abs, terms), ZERO)
    numbers = [*terms, magnitude, row.lower or ZERO, row.upper or ZERO]
    return magnitude, all(abs(n) < 2**53 and float(n) == n for n in numbers)


def _rest_within_tolerance(problem: Problem, system: System, clock: Clock) -> Rest | None:
    point = point_of(solve_within(clock, without_costs(widened_by(system, system.tolerance.relative))))
    return None if point is None else solve_the_rest(problem, point, EXACT, system.tolerance, clock)


def _rest(problem: Problem, held: Problem, tolerance: Tolerance) -> System:
    """The fixed terms move to the bounds, so that a big M adds nothing to the size of its row.

    An integer column's own bounds become a row where they cut off a value that it is held to.
    """
    rows, taken = list(problem.rows), {row.name for row in problem.rows}
    column_floors: list[Fraction | None] = [ONE] * len(problem.columns)
    for j in problem.integers:
        (name, _, lower, upper), (_, _, least, most) = problem.columns[j], held.columns[j]
        column_floors[j] = None
        if (lower is not None and (least or ZERO) < lower) or (upper is not None and (most or ZERO) > upper):
            rows.append(Row(fresh_name(numbered(name, "#"), taken), ((j, ONE),), lower, upper))
    values = {j: held.columns[j].lower or ZERO for j in set(problem.integers).difference(held.integers)}
    rests = [substituted(row, values) for row in rows]
    rest = changed(held, rows=rests)
    return System(rest, [*map(_least_size, rows, rests), *column_floors], tolerance)


def _least_size(row: Row, rest: Row) -> Fraction:
    """It does not depend on M, even in a row that has been divided by M, such as 1e-9 x − y ≤ 0."""
    if rest.entries:
        return floor_of(a for _, a in rest.entries)
    return min([ONE, *(abs(a) for _, a in row.entries)])
