"""Looks for integer points with exact pivots alone: round a column, solve again, and repeat.

A row *locks* a column in a direction if moving the column that way can violate the row (Achterberg, 2007).
The first dive rounds in the direction with fewer locks, and so is likely to stay feasible. The second rounds
to the nearest integer, which often gives a better objective.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from nrdp_ref.integer import tuning
from nrdp_ref.integer.budget import Budget
from nrdp_ref.integer.incumbent import Incumbent
from nrdp_ref.integer.relaxations.warm import Bounds, WarmLP
from nrdp_ref.problem import Problem
from nrdp_ref.result import Basis
from nrdp_ref.simplex.form import Form

_DOWN, _UP = 0, 1


def dive(problem: Problem, basis: Basis, incumbent: Incumbent, budget: Budget) -> Iterator[None]:
    """It yields after each LP."""
    for locks in (_locks(problem), Counter[tuple[int, int]]()):
        yield from _depth_first(problem, basis, incumbent, budget, locks)


def _depth_first(
    problem: Problem, basis: Basis, incumbent: Incumbent, budget: Budget, locks: Counter[tuple[int, int]]
) -> Iterator[None]:
    """A search with no proof, for a fixed number of LPs."""
    relaxation = WarmLP(Form.of(problem), basis, budget)
    unit = relaxation.form.bound_scale
    stack: list[Bounds] = [{}]
    for _ in range(tuning.DIVING_LPS_PER_COLUMN * len(problem.integers)):
        if not stack:
            return
        budget.clock.tick()
        bounds = stack.pop()
        is_feasible = relaxation.solve(bounds) is None
        yield
        if not is_feasible:
            continue
        x = relaxation.point()
        if incumbent.prunes(incumbent.value_at(x)):
            continue
        # Each way to round a fractional column: its locks, its distance, the column and the direction.
        roundings = [
            (locks[j, side], abs(side - x[j] % 1), j, side)
            for j in problem.integers
            if x[j].denominator != 1
            for side in (_DOWN, _UP)
        ]
        if not roundings:
            incumbent.offer(x)
            continue
        *_, j, side = min(roundings)
        lower, upper = bounds.get(j) or relaxation.own_bounds[j]
        below, above = x[j] // 1 * unit, (x[j] // 1 + 1) * unit
        halves = {_DOWN: (lower, below), _UP: (above, upper)}
        for least, most in (halves[1 - side], halves[side]):
            if least is None or most is None or least <= most:
                stack.append(bounds | {j: (least, most)})


def _locks(problem: Problem) -> Counter[tuple[int, int]]:
    locks: Counter[tuple[int, int]] = Counter()
    for row in problem.rows:
        for j, a in row.entries:
            locks[j, _UP if a > 0 else _DOWN] += row.upper is not None
            locks[j, _DOWN if a > 0 else _UP] += row.lower is not None
    return locks
