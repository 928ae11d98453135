"""Infeasible subsystems, rays and ranges, each confirmed by solving again."""

import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction as F

import pytest

from nrdp_ref import (
    Column,
    Infeasible,
    InputError,
    LimitReached,
    Problem,
    Row,
    Unbounded,
    check,
    explain,
    read,
    solve,
)
from tests.problems import general
from tests.support import NETLIB, ROOT, netlib

named = Problem.from_named
MAX = read(ROOT / "tests/cases/solutions/max.lp")
SMALL_INFEASIBLE = [
    "galenet",
    "itest2",
    "itest6",
    "bgprtr",
    "woodinfe",
    "box1",
    pytest.param("forest6", marks=pytest.mark.slow),
]
BEYOND = F(1, 10**12)


def random_problems(count, status):
    generator = random.Random(status)
    problems = (
        general(generator, generator.choice(["degenerate", "fractional", "whole"])) for _ in range(count)
    )
    return [problem for problem in problems if solve(problem).status == status]


def restricted(problem, rows, bounds):
    columns = [
        Column(
            name,
            0,
            lower if (name, "lower") in bounds else None,
            upper if (name, "upper") in bounds else None,
        )
        for name, _, lower, upper in problem.columns
    ]
    return Problem(columns, [row for row in problem.rows if row.name in rows])


def assert_certified(problem, explanation):
    part = restricted(problem, set(explanation.rows), set(explanation.bounds))
    weights = {member.constraint: member.multiplier for member in explanation.members}
    assert check(part, Infeasible([weights[row] for row in part.rows]))
    assert explanation.contradiction > 0


def assert_irreducible(problem):
    explanation = explain(problem)
    assert_certified(problem, explanation)
    rows, bounds = set(explanation.rows), set(explanation.bounds)
    for member in rows | bounds:
        assert solve(restricted(problem, rows - {member}, bounds - {member})).status == "optimal", member


def test_random_subsystems_are_irreducible():
    problems = random_problems(600, "infeasible")
    assert len(problems) > 40
    for problem in problems:
        assert_irreducible(problem)


@pytest.mark.parametrize(
    ("problem", "rows", "bounds"),
    [
        (Problem([Column("x"), Column("y", 0, 2, 1)]), (), (("y", "lower"), ("y", "upper"))),
        (Problem([Column("x", 0, 2, 1)], [Row("r", [(0, 1)], 3, 2)]), ("r",), ()),
        (Problem([Column("x")], [Row("empty", [], 1)]), ("empty",), ()),
        (Problem([Column("x", 0, 1, 1)], [Row("x", [(0, 1)], 2)]), ("x",), (("x", "upper"),)),
    ],
)
def test_the_smallest_subsystems(problem, rows, bounds):
    explanation = explain(problem)
    assert (explanation.rows, explanation.bounds) == (rows, bounds)
    assert ["sum", "0", ">=", "1"] in map(str.split, str(explanation).splitlines())
    assert_irreducible(problem)


@pytest.mark.parametrize("name", SMALL_INFEASIBLE)
def test_small_netlib_subsystems_are_irreducible(name):
    assert_irreducible(read(netlib(name)[0]))


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::nrdp_ref.InputWarning")
def test_every_infeasible_netlib_problem_has_a_certified_subsystem():
    names = [row["problem"] for row in NETLIB if row["status"] == "infeasible"]
    assert len(names) == 29
    for name in names:
        problem = read(netlib(name)[0])
        assert_certified(problem, explain(problem))


def test_the_sum_can_be_followed():
    rows = {
        "demand": ({"x": 1, "y": 1}, ">=", 4),
        "idle": ({"x": 1, "z": 1}, "<=", 9),
        "stock": ({"x": "0.5", "y": 1}, "<=", 1),
    }
    assert str(explain(named({}, rows))).splitlines()[3:8] == [
        "              constraint      times  gives               move to",
        "  row demand  x + y >= 4      0.5    0.5 x + 0.5 y >= 2  2",
        "  row stock   0.5 x + y <= 1  -1     -0.5 x - y >= -1    2",
        "  bound       y >= 0          0.5    0.5 y >= 0          -2",
        "  sum                                0 >= 1",
    ]


def test_each_move_alone_just_ends_the_conflict():
    for problem in random_problems(200, "infeasible"):
        explanation = explain(problem)
        for member in explanation.to_json()["multipliers"]:
            field, side, enough = member["kind"] + "s", member["side"], F(member["move_to"])
            for value, status in [
                (enough, "optimal"),
                (enough + BEYOND * (1 if side == "lower" else -1), "infeasible"),
            ]:
                parts = list(getattr(explanation.subsystem, field))
                (k,) = (k for k, part in enumerate(parts) if part.name == member["name"])
                parts[k] = parts[k]._replace(**{side: value})
                assert solve(replace(explanation.subsystem, **{field: parts})).status == status


def test_a_degenerate_optimum_is_said_to_be_so():
    rows = {"a": ({"x": 1}, "<=", 1), "b": ({"x": 2}, "<=", 2)}
    assert "degenerate" in str(explain(named({"x": 1}, rows, maximize=True)))
    assert "degenerate" not in str(explain(MAX))


def test_the_variables_that_run_away_are_named():
    problem = named({"x": 1, "y": 0, "z": 1}, {"r": ({"x": 1, "y": 2}, "==", 4)}, {"x": (None, 7)})
    explanation = explain(problem)
    assert (explanation.ray, explanation.slope) == ({"x": -1, "y": F(1, 2)}, -1)
    assert [line.split()[::3] for line in str(explanation).splitlines()[3:5]] == [
        ["x", "-inf"],
        ["y", "+inf"],
    ]


def test_random_rays_pass_the_checker():
    problems = random_problems(100, "unbounded")
    assert problems
    for problem in problems:
        explanation = explain(problem)
        ray = [explanation.ray.get(column.name, 0) for column in problem.columns]
        assert check(problem, Unbounded(explanation.result.certificate.x, ray))


def test_prices_and_ranges_of_a_known_model():
    explanation = explain(MAX)
    assert explanation.shadow_prices == {"le": F(2, 3), "ge": -3, "eq": -5}
    assert explanation.bounds == (("d", "lower"), ("u", "upper"))
    assert {found.name: (found.low, found.high) for found in explanation.cost_ranges} == {
        "a": (0, None),
        "b": (None, 0),
        "c": (F(-64, 3), None),
        "d": (None, F(7, 6)),
        "u": (0, None),
    }


def changed(problem, found, value):
    if found.of == "cost":
        columns = [c._replace(cost=value) if c.name == found.name else c for c in problem.columns]
        return replace(problem, columns=columns)
    bounds = dict.fromkeys(["lower", "upper"] if found.of == "both" else [found.of], value)
    return replace(
        problem, rows=[row._replace(**bounds) if row.name == found.name else row for row in problem.rows]
    )


def stays_optimal(problem, basis):
    try:
        return solve(problem, start=basis, pivot_limit=0).route == "already-optimal"
    except LimitReached:
        return False


def assert_ranges_are_sharp(problem, ends, names=None):
    explanation = explain(problem, ranges=names)
    result = explanation.result
    assert names or len(explanation.cost_ranges) == len(problem.columns)
    for found in explanation.cost_ranges + explanation.side_ranges:
        for end, direction in ((found.low, -1), (found.high, 1)):
            ends[found.of, end is None] += 1
            reached = found.value + direction * 10**12 if end is None else end
            assert direction * (reached - found.value) >= 0
            assert stays_optimal(changed(problem, found, reached), result.basis), found
            if end is not None:
                assert not stays_optimal(changed(problem, found, end + direction * BEYOND), result.basis), (
                    found
                )
                if found.of == "cost":
                    slope = result.values[found.name]
                else:
                    is_active = explanation.activities[found.name] == found.value
                    slope = explanation.shadow_prices[found.name] if is_active else 0
                afresh = solve(changed(problem, found, end))
                assert afresh.objective == result.objective + slope * (end - found.value)


def test_random_ranges_hold_at_each_end_and_not_beyond():
    ends = Counter()
    for problem in random_problems(160, "optimal"):
        assert_ranges_are_sharp(problem, ends)
    assert len(ends) == 8


@pytest.mark.slow
@pytest.mark.parametrize("name", ["afiro", "kb2", "sc50a"])
def test_netlib_ranges_hold_at_each_end_and_not_beyond(name):
    assert_ranges_are_sharp(read(netlib(name)[0]), Counter())


@pytest.mark.slow
def test_chosen_ranges_of_a_larger_model_hold_at_each_end_and_not_beyond():
    problem, ends = read(netlib("bandm")[0]), Counter()
    assert_ranges_are_sharp(problem, ends, [owner.name for owner in (*problem.rows, *problem.columns)[::100]])
    assert ends["cost", False] and ends["both", False]


def test_ranges_can_be_chosen_by_name():
    full, part = explain(MAX), explain(MAX, ranges=["c", "ge"])
    assert (part.cost_ranges, part.side_ranges) == (full.cost_ranges[2:3], full.side_ranges[1:2])
    assert explain(MAX, ranges=[]).cost_ranges == ()
    with pytest.raises(InputError, match="no row or column 'z'"):
        explain(MAX, ranges=["z"])


def test_a_time_limit_keeps_the_ranges_found_so_far(monkeypatch):
    stages = []
    monkeypatch.setattr("nrdp_ref.runtime.clock.monotonic", lambda: 1000 * (stages.count("ranging") > 4))
    explanation = explain(MAX, time_limit=100, progress=lambda stage, _: stages.append(stage))
    assert (explanation.complete, len(explanation.side_ranges), len(explanation.cost_ranges)) == (False, 3, 1)
    assert "time limit" in str(explanation)
