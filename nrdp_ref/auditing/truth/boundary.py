"""How far a problem is from having another status.

To *widen* by t is to move every bound outwards by t times its size; a negative t narrows. A problem is
feasible from some least t on, and |t| is its distance from the boundary. The same holds for the conditions
on the duals, whose bounds are the costs, and which can be met just when no ray improves the objective.

An integer program's distances are those of its relaxation. `integer/rounding.py` handles integrality.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from nrdp_ref.auditing.measuring.sums import constraint_floors, cost_floor
from nrdp_ref.auditing.measuring.tolerance import Tolerance
from nrdp_ref.certificate import Infeasible, IntegerInfeasible, Optimal, Vector
from nrdp_ref.modelling.algebra import (
    activities,
    constraints_of,
    reduced_costs,
    selected_bound,
    sense_of,
    transposed,
)
from nrdp_ref.modelling.edits import AnyConstraint, auxiliary, changed, relaxation, widened
from nrdp_ref.problem import Column, Problem, Row
from nrdp_ref.rationals import ONE, ZERO
from nrdp_ref.result import Basis, Result
from nrdp_ref.runtime.clock import Clock
from nrdp_ref.solver import solve_within


class System(NamedTuple):
    """A problem whose bounds may move. A row or column whose floor is `None` stays where it is."""

    problem: Problem
    floors: Sequence[Fraction | None]
    tolerance: Tolerance
    start: Basis | None = None

    def size(self, bound: Fraction, floor: Fraction | None) -> Fraction:
        size = ZERO if floor is None else max(floor, abs(bound))
        return min(size, self.tolerance.largest_size or size)


def primal_system(problem: Problem, tolerance: Tolerance, start: Basis | None) -> System:
    return System(problem, constraint_floors(problem), tolerance, start)


def dual_system(problem: Problem, tolerance: Tolerance) -> System:
    """Dual feasibility, as for a minimisation: y and d = c − Aᵀy may have only signs that a bound allows."""
    sense = sense_of(problem)
    duals = [
        Column(row.name, ZERO, ZERO if row.upper is None else None, ZERO if row.lower is None else None)
        for row in problem.rows
    ]
    conditions = [
        Row(
            name,
            tuple(entries),
            sense * cost if lower is None else None,
            sense * cost if upper is None else None,
        )
        for (name, cost, lower, upper), entries in zip(problem.columns, transposed(problem), strict=True)
        if lower is None or upper is None
    ]
    floors = [*[cost_floor(problem)] * len(conditions), *[None] * len(duals)]
    return System(auxiliary(duals, conditions), floors, tolerance)


def widening_needed(system: System, clock: Clock) -> tuple[Fraction, Vector | None]:
    """The least widening that gives an infeasible system a point, and that point.

    Past the tolerance it stops, with a lower bound and no point.
    """
    return _least_widening(system, ZERO, system.tolerance.relative, clock)


def narrowing_endured(system: System, limit: Fraction, clock: Clock) -> Fraction:
    """How far a feasible system can be narrowed and stay feasible, up to the limit. Equations do not move."""
    pairs = zip(constraints_of(system.problem), system.floors, strict=True)
    floors = [None if constraint.lower == constraint.upper else floor for constraint, floor in pairs]
    return -_least_widening(system._replace(floors=floors), -limit, ZERO, clock)[0]


def point_of(result: Result) -> Vector | None:
    certificate = result.certificate
    return None if isinstance(certificate, Infeasible | IntegerInfeasible) else certificate.x


def admitting(problem: Problem, x: Vector) -> Problem:
    """The problem with each bound that x violates moved just far enough to admit x."""

    def stretched(constraint: AnyConstraint, value: Fraction) -> AnyConstraint:
        lower = None if constraint.lower is None else min(constraint.lower, value)
        return constraint._replace(
            lower=lower, upper=None if constraint.upper is None else max(constraint.upper, value)
        )

    values = iter([*activities(problem, x), *x])
    rows = tuple(stretched(row, next(values)) for row in problem.rows)
    return changed(
        problem,
        rows=rows,
        columns=tuple(stretched(constraint, next(values)) for constraint in problem.columns),
    )


def with_bounding_costs(problem: Problem, tolerance: Tolerance, clock: Clock) -> Problem:
    """A borderline unbounded problem with the least change of costs that gives it an optimum."""
    system = dual_system(problem, tolerance)
    columns, rows = list(system.problem.columns), []
    costs = {column.name: column.cost for column in problem.columns}
    floor, sense = cost_floor(problem), sense_of(problem)
    for row in system.problem.rows:
        size, rise, fall = system.size(costs[row.name], floor), len(columns), len(columns) + 1
        columns += [Column(f"{row.name} {way}", 1 / size, ZERO, tolerance.relative * size) for way in "+-"]
        rows.append(row._replace(entries=(*row.entries, (rise, -ONE), (fall, ONE))))
    least = solve_within(clock, auxiliary(columns, rows)).certificate
    assert isinstance(least, Optimal), "the widening that is needed is within the tolerance"
    for row in rows:
        (rise, _), (fall, _) = row.entries[-2:]
        costs[row.name] += sense * (least.x[rise] - least.x[fall])
    return changed(problem, columns=[c._replace(cost=costs[c.name]) for c in problem.columns])


def _least_widening(
    system: System, t: Fraction, limit: Fraction, clock: Clock
) -> tuple[Fraction, Vector | None]:
    """Newton's method from below: each Farkas proof holds up to some t, and there the next solve is made.

    No proof can come up twice, and there are finitely many, so this ends on the exact value.
    """
    constraints = constraints_of(system.problem)
    for constraint, floor in zip(constraints, system.floors, strict=True):
        if floor and constraint.lower is not None and constraint.upper is not None:
            t = max(
                t,
                (constraint.lower - constraint.upper)
                / (system.size(constraint.lower, floor) + system.size(constraint.upper, floor)),
            )
    start = system.start
    while t <= limit:
        result = solve_within(clock, relaxation(widened_by(system, t)), start)
        if not isinstance(result.certificate, Infeasible):
            return t, point_of(result)
        y = result.certificate.y
        multipliers = [*y, *reduced_costs(system.problem, y, with_costs=False)]
        infeasibility = relief = ZERO
        for constraint, floor, weight in zip(constraints, system.floors, multipliers, strict=True):
            if (bound := selected_bound(constraint, weight)) is not None:
                infeasibility += weight * bound
                relief += abs(weight) * system.size(bound, floor)
        t, start = infeasibility / relief, result.basis
    return t, None


def widened_by(system: System, t: Fraction) -> Problem:
    def moved(constraint: AnyConstraint, floor: Fraction | None) -> AnyConstraint:
        return widened(constraint, lambda bound: t * system.size(bound, floor))

    problem, floors = system.problem, iter(system.floors)
    rows = [moved(row, next(floors)) for row in problem.rows]
    return changed(problem, rows=rows, columns=[moved(column, next(floors)) for column in problem.columns])
