"""The conditions of an unbounded ray and of a Farkas ray, measured.

A ray has no scale of its own. It is measured at the one where its largest entry is 1, or at a larger one if
its *margin*, the gain in the objective or the contradiction, is then still below the floor. So a large part
that proves nothing cannot make the faults of the rest look small.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from nrdp_ref.auditing.measuring.conditions import wrong_signs
from nrdp_ref.auditing.measuring.sums import Sum, cost_at, cost_floor, multipliers_of, values_at
from nrdp_ref.auditing.measuring.tolerance import Tolerance
from nrdp_ref.auditing.report import Finding
from nrdp_ref.certificate import Certificate, Infeasible, Unbounded, Vector
from nrdp_ref.claim import Precision
from nrdp_ref.modelling.algebra import constraints_of, first_inconsistent, selected_bound
from nrdp_ref.presentation.text import number
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import ONE, ZERO


def flawed_ray(
    problem: Problem, ray: Vector, precision: Precision, tolerance: Tolerance, truth: Certificate | None
) -> Iterator[Finding]:
    gain = _gain(problem, ray, precision)
    unit = _unit(ray, gain)
    for constraint, rate in zip(
        constraints_of(problem), values_at(problem, ray, precision, unit), strict=True
    ):
        if (bound := selected_bound(constraint, -rate.value)) is not None:
            detail = f"moves towards its bound {number(bound)} at the rate {number(abs(rate.value), 3)}"
            yield Finding("ray", detail, *tolerance.error(rate, ZERO)).at(constraint)
    if gain.value <= 0:
        is_thin = truth is None or (
            isinstance(truth, Unbounded) and _is_thin(_gain(problem, truth.ray, precision))
        )
        yield _no_margin("ray", "the ray does not improve the objective", gain, unit, is_thin, tolerance)


def flawed_farkas_ray(
    problem: Problem, y: Vector, precision: Precision, tolerance: Tolerance, truth: Certificate | None
) -> Iterator[Finding]:
    if first_inconsistent(problem):
        return
    margin = _contradiction(problem, y, precision)
    unit = _unit(y, margin)
    multipliers = multipliers_of(problem, y, precision, with_costs=False, unit=unit)
    yield from wrong_signs(
        "multipliers", zip(constraints_of(problem), multipliers, strict=True), 1, tolerance
    )
    if margin.value <= 0:
        is_thin = truth is None or (
            isinstance(truth, Infeasible) and _is_thin(_contradiction(problem, truth.y, precision))
        )
        detail = "the multipliers do not add up to a contradiction"
        yield _no_margin("multipliers", detail, margin, unit, is_thin, tolerance)


def _gain(problem: Problem, ray: Vector, precision: Precision) -> Sum:
    cost = cost_at(problem, ray, precision)
    return Sum(cost.value if problem.maximize else -cost.value, cost_floor(problem), cost.rounding)


def _contradiction(problem: Problem, y: Vector, precision: Precision) -> Sum:
    value = rounding = ZERO
    multipliers = multipliers_of(problem, y, precision, with_costs=False)
    for constraint, weight in zip(constraints_of(problem), multipliers, strict=True):
        value += weight.value * (selected_bound(constraint, weight.value) or 0)
        ends = (weight.value - weight.rounding, weight.value + weight.rounding)
        rounding += weight.rounding * max(abs(selected_bound(constraint, end) or ZERO) for end in ends)
    return Sum(value, ONE, rounding)


def _unit(vector: Vector, margin: Sum) -> Fraction:
    largest = max(map(abs, vector), default=ZERO) or ONE
    return min(largest, margin.value / margin.size) if margin.value > margin.rounding else largest


def _is_thin(margin: Sum) -> bool:
    return abs(margin.value) < margin.rounding


def _no_margin(
    check: str, detail: str, margin: Sum, unit: Fraction, truth_is_thin: bool, tolerance: Tolerance
) -> Finding:
    """Rounding excuses a lack of margin only if it also exceeds the margin of the certified ray."""
    if not (tolerance.relative and truth_is_thin and _is_thin(margin)):
        return Finding(check, detail)
    error = tolerance.error(Sum(margin.value / unit, margin.size, margin.rounding / unit), ZERO)
    return Finding(check, f"{detail}, but rounding can explain that", *error)
