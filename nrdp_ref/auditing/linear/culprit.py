"""Where to look first in a point that has failed: a column whose value is that of no optimum."""

from __future__ import annotations

from collections import Counter
from fractions import Fraction
from itertools import chain

from nrdp_ref.auditing.measuring.evidence import Checks
from nrdp_ref.auditing.measuring.sums import Sum
from nrdp_ref.auditing.measuring.tolerance import Tolerance, severity
from nrdp_ref.auditing.report import Finding
from nrdp_ref.auditing.statement import Statement
from nrdp_ref.auditing.truth.boundary import point_of
from nrdp_ref.certificate import Optimal, Vector
from nrdp_ref.modelling.algebra import reduced_costs, selected_bound, sense_of
from nrdp_ref.modelling.edits import AnyConstraint, changed, pinned, with_bounds
from nrdp_ref.presentation.text import number
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import ONE
from nrdp_ref.result import Result
from nrdp_ref.runtime.clock import Clock
from nrdp_ref.solver import solve_within

# Each suspect costs a solve, and the verdict does not depend on the hint.
_MOST_SOLVES = 12


def culprit(
    claim: Statement, truth: Result, earlier: Checks, tolerance: Tolerance, clock: Clock
) -> Finding | None:
    assert claim.x is not None and isinstance(truth.certificate, Optimal)
    problem, x, best = truth.problem, claim.x, truth.certificate.x
    values = [Sum(value, max(abs(value), ONE), claim.precision("x").rounding(value)) for value in x]
    errors = {
        j: tolerance.error(v, best[j]) for j, v in enumerate(values) if not tolerance.admits(v, best[j])
    }
    clues = Counter(chain.from_iterable(_clues(problem, earlier, tolerance)))
    suspects = sorted(errors, key=lambda j: (clues[j], severity(errors[j])), reverse=True)
    face, solves = _optimal_face(problem, truth.certificate.y), 0
    while suspects:
        j = suspects.pop(0)
        column = pinned(face.columns[j], x[j], tolerance.allowance(values[j]))
        if column.lower is not None and column.upper is not None and column.lower <= column.upper:
            if (solves := solves + 1) > _MOST_SOLVES:
                continue
            other = point_of(
                solve_within(clock, with_bounds(face, {j: (column.lower, column.upper)}), truth.basis)
            )
            if other is not None:
                # Every point between two optima is one.
                suspects = [k for k in suspects if (x[k] - best[k]) * (x[k] - other[k]) > 0]
                continue
        detail = f"is {number(x[j])}, which no optimum has; the certified one has {number(best[j])}"
        return Finding("point", detail, *errors[j]).at(problem.columns[j])
    return None


def _clues(problem: Problem, earlier: Checks, tolerance: Tolerance) -> list[set[int]]:
    """One bad value shows in every row that it breaks or changes, and in the objective by its cost."""
    broken = {
        (fault.kind, fault.name)
        for check in ("rows", "bounds", "activities")
        for fault in earlier.get(check, [])
        if tolerance.rejects([fault])
    }
    clues = [set(dict(row.entries)) for row in problem.rows if ("row", row.name) in broken]
    clues += [{j} for j, column in enumerate(problem.columns) if ("column", column.name) in broken]
    if tolerance.rejects(earlier.get("objective", [])):
        clues.append({j for j, column in enumerate(problem.columns) if column.cost})
    return clues


def _optimal_face(problem: Problem, y: Vector) -> Problem:
    """The optima are the feasible points at which every constraint with a multiplier is tight."""

    def tight(constraint: AnyConstraint, multiplier: Fraction) -> AnyConstraint:
        bound = selected_bound(constraint, sense_of(problem) * multiplier)
        return constraint if bound is None else constraint._replace(lower=bound, upper=bound)

    rows = tuple(tight(row, dual) for row, dual in zip(problem.rows, y, strict=True))
    pairs = zip(problem.columns, reduced_costs(problem, y), strict=True)
    return changed(problem, rows=rows, columns=tuple(tight(column, cost) for column, cost in pairs))
