"""Presolve keeps exactly the integer points of a problem, and makes its LP smaller or tighter."""

import random
from fractions import Fraction
from itertools import product

import pytest

from nrdp_ref import Problem
from tests.integer.problems import is_feasible
from tests.integer.roots import holds, prepared_root
from tests.integer.structured import counting, packing

PRESOLVE = "propagation", "tightening", "substitution", "probing"


def completed(problem, x):
    """The last row of a `counting` problem defines its one continuous column."""
    if len(problem.integers) == len(problem.columns):
        return x
    *entries, (free, _) = problem.rows[-1].entries
    return x | {free: problem.rows[-1].lower - sum(a * x[j] for j, a in entries)}


def points_of_the_problem(problem):
    columns = [problem.columns[j] for j in problem.integers]
    for values in product(*(range(int(column.lower), int(column.upper) + 1) for column in columns)):
        if is_feasible(problem, x := tuple(completed(problem, dict(enumerate(values))).values())):
            yield x


def points_of_the_program(root):
    program, domain = root.program, root.domain
    integers = [j for j in program.columns if domain.is_integer[j]]
    bounds = [domain.bounds(j) for j in integers]
    for values in product(*(range(low // domain.unit, high // domain.unit + 1) for low, high in bounds)):
        x = completed(root.problem, program.point(dict(zip(integers, values, strict=True)), domain))
        if all(holds(side, x, root) for side in program.inequalities()):
            yield tuple(x[j] for j in sorted(x))


@pytest.mark.parametrize("family", [packing, counting])
def test_the_program_has_the_points_of_the_problem(family):
    smaller = 0
    for seed in range(30):
        problem = family(random.Random(seed))
        if (root := prepared_root(problem, PRESOLVE)) and root.incumbent.x is None:
            assert set(points_of_the_program(root)) == set(points_of_the_problem(problem))
            smaller += len(root.program.columns) < len(problem.columns)
    assert smaller >= 5


@pytest.mark.parametrize("capacity", [70, Fraction(141, 2), Fraction(1, 3)])
def test_a_big_m_becomes_the_capacity_that_another_row_implies(capacity):
    rows = {
        "link": ({"ship": 1, "open": -(10**12)}, "<=", 0),
        "capacity": ({"ship": 1, "other": 1}, "<=", capacity),
        "demand": ({"ship": 9, "other": 8}, ">=", 2),
    }
    problem = Problem.from_named(
        {"ship": 1, "open": 5, "other": 99}, rows, {"open": (0, 1)}, integers=["open"]
    )
    link = prepared_root(problem, ["propagation", "tightening"]).program.rows[0].terms
    assert Fraction(-link[1], link[0]) == capacity


def test_probing_keeps_to_its_budget_where_a_value_implies_many_bounds(monkeypatch):
    # Either value of `switch` raises x, every y and every z.
    rows = {"on": ({"x": 1, "switch": -3}, ">=", 0), "off": ({"x": 1, "switch": 3}, ">=", 3)}
    rows |= {f"r{j}": ({f"y{j}": 1, "x": -1}, ">=", 0) for j in range(300)}
    rows |= {f"s{j}": ({f"z{j}": 1, "switch": -2}, ">=", 0) for j in range(300)}
    rows |= {f"t{j}": ({f"z{j}": 1, "switch": 2}, ">=", 2) for j in range(300)}
    problem = Problem.from_named({"x": 1}, rows, {"switch": (0, 1)}, integers=["switch"])
    monkeypatch.setattr("nrdp_ref.integer.tuning.PROBING_WORK", 10_000)
    assert 10_000 < prepared_root(problem, ["propagation", "probing"]).domain.work < 40_000
