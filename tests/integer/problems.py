"""Seeded integer programs, and their answers by plain enumeration."""

from dataclasses import replace
from fractions import Fraction
from itertools import product
from math import ceil, floor

from nrdp_ref import Column, Problem, Row, solve
from tests.problems import number


def boxed(generator, size=4, reach=2):
    """Integer columns have a few values each. Continuous ones have any kind of bounds."""
    style = generator.choice(["integer", "degenerate", "fractional"])
    n = generator.randint(1, size)
    share = generator.choice([0.5, 1])
    integers = [j for j in range(n) if generator.random() < share] or [0]
    point = [Fraction(generator.randint(-6, 6), generator.choice([1, 1, 1, 2, 3])) for _ in range(n)]

    def around(value, kinds):
        lower, upper = (value + sign * Fraction(generator.randint(0, 2 * reach), 2) for sign in (-1, 1))
        return generator.choice(
            [(lower, upper), (lower, None), (None, upper), (value, value), (None, None)][:kinds]
        )

    columns = [
        Column(f"x{j}", number(generator, style), *around(point[j], 1 if j in integers else 5))
        for j in range(n)
    ]
    rows = []
    for i in range(generator.randint(0, size)):
        factor = generator.choice([1, 1, 1, 2, 6])
        entries = [(j, factor * number(generator, style)) for j in range(n) if generator.random() < 0.8]
        lower, upper = around(sum(entry * point[j] for j, entry in entries), 4)
        give = generator.choice([0, 0, 0, 0, 3, 3, 10, 10, -2])
        rows.append(Row(f"r{i}", entries, lower and lower - give, upper and upper + give))
    return Problem(columns, rows, generator.random() < 0.5, number(generator, style), integers=integers)


def is_feasible(problem, x):
    values = [sum(entry * x[j] for j, entry in row.entries) for row in problem.rows]
    return all(
        (part.lower is None or part.lower <= value) and (part.upper is None or value <= part.upper)
        for part, value in zip((*problem.rows, *problem.columns), (*values, *x), strict=True)
    )


def enumerated(problem):
    """The status and the optimum. Every whole point is tried, with a linear program for the rest."""
    ranges = [
        range(ceil(problem.columns[j].lower), floor(problem.columns[j].upper) + 1) for j in problem.integers
    ]
    values = []
    for point in product(*ranges):
        if len(point) == len(problem.columns):
            if is_feasible(problem, point):
                costs = (column.cost * value for column, value in zip(problem.columns, point, strict=True))
                values.append(problem.constant + sum(costs))
            continue
        columns = list(problem.columns)
        for j, value in zip(problem.integers, point, strict=True):
            columns[j] = columns[j]._replace(lower=value, upper=value)
        result = solve(replace(problem, columns=columns, integers=()))
        if result.status == "unbounded":
            return "unbounded", None
        if result.status == "optimal":
            values.append(result.objective)
    return ("optimal", (max if problem.maximize else min)(values)) if values else ("infeasible", None)


def disguised(generator, problem, extra):
    """The same answer, behind `extra` free integer columns and a random change of basis.

    The region then runs off without end in skew directions, along which single columns creep for ever.
    """
    n = len(problem.columns) + extra
    integers = [*problem.integers, *range(len(problem.columns), n)]
    # Each old column, as a sum of the new ones.
    old = [[int(i == j) for j in range(n)] for i in range(n)]
    for _ in range(2 * len(integers) if len(integers) > 1 else 0):
        (i, j), times = generator.sample(integers, 2), generator.choice([-3, -2, -1, 1, 2, 3])
        old[i] = [a + times * b for a, b in zip(old[i], old[j], strict=True)]

    def restated(entries):
        return [(k, sum(value * old[j][k] for j, value in entries)) for k in range(n)]

    costs = restated([(j, column.cost) for j, column in enumerate(problem.columns)])
    rows = [row._replace(entries=restated(row.entries)) for row in problem.rows]
    rows += [Row(c.name, restated([(j, 1)]), c.lower, c.upper) for j, c in enumerate(problem.columns)]
    rows += [Row(f"e{j}", restated([(j, 1)]), "1/2") for j in range(n - extra, n) if generator.random() < 0.5]
    columns = [Column(f"z{k}", cost, None, None) for k, cost in costs]
    return Problem(columns, rows, problem.maximize, problem.constant, integers=integers)


def knapsack(generator, size, rows=1, continuous=0):
    """Binary, with values that follow the weights, so that the tree is large."""
    weights = [[generator.randint(20, 99) for _ in range(size + continuous)] for _ in range(rows)]
    values = [sum(column) + generator.randint(0, 20) for column in zip(*weights, strict=True)]
    values[size:] = [Fraction(value, 2) for value in values[size:]]
    return Problem.from_arrays(
        values,
        weights,
        [sum(row) // 2 for row in weights],
        bounds=[(0, 1)] * size + [(0, None)] * continuous,
        maximize=True,
        integrality=[1] * size + [0] * continuous,
    )


def wild(generator):
    """Up to 8 by 8, with awkward numbers, and integer columns whose range is huge or endless."""
    n, m = generator.randint(1, 8), generator.randint(0, 8)
    style = generator.choice("iiifdbm")
    factors = {"b": [1, 1, 1, 1000, 10**6], "m": [2, 3, 6]}

    def coefficient():
        if style == "f":
            return Fraction(generator.randint(-999, 999), generator.choice([1, 10, 100]))
        if style == "d":
            return Fraction(round(generator.uniform(-9, 9), 1))
        return generator.randint(-9, 9) * (generator.choice(factors[style]) if style in factors else 1)

    def around(value, far, weights):
        lower, upper = (
            value + sign * generator.choice([0, 1, 2, 5, Fraction(1, 2), 30, far]) for sign in (-1, 1)
        )
        return generator.choices(
            [(lower, None), (None, upper), (lower, upper), (value, value), (None, None)], weights
        )[0]

    point = [Fraction(generator.randint(-20, 20), generator.choice([1, 1, 2])) for _ in range(n)]
    columns = [
        Column(f"x{j}", coefficient(), *around(point[j], 10**9, [4, 3, 3, 0.3, 1.5])) for j in range(n)
    ]
    rows = []
    for i in range(m):
        entries = [(j, coefficient()) for j in range(n) if generator.random() < 0.7]
        rows.append(Row(f"r{i}", entries, *around(sum(a * point[j] for j, a in entries), 3, [4, 3, 3, 2, 0])))
    share, maximize = generator.choice([0.5, 0.8, 1]), generator.random() < 0.5
    return Problem(
        columns, rows, maximize, integers=[j for j in range(n) if generator.random() < share] or [0]
    )


def market_split(draw):
    """A point, and a problem that has it. No search finds one."""
    x = [draw.randrange(2) for _ in range(70)]
    rows = [[draw.randrange(100) for _ in x] for _ in range(8)]
    sums = [sum(a * value for a, value in zip(row, x, strict=True)) for row in rows]
    return x, Problem.from_arrays([0] * 70, A_eq=rows, b_eq=sums, bounds=(0, 1), integrality=1)
