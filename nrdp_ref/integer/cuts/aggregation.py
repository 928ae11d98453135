"""Mixed-integer rounding with aggregation and variable bounds (Marchand and Wolsey, 2001).

Rows are added up so that continuous columns that are far from their bounds cancel. Each other continuous
column is measured from its nearest bound, which may be a *variable bound*: a row that has only it and one
integer column. On a flow's balance row this gives flow cover cuts, and on a knapsack cover cuts.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from math import gcd, inf, lcm
from typing import NamedTuple

from nrdp_ref.integer import tuning
from nrdp_ref.integer.cuts.divisors import Knapsack, best_rounding
from nrdp_ref.integer.cuts.rounding import rounding_cut
from nrdp_ref.integer.cuts.vertex import Vertex
from nrdp_ref.integer.program import Range
from nrdp_ref.integer.proof.log import Inequality, Terms

_AT_BOUND = 1e-6
_LARGEST_MULTIPLIER = 1 << 100


class _Row(NamedTuple):
    """terms·x = `bound` + `sign` × `slack`, by the nearer side. The sign of an equation is 0."""

    row: Range
    bound: float
    slack: float
    sign: int


class _Anchor(NamedTuple):
    """A continuous column is `offset` + `rate` × x[`integer`] + `sign` × `distance`."""

    distance: float
    sign: int
    offset: float
    variable_bound: Range | None = None
    integer: int = 0
    rate: float = 0.0


def aggregation_cuts(vertex: Vertex) -> Iterator[Inequality]:
    return _Aggregator(vertex).cuts()


class _Aggregator:
    def __init__(self, vertex: Vertex) -> None:
        self._vertex, self._work = vertex, 0
        is_integer, x = vertex.domain.is_integer, vertex.x
        self._anchors: dict[int, _Anchor] = {}
        for j in vertex.program.columns:
            if not is_integer[j]:
                lower, upper = vertex.lower[j], vertex.upper[j]
                self._anchors[j] = min(_Anchor(x[j] - lower, 1, lower), _Anchor(upper - x[j], -1, upper))
        self._seen: set[frozenset[int]] = set()
        self._starts: list[_Row] = []
        self._rows_of: defaultdict[int, list[_Row]] = defaultdict(list)
        """The rows that can cancel each continuous column, the tightest first."""
        rows = sorted(map(self._measured, vertex.program.ranges), key=_looseness)
        for measured in rows:
            if not self._is_variable_bound(measured):
                if _looseness(measured)[0] > tuning.MOST_SLACK:
                    continue
                self._starts.append(measured)
                for j in measured.row.terms:
                    if not is_integer[j]:
                        self._rows_of[j].append(measured)

    def cuts(self) -> Iterator[Inequality]:
        for start in self._starts:
            if self._work > tuning.AGGREGATION_WORK:
                return
            for direction in (1, -1):
                cut, has_choice = self._along_a_path(start, direction)
                if cut:
                    yield cut
                if not has_choice:
                    break

    def _measured(self, row: Range) -> _Row:
        value, unit = self._vertex.value(row.terms), self._vertex.domain.unit
        lower = -inf if row.lower is None else row.lower.bound / unit
        upper = inf if row.upper is None else -row.upper.bound / unit
        if row.is_equation:
            return _Row(row, lower, 0, 0)
        if value - lower <= upper - value:
            return _Row(row, lower, max(value - lower, 0), 1)
        return _Row(row, upper, max(upper - value, 0), -1)

    def _is_variable_bound(self, measured: _Row) -> bool:
        """If it is one, and the nearest bound of its continuous column, it becomes that column's anchor."""
        row, bound, slack, sign = measured
        is_integer = self._vertex.domain.is_integer
        if len(row.terms) != 2 or sum(is_integer[j] for j in row.terms) != 1:
            return False
        j, integer = sorted(row.terms, key=is_integer.__getitem__)
        a, known = row.terms[j], self._anchors[j]
        # A tie with a simple bound goes each way in turn, since the two give different cuts.
        margin = 0 if known.variable_bound else -_AT_BOUND if self._vertex.round % 2 else _AT_BOUND
        if (distance := slack / abs(a)) <= known.distance + margin:
            sign = sign if a > 0 else -sign
            self._anchors[j] = _Anchor(distance, sign, bound / a, row, integer, -row.terms[integer] / a)
        return True

    def _along_a_path(self, start: _Row, direction: int) -> tuple[Inequality | None, bool]:
        """The first cut, and whether the other direction might give another."""
        summed, terms, anchors = [(start, 1)], start.row.terms, self._anchors
        has_choice = False
        while True:
            self._work += len(terms)
            rows = frozenset([id(measured) for measured, _ in summed])
            if len(summed) > 1 and (len(terms) > self._vertex.most_terms or rows in self._seen):
                return None, has_choice
            self._seen.add(rows)
            if (cut := self._rounded(summed, terms)) or len(summed) == tuning.AGGREGATED_ROWS:
                return cut, has_choice
            inside = [j for j in terms if j in anchors and anchors[j].distance > _AT_BOUND]
            if len(summed) == 1:
                has_choice = len({terms[j] > 0 for j in inside}) == 2
            inside.sort(key=lambda j: (terms[j] * direction < 0, -anchors[j].distance))
            used = [measured for measured, _ in summed]
            pairs = (
                (j, other) for j in inside for other in self._rows_of[j] if not any(other is u for u in used)
            )
            if (pair := next(pairs, None)) is None:
                return None, has_choice
            j, other = pair
            divisor = gcd(terms[j], own := other.row.terms[j]) * (1 if own > 0 else -1)
            scale, multiplier = own // divisor, -terms[j] // divisor
            if max(scale, abs(multiplier)) * max(abs(y) for _, y in summed) > _LARGEST_MULTIPLIER:
                return None, has_choice
            summed = [*((measured, y * scale) for measured, y in summed), (other, multiplier)]
            terms = {k: a * scale for k, a in terms.items()}
            for k, a in other.row.terms.items():
                if total := terms.pop(k, 0) + multiplier * a:
                    terms[k] = total

    def _rounded(self, summed: list[tuple[_Row, int]], terms: Terms) -> Inequality | None:
        vertex, anchors = self._vertex, self._anchors
        integers: dict[int, float] = {}
        continuous = [(-y * measured.sign, measured.slack) for measured, y in summed]
        total = sum([y * measured.bound for measured, y in summed])
        for j, a in terms.items():
            if (anchor := anchors.get(j)) is None:
                integers[j] = integers.get(j, 0) + a
                continue
            if anchor.distance == inf:
                return None
            total -= a * anchor.offset
            continuous.append((a * anchor.sign, anchor.distance))
            if anchor.rate:
                integers[anchor.integer] = integers.get(anchor.integer, 0) + a * anchor.rate
        if (found := best_rounding(vertex, Knapsack(integers, continuous, total))) is None:
            return None
        self._work += 10 * len(terms)
        multipliers: list[tuple[Range, Fraction | int]] = [(measured.row, y) for measured, y in summed]
        for j, a in terms.items():
            if j in anchors and (bound := anchors[j].variable_bound):
                multipliers.append((bound, Fraction(-a, bound.terms[j])))
        common = found.halvings * lcm(*{y.denominator for _, y in multipliers})
        scaled = [(row, int(y * common)) for row, y in multipliers]
        one = abs(sum([y * row.terms.get(found.column, 0) for row, y in scaled])) // found.halvings
        return rounding_cut(vertex, scaled, one, found.far) if one else None


def _looseness(measured: _Row) -> tuple[float, int]:
    terms = measured.row.terms
    relative = measured.slack / max(map(abs, terms.values()), default=1)
    return relative if relative > _AT_BOUND else 0, len(terms)
