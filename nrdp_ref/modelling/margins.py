"""How narrowly a proof of infeasibility holds. It is borderline if a solver's usual tolerance undoes it.

The tolerance loosens the bounds of rows, columns and branches. A lemma gets no tolerance of its own, since
its scale is arbitrary: its bound falls to what its leaves still prove from the loosened bounds.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from nrdp_ref.certificate import Certificate, Infeasible, IntegerInfeasible, Tree
from nrdp_ref.modelling.algebra import Constraint, farkas_terms
from nrdp_ref.modelling.trees import PlacedLeaf, needed_leaves
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import ZERO
from nrdp_ref.rationals.long import lcm

# How far floating-point solvers let a bound be missed.
_ABSOLUTE, _RELATIVE = Fraction(1, 10**6), Fraction(1, 10**12)

# What a lemma proves is rounded down to this many more bits, or numbers would grow along a chain of lemmas.
_GUARD_BITS = 64


def borderline_contradiction(problem: Problem, certificate: Certificate) -> Fraction | None:
    """The least contradiction that a usual tolerance removes, at a largest multiplier of 1, if there is one.

    A tree has a contradiction at each leaf of weight 0. Those in lemmas that are never used do not count.
    """
    if isinstance(certificate, Infeasible):
        return _narrow_contradiction(farkas_terms(problem, certificate.y)) or None
    if isinstance(certificate, IntegerInfeasible):
        return min(_LoosenedProblem(problem).narrow_contradictions(certificate.tree), default=None)
    return None


def _narrow_contradiction(terms: Sequence[tuple[Constraint, Fraction]]) -> Fraction | None:
    bounded = ((weight, part.lower if weight > 0 else part.upper) for part, weight in terms)
    products = [weight * bound for weight, bound in bounded if bound]
    contradiction, weights = sum(products, ZERO), [max(weight, -weight) for _, weight in terms]
    relief = _ABSOLUTE * sum(weights) + _RELATIVE * sum(map(abs, products))
    return contradiction / max(weights) if contradiction <= relief else None


class _Bound(NamedTuple):
    """The bound of an inequality, or of a sum of them, in fixed point."""

    exact: int
    loosened: int
    largest_multiplier: int
    """Of the rows, columns and branches that it comes from."""


class _LoosenedProblem:
    """The problem in integers: coefficients times `scale`, and bounds in fixed point, where `one` is 1."""

    def __init__(self, problem: Problem) -> None:
        self._scale = scale = int(lcm(*{a.denominator for row in problem.rows for _, a in row.entries}))
        self._rows = [[(j, int(a * scale)) for j, a in row.entries] for row in problem.rows]
        parts: list[Constraint] = [*problem.columns, *problem.rows]
        denominators = {bound.denominator for part in parts for bound in (part.lower, part.upper) if bound}
        self._one = int(lcm(*denominators)) * _RELATIVE.denominator << _GUARD_BITS
        # By the number of a column, or else of a row after the columns, and whether it is the lower bound.
        self._bounds = {
            (k, is_lower): self._bound(bound, is_lower)
            for k, part in enumerate(parts)
            for is_lower, bound in ((True, part.lower), (False, part.upper))
            if bound is not None
        }
        self._num_columns = len(problem.columns)

    def narrow_contradictions(self, tree: Tree) -> Iterator[Fraction]:
        # A lemma is missing here if every leaf of its proof ends in a contradiction.
        lemmas: dict[int | None, _Bound] = {}
        for placed in needed_leaves(tree):
            if (total := self._sum(placed, lemmas)) is None:
                continue
            if not placed.leaf.weight:
                if total.loosened <= 0:
                    yield Fraction(total.exact, total.largest_multiplier)
                continue
            assert placed.goal is not None, "only a contradiction proves infeasibility"
            weight = placed.leaf.weight * self._scale
            largest = -(-total.largest_multiplier // weight)
            proved = _Bound(total.exact // weight, total.loosened // weight, largest)
            known = lemmas.get(placed.goal.lemma, proved)
            lemmas[placed.goal.lemma] = _Bound(
                min(known.exact, proved.exact),
                min(known.loosened, proved.loosened),
                max(known.largest_multiplier, proved.largest_multiplier),
            )

    def _bound(self, bound: Fraction | int, is_lower: bool) -> _Bound:
        exact = bound.numerator * (self._one // bound.denominator)
        relief = self._one // _ABSOLUTE.denominator + abs(exact) // _RELATIVE.denominator
        return _Bound(exact, exact - relief if is_lower else exact + relief, self._one)

    def _sum(self, placed: PlacedLeaf, lemmas: dict[int | None, _Bound]) -> _Bound | None:
        """The leaf's sum, times the scale, or `None` if it cites a lemma proved by contradictions alone."""
        (weight, rows, _), goal, cited = placed
        scale, terms = self._scale, []
        columns: defaultdict[int, int] = defaultdict(int)
        for j, a in goal.terms if goal and weight else ():
            columns[j] += weight * scale * a
        for i, y in rows:
            if y:
                terms.append((self._bounds[self._num_columns + i, y > 0], y * scale))
                for j, a in self._rows[i]:
                    columns[j] -= y * a
        for premise, y in cited:
            bound = self._bound(premise.bound, y > 0) if premise.lemma is None else lemmas.get(premise.lemma)
            if bound is None:
                return None
            terms.append((bound, y * scale))
            for j, a in premise.terms:
                columns[j] -= y * scale * a
        terms += [(self._bounds[j, d > 0], d) for j, d in columns.items() if d]
        return _Bound(
            sum(y * bound.exact for bound, y in terms),
            sum(y * bound.loosened for bound, y in terms),
            max((abs(y) * bound.largest_multiplier for bound, y in terms), default=0),
        )
