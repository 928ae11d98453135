"""Cuts from what probing has found: implied bounds, and cliques of binary columns that exclude each other."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from math import gcd

from nrdp_ref.integer import tuning
from nrdp_ref.integer.cuts.vertex import Vertex
from nrdp_ref.integer.proof.lemmas import by_cases
from nrdp_ref.integer.proof.log import Inequality, Side, Terms

_LEAST_VIOLATION = 0.01


def implied_bound_cuts(vertex: Vertex) -> Iterator[Inequality]:
    """If raising the binary z by 1 raises the bound of y by d, then y − d·z is at least its present bound."""
    domain, unit = vertex.domain, vertex.domain.unit
    limit = domain.work + tuning.CASES_WORK
    found: dict[Side, tuple[float, Side, int]] = {}
    for switch in (side for j in vertex.fractional for side in (2 * j, 2 * j + 1)):
        if not domain.is_binary(switch >> 1):
            continue
        share = _height(vertex, switch)
        for side, bound in vertex.implications.get(switch, {}).items():
            if (least := domain.least[side]) is not None and bound > least and domain.width(side >> 1):
                rise = (bound - least) / unit
                if (depth := (rise * share - _height(vertex, side)) / rise) > found.get(
                    side, (_LEAST_VIOLATION,)
                )[0]:
                    found[side] = depth, switch, bound - least
    for side, (_, switch, rise) in sorted(found.items(), key=lambda item: -item[1][0])[
        : tuning.CUTS_PER_ROUND
    ]:
        divisor = gcd(unit, rise)
        if side >> 1 != switch >> 1 and domain.work <= limit:
            yield from _proved(vertex, {side: unit // divisor, switch: -rise // divisor}, 0, [switch])


def clique_cuts(vertex: Vertex) -> Iterator[Inequality]:
    """Each clique is grown greedily from a fractional column, by the values in the LP."""
    domain = vertex.domain
    sides = [side for j in vertex.fractional if domain.is_binary(j) for side in (2 * j, 2 * j + 1)]
    heights = {side: _height(vertex, side) for side in sides}
    conflicts: defaultdict[Side, set[Side]] = defaultdict(set)
    for side in sides:
        for other in vertex.implications.get(side, {}).keys() & heights.keys():
            conflicts[side].add(other ^ 1)
            conflicts[other ^ 1].add(side)
    seen: set[frozenset[Side]] = set()
    limit = domain.work + tuning.CASES_WORK
    for start in sorted(conflicts, key=lambda side: -heights[side]):
        clique, common = [start], conflicts[start]
        while common:
            clique.append(best := max(common, key=lambda side: (heights[side], side)))
            common = common & conflicts[best]
        members = frozenset(clique)
        if sum(map(heights.__getitem__, clique)) > 1 + _LEAST_VIOLATION and members not in seen:
            seen.add(members)
            if domain.work > limit:
                return
            if len({side >> 1 for side in clique}) == len(clique):
                yield from _proved(vertex, dict.fromkeys(clique, -1), -1, clique)


def _height(vertex: Vertex, side: Side) -> float:
    j = side >> 1
    return vertex.upper[j] - vertex.x[j] if side & 1 else vertex.x[j] - vertex.lower[j]


def _proved(vertex: Vertex, heights: dict[Side, int], least: int, cases: list[Side]) -> Iterator[Inequality]:
    """The cut Σ a·height ≥ `least`, where a side's height is its distance from its bound."""
    domain = vertex.domain
    terms: Terms = {side >> 1: -a if side & 1 else a for side, a in heights.items()}
    bound = least * domain.unit + sum(a * (domain.least[side] or 0) for side, a in heights.items())
    if proof := by_cases(domain, terms, bound, [side >> 1 for side in cases]):
        yield Inequality(terms, bound, proof)
    else:
        vertex.unproved += 1
