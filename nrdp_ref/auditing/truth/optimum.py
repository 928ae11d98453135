"""Compares a claimed objective with the certified optimum, or with what is proved about it."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from nrdp_ref.auditing.measuring.sums import Sum, cost_at, cost_floor, objective_at
from nrdp_ref.auditing.measuring.tolerance import Error, Tolerance
from nrdp_ref.auditing.report import Finding
from nrdp_ref.auditing.statement import Statement
from nrdp_ref.certificate import IntegerOptimal, Optimal, Vector
from nrdp_ref.claim import EXACT, Precision
from nrdp_ref.modelling.edits import changed
from nrdp_ref.presentation.text import number
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import ZERO
from nrdp_ref.result import Result
from nrdp_ref.runtime.clock import Clock
from nrdp_ref.solver import solve_within


class Target(NamedTuple):
    """A proved objective value, of the audited problem or of a neighbour."""

    problem: Problem
    objective: Sum


class Deviation(NamedTuple):
    """How one of the claim's objective values differs from a target."""

    subject: str
    is_better: bool
    error: Error

    def finding(self, check: str, target: str) -> Finding:
        change = f"{number(self.error.amount, 3)} {'better' if self.is_better else 'worse'}"
        return Finding(check, f"{self.subject} is {change} than {target}", *self.error)


def target_at(problem: Problem, x: Vector, claim: Statement) -> Target:
    return Target(problem, objective_at(problem, x, Precision(noise=claim.precision("objective").noise)))


def target_of(result: Result, claim: Statement, *, is_neighbour: bool) -> Target | None:
    """A neighbour is built around the claim's printed point, so its optimum shares that point's rounding."""
    if not isinstance(result.certificate, Optimal | IntegerOptimal):
        return None
    problem, objective = target_at(result.problem, result.certificate.x, claim)
    if is_neighbour and claim.x is not None:
        rounding = cost_at(problem, claim.x, claim.precision("x")).rounding
        objective = objective._replace(rounding=objective.rounding + rounding)
    return Target(problem, objective)


def gaps(problem: Problem, claim: Statement, reference: Result, tolerance: Tolerance) -> Iterator[Finding]:
    """How far the claim's objective is from the optimum of the reference, which may be a neighbour's."""
    target = target_of(reference, claim, is_neighbour=reference.problem is not problem)
    for deviation in deviations(problem, claim, target, tolerance):
        yield deviation.finding("gap", _name(problem, reference))


def unattainable(
    problem: Problem, claim: Statement, reference: Result, tolerance: Tolerance, clock: Clock
) -> Iterator[Finding]:
    """A feasible objective lies between the best and the worst. With a point, only the best is tested."""
    ends = [(reference, True, _name(problem, reference))]
    if claim.x is None:
        opposite = changed(reference.problem, maximize=not problem.maximize)
        ends.append((solve_within(clock, opposite, reference.basis), False, "that of any feasible point"))
    for end, is_best, name in ends:
        target = target_of(end, claim, is_neighbour=reference.problem is not problem)
        for deviation in deviations(problem, claim, target, tolerance):
            if deviation.is_better == is_best:
                yield deviation.finding("gap", name)


def deviations(
    problem: Problem, claim: Statement, target: Target | None, tolerance: Tolerance
) -> Iterator[Deviation]:
    if target is None:
        return
    may_stop_short = bool(problem.integers) and claim.status == "optimal"
    for subject, total, optimum in _objectives(problem, claim, target):
        if total.value != optimum:
            is_better, error = (total.value > optimum) == problem.maximize, tolerance.error(total, optimum)
            if may_stop_short and not is_better:
                best = target.objective.value
                error = tolerance.given_the_gap(error, best + total.value - optimum, best, total.rounding)
            yield Deviation(subject, is_better, error)


def _objectives(problem: Problem, claim: Statement, target: Target) -> Iterator[tuple[str, Sum, Fraction]]:
    """Each objective value of the claim, on the scale of the optimum, and that optimum."""
    (near, best), floor = target, cost_floor(problem)
    moved = ZERO
    if claim.x is not None:
        cost = cost_at(near, claim.x, claim.precision("x"))
        # A neighbour may have other costs, so the stated objective is shifted by their effect at x.
        moved = cost.value - cost_at(problem, claim.x, EXACT).value
        # The constant counts only where it makes the optimum smaller: a large one must not hide a gap.
        optimum = min(best.value, best.value - near.constant, key=abs)
        shift = optimum - (best.value - near.constant)
        yield "the value at x", cost._replace(value=cost.value + shift, size=floor), optimum
    if claim.objective is not None:
        rounding = best.rounding + claim.precision("objective").rounding(claim.objective)
        yield "the stated objective", Sum(claim.objective + moved, floor, rounding), best.value


def _name(problem: Problem, reference: Result) -> str:
    if reference.problem is problem or reference.objective is None:
        return "the optimum"
    return f"{number(reference.objective)}, the optimum once the borderline problem is moved to have one"
