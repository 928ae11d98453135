"""A restriction of a problem in which no big M is far above the values that the rest of its row takes.

Floating point copes with it, and each of its points is feasible in the problem itself. It serves only to
find points, since it may lack the optimum.
"""

from __future__ import annotations

from collections.abc import Container
from fractions import Fraction
from math import ceil

from nrdp_ref.certificate import Vector
from nrdp_ref.integer import tuning
from nrdp_ref.modelling.edits import changed
from nrdp_ref.problem import Problem, Row
from nrdp_ref.rationals import ONE, ZERO


def with_smaller_big_ms(problem: Problem, relaxed: Vector) -> Problem | None:
    """`None` if the problem has no big M."""
    binaries = {j for j in problem.integers if problem.columns[j][2:] == (ZERO, ONE)}
    largest = max((abs(value) for j, value in enumerate(relaxed) if j not in binaries), default=ZERO)
    rows = tuple(
        [_restricted(row, binaries, tuning.BIG_M_HEADROOM * ceil(largest + 1)) for row in problem.rows]
    )
    return None if rows == problem.rows else changed(problem, rows=rows)


def _restricted(row: Row, binaries: Container[int], reach: int) -> Row:
    """Where a binary switches the row on, the row is unchanged. Where it switches it off, it is tighter."""
    weight = sum((abs(a) for j, a in row.entries if j not in binaries), ZERO)
    if not weight or (row.lower is None) == (row.upper is None):
        return row
    sign, bound = (1, row.upper or ZERO) if row.lower is None else (-1, row.lower)
    cap, big = weight * reach, weight * max(reach, tuning.BIG_M)
    entries: list[tuple[int, Fraction]] = []
    for j, a in row.entries:
        smaller = a if j not in binaries or abs(a) <= big else cap if a > 0 else -cap
        if sign * a > 0:
            bound -= a - smaller
        entries.append((j, smaller))
    # If the bound is still huge, the large coefficients were no switches.
    if abs(bound) > cap * len(entries):
        return row
    return Row(row.name, tuple(entries), *((None, bound) if sign > 0 else (bound, None)))
