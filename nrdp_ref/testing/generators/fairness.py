"""Whether a sound solver in doubles can be expected to get a problem right.

The certificate tells. Each of its sums must stand clear of the rounding of its terms, and of the tolerances
that such a solver applies to bounds and costs.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction

from nrdp_ref.certificate import Certificate, Infeasible, IntegerOptimal, TreeCertificate, Unbounded, Vector
from nrdp_ref.modelling.algebra import constraints_of, farkas_terms, selected_bound, transposed
from nrdp_ref.modelling.edits import relaxation
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import ONE, ZERO
from nrdp_ref.solver import solve
from nrdp_ref.testing.generators.recipe import MOST_NODES

_MOST_CANCELLATION = 10**5
# How far the rows are widened, by a solver's tolerance and by rounding, and how far the optimum may follow.
_NEAR_MISSES = ((Fraction(1, 10**5), Fraction(1, 10**3)), (Fraction(1, 10**11), Fraction(1, 10**7)))


def is_fair(problem: Problem, truth: Certificate) -> bool:
    """Raises `LimitReached` where that takes a large tree to tell."""
    if isinstance(truth, TreeCertificate):
        relaxed = relaxation(problem)
        return is_fair(relaxed, solve(relaxed).certificate) and all(
            _has_no_near_miss(problem, truth, *pair) for pair in _NEAR_MISSES
        )
    if isinstance(truth, Infeasible):
        return _is_clearly_infeasible(problem, truth.y)
    row_terms = [_terms(row.entries, truth.x) for row in problem.rows]
    # A slope that is within a solver's tolerance can lead to an optimum far beyond every bound.
    bounds = (bound for c in constraints_of(problem) for bound in (c.lower, c.upper) if bound)
    reach = max(100 * max((abs(bound) for bound in bounds), default=ZERO), Fraction(_MOST_CANCELLATION))
    if any(abs(value) > reach for value in truth.x) or not all(map(_stands_clear, row_terms)):
        return False
    costs = [column.cost for column in problem.columns]
    if isinstance(truth, Unbounded):
        longest = max(abs(rate) for rate in truth.ray)
        rates = _terms(enumerate(costs), [rate / longest for rate in truth.ray])
        return abs(sum(rates, ZERO)) * _MOST_CANCELLATION >= 1 + _magnitude(rates)
    objective = _terms(enumerate(costs), truth.x)
    # An error in a row's terms reaches the optimum through its dual.
    blur = sum(abs(y) * (1 + _magnitude(terms)) for y, terms in zip(truth.y, row_terms, strict=True))
    return _stands_clear(objective, blur) and all(
        _magnitude(_terms(entries, truth.y)) <= _MOST_CANCELLATION * max(ONE, abs(cost))
        for entries, cost in zip(transposed(problem), costs, strict=True)
    )


def _has_no_near_miss(problem: Problem, truth: TreeCertificate, width: Fraction, gain: Fraction) -> bool:
    """No whole point that beats the optimum by more than `gain` is feasible within `width`."""

    def widened(bound: Fraction | None, sign: int) -> Fraction | None:
        return None if bound is None else bound + sign * width * max(abs(bound), ONE)

    rows = tuple(
        row._replace(lower=widened(row.lower, -1), upper=widened(row.upper, 1)) for row in problem.rows
    )
    near = solve(replace(problem, rows=rows), node_limit=MOST_NODES)
    if near.objective is None or not isinstance(truth, IntegerOptimal) or truth.objective is None:
        return near.status == truth.status
    return abs(near.objective - truth.objective) <= gain * max(abs(truth.objective), ONE)


def _is_clearly_infeasible(problem: Problem, y: Vector) -> bool:
    pairs = [(w, selected_bound(constraint, w) or ZERO) for constraint, w in farkas_terms(problem, y)]
    contradiction = sum(weight * bound for weight, bound in pairs)
    return contradiction * _MOST_CANCELLATION >= sum(abs(w) * max(ONE, abs(bound)) for w, bound in pairs)


def _terms(entries: Iterable[tuple[int, Fraction]], vector: Sequence[Fraction]) -> list[Fraction]:
    return [coefficient * vector[k] for k, coefficient in entries if vector[k]]


def _magnitude(terms: list[Fraction]) -> Fraction:
    return sum((abs(term) for term in terms), ZERO)


def _stands_clear(terms: list[Fraction], blur: Fraction | int = 0) -> bool:
    return _magnitude(terms) + blur <= _MOST_CANCELLATION * max(ONE, abs(sum(terms, ZERO)))
