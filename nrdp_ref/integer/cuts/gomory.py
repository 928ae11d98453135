"""Gomory's mixed-integer cuts: the rounding of a row of the simplex tableau."""

from __future__ import annotations

from collections.abc import Iterator
from math import frexp, ldexp

from nrdp_ref.floating.fractions import over_one_denominator
from nrdp_ref.integer import tuning
from nrdp_ref.integer.cuts.rounding import has_integer_slack, rounding_cut
from nrdp_ref.integer.cuts.vertex import Vertex
from nrdp_ref.integer.proof.log import Inequality

_BITS = 50
_NOISE = 1e-9


def gomory_cuts(vertex: Vertex) -> Iterator[Inequality]:
    ranges, work = vertex.program.ranges, 0
    sums = [(sum([len(ranges[i].terms) for i in row]), row) for row in _distinct_rows(vertex)]
    # A short sum is quick to round, and tends to give a sparse cut.
    for size, row in sorted(sums, key=lambda pair: pair[0]):
        if (work := work + size) > tuning.GOMORY_WORK:
            return
        numerators, one = over_one_denominator(list(row.values())) or _on_a_grid(list(row.values()))
        if cut := rounding_cut(vertex, zip([ranges[i] for i in row], numerators, strict=True), one):
            yield cut


def _distinct_rows(vertex: Vertex) -> Iterator[dict[int, float]]:
    """An integer multiple of an integer row does not change the cut, so it is left out."""
    x, domain = vertex.x, vertex.domain
    columns = [j for j in vertex.fractional if abs(x[j] % 1 - 0.5) < 0.5 - tuning.LEAST_FRACTION]
    columns.sort(key=lambda j: abs(x[j] % 1 - 0.5))
    is_integer = [all(has_integer_slack(side, domain) for side in row.sides) for row in vertex.program.ranges]
    seen: set[tuple[tuple[int, float], ...]] = {()}
    for full in vertex.tableau_rows(columns[: tuning.CUTS_PER_ROUND]):
        row = {i: y for i, y in full.items() if not is_integer[i] or abs(y - round(y)) > _NOISE * abs(y)}
        key = tuple([(i, round(abs(y - round(y) if is_integer[i] else y), 9)) for i, y in row.items()])
        if key not in seen:
            seen.add(key)
            yield row


def _on_a_grid(values: list[float]) -> tuple[list[int], int]:
    bits = _BITS + min(max(-frexp(min(map(abs, values)))[1], 0), _BITS)
    return [round(ldexp(value, bits)) for value in values], 1 << bits
