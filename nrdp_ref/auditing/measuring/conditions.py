"""The conditions of an optimum, measured: each function yields where one fails, and by how much."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from nrdp_ref.auditing.measuring.sums import Sum
from nrdp_ref.auditing.measuring.tolerance import Tolerance, severity
from nrdp_ref.auditing.report import Finding
from nrdp_ref.certificate import Vector
from nrdp_ref.claim import Precision
from nrdp_ref.modelling.algebra import Constraint, selected_bound
from nrdp_ref.presentation.text import number
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import ONE, ZERO


def violated_bounds(
    check: str, constraints: Sequence[Constraint], values: Sequence[Sum], tolerance: Tolerance
) -> Iterator[Finding]:
    for constraint, total in zip(constraints, values, strict=True):
        for bound, sign, relation in (
            (constraint.lower, -1, "below its lower"),
            (constraint.upper, 1, "above its upper"),
        ):
            if bound is not None and sign * (total.value - bound) > 0:
                error = tolerance.error(total, bound)
                detail = f"is {number(error.amount, 3)} {relation} bound {number(bound)}"
                yield Finding(check, detail, *error).at(constraint)


def fractional_values(
    problem: Problem, x: Vector, precision: Precision, tolerance: Tolerance
) -> Iterator[Finding]:
    """The tolerance is absolute here, or else every large value would count as an integer."""
    for j in problem.integers:
        if x[j].denominator != 1:
            error = tolerance.error(Sum(x[j] - round(x[j]), ONE, precision.rounding(x[j])), ZERO)
            detail = f"is {number(error.amount, 3)} away from the integer {number(Fraction(round(x[j])))}"
            yield Finding("integrality", detail, *error).at(problem.columns[j])


def wrong_signs(
    check: str, multipliers: Iterable[tuple[Constraint, Sum]], sense: int, tolerance: Tolerance
) -> Iterator[Finding]:
    for constraint, multiplier in multipliers:
        if multiplier.value and selected_bound(constraint, sense * multiplier.value) is None:
            missing = "a lower" if sense * multiplier.value > 0 else "an upper"
            detail = f"has the multiplier {number(multiplier.value, 3)}, whose sign needs {missing} bound"
            yield Finding(check, detail, *tolerance.error(multiplier, ZERO)).at(constraint)


def slack_bounds(
    multipliers: Iterable[tuple[Constraint, Sum, Sum]], sense: int, cost: Sum, tolerance: Tolerance
) -> Iterator[Finding]:
    """Each constraint comes with its multiplier and its value."""
    for constraint, multiplier, total in multipliers:
        bound = selected_bound(constraint, sense * multiplier.value)
        if bound is not None and bound != total.value:
            slack = abs(total.value - bound)
            # At a vertex one factor is negligible. An interior-point method only makes their product so.
            error = min(
                tolerance.error(multiplier, ZERO),
                tolerance.error(total, bound),
                tolerance.error(Sum(multiplier.value * slack, cost.size), ZERO),
                key=severity,
            )
            detail = (
                f"has the multiplier {number(multiplier.value, 3)}, but is {number(slack, 3)} off its bound"
            )
            yield Finding("complementarity", detail, *error).at(constraint)


def misstated(
    check: str, figures: Iterable[tuple[Constraint, Fraction, Sum]], source: str, tolerance: Tolerance
) -> Iterator[Finding]:
    """Each constraint comes with the number that is stated for it, and the one that `source` gives."""
    for constraint, stated, actual in figures:
        if stated != actual.value:
            shown = number(stated), number(actual.value)
            error = tolerance.error(actual, stated)
            if shown[0].lstrip("~") == shown[1].lstrip("~"):
                detail = f"has {shown[0]}, which is {number(error.amount, 3)} away from what {source}"
            else:
                detail = f"has {shown[0]}, but {source} {shown[1]}"
            yield Finding(check, detail, *error).at(constraint)


def misstated_objective(
    stated: Fraction, actual: Sum, constant: Fraction, tolerance: Tolerance
) -> Iterator[Finding]:
    if stated != actual.value:
        error = tolerance.error(actual, stated)
        detail = f"the stated objective is {number(error.amount, 3)} away from the value at x"
        yield Finding("objective", detail + _constant_hint(constant, actual.value - stated), *error)


def _constant_hint(constant: Fraction, shortfall: Fraction) -> str:
    for times, mistake in ((1, "left out"), (2, "taken with the opposite sign")):
        if abs(shortfall - times * constant) < abs(constant) / 10**4:
            return f", as if the constant {number(constant)} were {mistake}"
    return ""
