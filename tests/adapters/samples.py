"""Seeded problems whose numbers are exact as floats, so that every library sees the same problem."""

import random
from itertools import cycle, islice

from nrdp_ref import solve
from tests.problems import general


def samples(seed, count):
    """Three in five have an optimum, one is infeasible and one is unbounded."""
    generator = random.Random(seed)
    for status in islice(cycle(["optimal"] * 3 + ["infeasible", "unbounded"]), count):
        while True:
            problem = general(generator, generator.choice(["integer", "integer", "degenerate"]), size=6)
            if problem.columns and solve(problem).status == status:
                break
        yield problem


KNAPSACK_WEIGHTS, KNAPSACK_CAPACITY = [j * j + 50 for j in range(14)], 777
"""With each value 10 above its weight, 30 nodes find a point but do not prove the optimum."""
FEW_ITEMS = 10
"""A knapsack of only so many items is solved quickly, and they still do not all fit."""


def dense(problem, row):
    entries = dict(row.entries)
    return [float(entries.get(j, 0)) for j in range(len(problem.columns))]


def rounded(bound):
    return None if bound is None else float(bound)


def has_one_primal_and_dual_optimum(result):
    """A sufficient test: no basic variable lies on a bound, and no nonbasic one has a multiplier of zero."""
    problem, x, y = result.problem, result.certificate.x, result.certificate.y
    values = [*x, *(sum(a * x[j] for j, a in row.entries) for row in problem.rows)]
    multipliers = [*(column.cost for column in problem.columns), *y]
    for row, dual in zip(problem.rows, y, strict=True):
        for j, a in row.entries:
            multipliers[j] -= a * dual
    return all(
        values[k] not in (constraint.lower, constraint.upper) if k in result.basis.basic else multipliers[k]
        for k, constraint in enumerate((*problem.columns, *problem.rows))
    )
