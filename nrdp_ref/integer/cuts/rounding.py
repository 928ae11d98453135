"""The mixed-integer rounding of a sum of rows, with its proof: one split and two leaves.

Write the sum as Σ c·t = b, where each t ≥ 0 is the slack of a row or the distance of a column from a bound.
Let f be the fractional part of b. Round the coefficient of each integer t, down if its fractional part is at
most f and otherwise up. With the positive remainders in P and the negative ones in −N, the equation is

    Π + P − N = f,   where Π is an integer, P ≥ 0 and N ≥ 0.

The cut is N − (1 − f)·Π ≥ 0, which plainly holds if Π ≤ 0. By the equation it is the same as
P + f·(Π − 1) ≥ 0, which plainly holds if Π ≥ 1.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator
from math import gcd
from typing import NamedTuple

from nrdp_ref.integer import tuning
from nrdp_ref.integer.cuts.vertex import Vertex
from nrdp_ref.integer.domain import Domain
from nrdp_ref.integer.program import Range, citations
from nrdp_ref.integer.proof.lemmas import by_split
from nrdp_ref.integer.proof.log import Citations, Inequality, Terms, halves, weighted_sum


class _Term(NamedTuple):
    """c·t, with t = terms·x − bound. A bound of a column has no `row`, since a leaf finds that by itself."""

    c: int
    terms: Terms
    bound: int
    is_integer: bool
    row: Inequality | None = None


def rounding_cut(
    vertex: Vertex, multipliers: Iterable[tuple[Range, int]], one: int, far: Container[int] = ()
) -> Inequality | None:
    """Each row is multiplied by multiplier / `one`. The columns in `far` start at their farther bounds."""
    unit, rows = vertex.domain.unit, [(row, y) for row, y in multipliers if y]
    equations = [(row, y) for row, y in rows if row.is_equation]
    sum_ = [*_slacks(vertex, rows), *_distances(vertex, weighted_sum([(r.terms, y) for r, y in rows]), far)]
    total = sum([row.sides[0].bound * y for row, y in equations]) - sum([t.c * t.bound for t in sum_])
    at, fraction = divmod(total, one * unit)
    if not tuning.LEAST_FRACTION < fraction / (one * unit) < 1 - tuning.LEAST_FRACTION:
        return None
    # Adding this carries a coefficient over to the next integer just if its fractional part is above f.
    carry = one - 1 - fraction // unit
    integers = [(t.c + carry) // one if t.is_integer else 0 for t in sum_]
    split = weighted_sum([(t.terms, k) for t, k in zip(sum_, integers, strict=True) if k])
    at += sum([k * t.bound for t, k in zip(sum_, integers, strict=True)]) // unit
    down, up = halves(split, at, unit)
    remainders = [(t, (t.c - k * one) * unit) for t, k in zip(sum_, integers, strict=True)]
    first, below = _form([(t, -c) for t, c in remainders if c < 0], down, one * unit - fraction)
    second, above = _form([(t, c) for t, c in remainders if c > 0], up, fraction)
    # The sparser form is the cut. The other leaf reaches it by way of the equations.
    if len(first) <= len(second):
        terms, above = first, above + citations([(row, -y * unit) for row, y in equations])
    else:
        terms, below = second, below + citations([(row, y * unit) for row, y in equations])
    if not terms or len((shortened := _shortened(terms, vertex.domain))[0]) > vertex.most_terms:
        return None
    cut = by_split(vertex.domain, *shortened, (down, up), (below, above))
    vertex.unproved += cut is None
    return cut


def has_integer_slack(row: Inequality, domain: Domain) -> bool:
    return not row.bound % domain.unit and all(map(domain.is_integer.__getitem__, row.terms))


def _slacks(vertex: Vertex, rows: list[tuple[Range, int]]) -> Iterator[_Term]:
    for row, y in rows:
        if not row.is_equation:
            side = min(row.sides, key=vertex.slack) if row.lower and row.upper else row.sides[0]
            c = -y if side is row.lower else y
            yield _Term(c, side.terms, side.bound, has_integer_slack(side, vertex.domain), side)


def _distances(vertex: Vertex, terms: Terms, far: Container[int]) -> Iterator[_Term]:
    x, lower, upper, domain = vertex.x, vertex.lower, vertex.upper, vertex.domain
    for j, a in terms.items():
        if (upper[j] - x[j] < x[j] - lower[j]) != (j in far):
            yield _Term(-a, {j: -1}, domain.least[2 * j + 1] or 0, domain.is_integer[j])
        else:
            yield _Term(a, {j: 1}, domain.least[2 * j] or 0, domain.is_integer[j])


def _form(remainders: list[tuple[_Term, int]], half: Inequality, multiplier: int) -> tuple[Terms, Citations]:
    """The terms of one form of the cut, and the facts that add up to it on its own side of the split."""
    terms = weighted_sum([(half.terms, multiplier), *[(t.terms, c) for t, c in remainders]])
    return terms, [(half, multiplier), *[(t.row, c) for t, c in remainders if t.row]]


def _shortened(terms: Terms, domain: Domain) -> tuple[Terms, int]:
    """Short coefficients, and their divisor. Each is rounded in a direction that a finite bound allows."""
    divisor, sizes = gcd(*terms.values()), list(map(abs, terms.values()))
    largest = max(sizes)
    if largest <= min(divisor << tuning.EXACT_CUT_BITS, min(sizes) * tuning.CUT_RANGE):
        return {j: a // divisor for j, a in terms.items()}, divisor
    divisor, tiny, short = max(largest >> tuning.CUT_BITS, 1), largest // tuning.CUT_RANGE, {}
    for j, a in terms.items():
        has_lower, has_upper = domain.least[2 * j] is not None, domain.least[2 * j + 1] is not None
        if abs(a) >= tiny or not (has_upper if a > 0 else has_lower):
            carry = divisor // 2 if has_lower == has_upper else divisor - 1 if has_lower else 0
            short[j] = (a + carry) // divisor
    return {j: a for j, a in short.items() if a}, divisor
