"""Whether a sound solver in doubles can be expected to get a problem right.

This is judged from the certificate. Each sum in it must be large compared with the rounding error of its
terms, and with the feasibility and optimality tolerances of such a solver.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction

from nrdp_ref.certificate import Certificate, Infeasible, IntegerOptimal, TreeCertificate, Unbounded, Vector
from nrdp_ref.modelling.algebra import constraints_of, farkas_terms, selected_bound, transposed
from nrdp_ref.modelling.edits import changed, relaxation, widened
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import ONE, ZERO
from nrdp_ref.solver import solve
from nrdp_ref.testing.generators import tuning


def is_fair(problem: Problem, truth: Certificate) -> bool:
    """Raises `LimitReached` if deciding this needs a large branch-and-bound tree."""
    if isinstance(truth, TreeCertificate):
        relaxed = relaxation(problem)
        return is_fair(relaxed, solve(relaxed).certificate) and all(
            _has_no_near_miss(problem, truth, *pair) for pair in tuning.NEAR_MISSES
        )
    if isinstance(truth, Infeasible):
        return _is_clearly_infeasible(problem, truth.y)
    row_terms = [_terms(row.entries, truth.x) for row in problem.rows]
    # A slope that is within a solver's tolerance can lead to an optimum far beyond every bound.
    bounds = (bound for c in constraints_of(problem) for bound in (c.lower, c.upper) if bound)
    reach = max(100 * max((abs(bound) for bound in bounds), default=ZERO), Fraction(tuning.MAX_CANCELLATION))
    if any(abs(value) > reach for value in truth.x) or not all(map(_cancels_little, row_terms)):
        return False
    costs = [column.cost for column in problem.columns]
    if isinstance(truth, Unbounded):
        longest = max(abs(rate) for rate in truth.ray)
        rates = _terms(enumerate(costs), [rate / longest for rate in truth.ray])
        return abs(sum(rates, ZERO)) * tuning.MAX_CANCELLATION >= 1 + _magnitude(rates)
    objective = _terms(enumerate(costs), truth.x)
    # An error in a row's terms reaches the optimum through its dual.
    dual_error = sum(abs(y) * (1 + _magnitude(terms)) for y, terms in zip(truth.y, row_terms, strict=True))
    return _cancels_little(objective, dual_error) and all(
        _magnitude(_terms(entries, truth.y)) <= tuning.MAX_CANCELLATION * max(ONE, abs(cost))
        for entries, cost in zip(transposed(problem), costs, strict=True)
    )


def _has_no_near_miss(problem: Problem, truth: TreeCertificate, width: Fraction, gain: Fraction) -> bool:
    """Widening the rows by a relative `width` keeps the status, and the optimum to a relative `gain`."""
    rows = [widened(row, lambda bound: width * max(abs(bound), ONE)) for row in problem.rows]
    near = solve(changed(problem, rows=rows), node_limit=tuning.MAX_NODES)
    if near.objective is None or not isinstance(truth, IntegerOptimal) or truth.objective is None:
        return near.status == truth.status
    return abs(near.objective - truth.objective) <= gain * max(abs(truth.objective), ONE)


def _is_clearly_infeasible(problem: Problem, y: Vector) -> bool:
    pairs = [(w, selected_bound(constraint, w) or ZERO) for constraint, w in farkas_terms(problem, y)]
    contradiction = sum(weight * bound for weight, bound in pairs)
    return contradiction * tuning.MAX_CANCELLATION >= sum(abs(w) * max(ONE, abs(bound)) for w, bound in pairs)


def _terms(entries: Iterable[tuple[int, Fraction]], vector: Sequence[Fraction]) -> list[Fraction]:
    return [coefficient * vector[k] for k, coefficient in entries if vector[k]]


def _magnitude(terms: list[Fraction]) -> Fraction:
    return sum((abs(term) for term in terms), ZERO)


def _cancels_little(terms: list[Fraction], dual_error: Fraction | int = 0) -> bool:
    return _magnitude(terms) + dual_error <= tuning.MAX_CANCELLATION * max(ONE, abs(sum(terms, ZERO)))
