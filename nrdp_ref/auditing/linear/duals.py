"""Judges reduced costs that come without the duals: they are right if some optimal duals give them."""

from __future__ import annotations

from fractions import Fraction

from nrdp_ref.auditing.measuring.conditions import misstated
from nrdp_ref.auditing.measuring.evidence import stated_multipliers
from nrdp_ref.auditing.measuring.sums import Sum, multipliers_of, values_at
from nrdp_ref.auditing.measuring.tolerance import Tolerance, severity
from nrdp_ref.auditing.report import Finding
from nrdp_ref.auditing.statement import Statement
from nrdp_ref.auditing.truth.boundary import System, widening_needed
from nrdp_ref.certificate import Optimal
from nrdp_ref.claim import DOUBLE, EXACT
from nrdp_ref.modelling.algebra import Constraint, constraints_of, transposed
from nrdp_ref.modelling.edits import auxiliary
from nrdp_ref.problem import Column, Problem, Row
from nrdp_ref.rationals import ZERO
from nrdp_ref.runtime.clock import Clock

_CHECK = "reduced costs"
Interval = tuple[Fraction | None, Fraction | None]


def unattained_multipliers(
    problem: Problem, claim: Statement, optimum: Optimal, tolerance: Tolerance, clock: Clock
) -> list[Finding]:
    stated, constraints = stated_multipliers(problem, claim), constraints_of(problem)
    rounding = claim.precision("reduced_costs").rounding
    certified = multipliers_of(problem, optimum.y, DOUBLE, with_costs=True)
    for k, value in stated.items():
        certified[k] = (
            certified[k]._replace(size=max(certified[k].size, abs(value))).with_rounding(rounding(value))
        )
    figures = ((constraints[k], value, certified[k]) for k, value in stated.items())
    faults = list(misstated(_CHECK, figures, "the certified duals give", tolerance))
    if not tolerance.rejects(faults):
        return faults
    # The duals need not be unique.
    if widening_needed(_system(problem, claim, optimum, certified, Tolerance(ZERO)), clock)[1] is not None:
        return []
    distance, y = widening_needed(_system(problem, claim, optimum, certified, tolerance), clock)
    if y is not None:
        return [Finding(_CHECK, "optimal duals give them, but not exactly", distance, distance)]
    worst = max(faults, key=severity)
    return [worst._replace(detail=f"no optimal duals give them; {worst.detail}")]


def _system(
    problem: Problem, claim: Statement, optimum: Optimal, certified: list[Sum], tolerance: Tolerance
) -> System:
    """The conditions on y: each multiplier is as stated, or else has a sign that its tight bounds allow."""
    stated, num_rows = stated_multipliers(problem, claim), len(problem.rows)
    points = [values_at(problem, optimum.x, EXACT)]
    if claim.x is not None and tolerance.relative:
        points.append(values_at(problem, claim.x, claim.precision("x")))

    def interval(k: int, constraint: Constraint) -> Interval:
        if k in stated:
            rounding = tolerance.allowance(certified[k]._replace(size=ZERO))
            return stated[k] - rounding, stated[k] + rounding
        at_lower, at_upper = (
            bound is not None and any(tolerance.admits(values[k], bound) for values in points)
            for bound in (constraint.lower, constraint.upper)
        )
        may_rise, may_fall = (at_upper, at_lower) if problem.maximize else (at_lower, at_upper)
        return None if may_fall else ZERO, None if may_rise else ZERO

    duals = [Column(row.name, ZERO, *interval(i, row)) for i, row in enumerate(problem.rows)]
    conditions = []
    for j, (column, entries) in enumerate(zip(problem.columns, transposed(problem), strict=True)):
        upper, lower = (None if d is None else column.cost - d for d in interval(num_rows + j, column))
        conditions.append(Row(column.name, tuple(entries), lower, upper))
    floors = [total.size for total in certified[num_rows:] + certified[:num_rows]]
    return System(auxiliary(duals, conditions), floors, tolerance)
