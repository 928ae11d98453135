"""The PuLP solver, against PuLP's interface to HiGHS."""

import warnings
from collections import Counter
from fractions import Fraction
from itertools import product
from math import isnan

import pulp
import pytest

from nrdp_ref import InputError, InputWarning, check, solve
from nrdp_ref.adapters.pulp import NRDP
from tests.adapters.samples import (
    KNAPSACK_CAPACITY,
    KNAPSACK_WEIGHTS,
    has_one_primal_and_dual_optimum,
    rounded,
    samples,
)

OPTIMAL, INFEASIBLE, UNBOUNDED = 1, -1, -2


def variable(model, name, lower=0, upper=None, category=pulp.LpContinuous):
    return getattr(model, "add_variable", pulp.LpVariable)(name, lower, upper, category)


def constraints(model):
    return model.constraints() if callable(model.constraints) else list(model.constraints.values())


def status(returned):
    """PuLP 4 returns statistics where earlier releases return the status."""
    return getattr(returned, "status", returned)


def model_of(problem, *, minimize=False):
    sign = -1 if minimize and problem.maximize else 1
    model = pulp.LpProblem(
        "sample", pulp.LpMaximize if problem.maximize and not minimize else pulp.LpMinimize
    )
    x = [variable(model, c.name, rounded(c.lower), rounded(c.upper)) for c in problem.columns]
    model += sign * (pulp.lpSum(float(c.cost) * v for c, v in zip(problem.columns, x, strict=True)) + 7)
    for row in problem.rows:
        total = pulp.lpSum(float(a) * x[j] for j, a in row.entries)
        if row.lower is not None and row.lower == row.upper:
            model += total == float(row.upper)
            continue
        if row.lower is not None:
            model += total >= float(row.lower)
        if row.upper is not None:
            model += total <= float(row.upper)
    return model, sign


@pytest.fixture
def small():
    model = pulp.LpProblem("small", pulp.LpMaximize)
    x, y = variable(model, "x"), variable(model, "y")
    model += x + y + 1
    model += 3 * x + y <= 1, "wood"
    model += x + 4 * y <= 1
    model += x + y >= -2
    return model, x, y


@pytest.mark.parametrize("count", [30, pytest.param(150, marks=pytest.mark.slow)])
def test_values_and_duals_equal_those_of_highs(count):
    seen = Counter()
    for problem in samples("pulp", count):
        # PuLP hands HiGHS a maximisation negated, and does not negate its duals back.
        (ours, _), (theirs, sign) = model_of(problem), model_of(problem, minimize=True)
        solver = NRDP()
        found = status(ours.solve(solver))
        assert found == status(theirs.solve(pulp.HiGHS(msg=False, presolve="off")))
        assert check(solver.result.problem, solver.result.certificate)
        seen[found] += 1
        if found != OPTIMAL:
            continue
        assert solver.result.objective == pytest.approx(ours.objective.value())
        assert solver.result.objective == pytest.approx(sign * theirs.objective.value())
        if not has_one_primal_and_dual_optimum(solver.result):
            continue
        seen["unique"] += 1
        # PuLP 2.8 does not fetch the duals from HiGHS.
        highs = theirs.solverModel.getSolution()
        for v, other, dj in zip(ours.variables(), theirs.variables(), highs.col_dual, strict=True):
            if v.name != "__dummy":
                expected = other.varValue, sign * dj
                assert (v.varValue, v.dj) == pytest.approx(expected, abs=1e-9)
        for mine, reference, pi in zip(constraints(ours), constraints(theirs), highs.row_dual, strict=True):
            expected = sign * pi, -reference.value()
            assert (mine.pi, mine.slack) == pytest.approx(expected, abs=1e-9)
    assert min(seen[OPTIMAL], seen[INFEASIBLE], seen[UNBOUNDED], seen["unique"]) >= count // 15


def test_the_exact_result_has_the_models_names_and_sense(small):
    model, x, _ = small
    model.solve(NRDP())
    result = model.solver.result
    assert result.objective == Fraction(16, 11)
    assert result.values == {"x": Fraction(3, 11), "y": Fraction(2, 11)}
    assert result.duals == {"wood": Fraction(3, 11), "_C1": Fraction(2, 11), "_C2": 0}
    assert x.value() == 3 / 11
    assert [c.slack for c in constraints(model)] == [0, 0, -27 / 11]


def test_a_later_solve_sees_changes_and_leaves_no_stale_value(small):
    model, x, y = small
    model.solve(NRDP())
    model += x + y >= 5
    assert status(model.resolve()) == INFEASIBLE
    assert (x.value(), model.solver.result.status) == (None, "infeasible")


def test_a_model_with_no_objective():
    model = pulp.LpProblem("feasibility")
    model += 3 * variable(model, "x") == 1
    for _ in range(2):
        assert status(model.solve(NRDP())) == OPTIMAL
        assert model.solver.result.values == {"x": Fraction(1, 3)}


@pytest.mark.parametrize("category", [pulp.LpInteger, pulp.LpBinary])
def test_integer_variables_are_honoured_or_relaxed(category):
    model = pulp.LpProblem("integer", pulp.LpMaximize)
    count = variable(model, "count", category=category)
    model += count
    model += 2 * count <= 1
    [row] = constraints(model)
    assert (status(model.solve(NRDP())), count.value(), row.pi, row.slack) == (OPTIMAL, 0, None, 1)
    assert check(model.solver.result.problem, model.solver.result.certificate)
    assert (status(model.solve(NRDP(mip=False))), count.value(), row.pi) == (OPTIMAL, 0.5, 0.5)
    model += 4 * count >= 1
    assert (status(model.solve(NRDP())), count.value()) == (INFEASIBLE, None)


def knapsack():
    model = pulp.LpProblem("knapsack", pulp.LpMaximize)
    items = [(variable(model, f"x{w}", category=pulp.LpBinary), w) for w in KNAPSACK_WEIGHTS]
    model += pulp.lpSum((w + 10) * v for v, w in items)
    model += pulp.lpSum(w * v for v, w in items) <= KNAPSACK_CAPACITY
    return model


def assert_ending(model, returned, name, solution):
    """`name` is PuLP 4's for the status, and `solution` is an earlier release's for `sol_status`."""
    if hasattr(returned, "has_solution"):
        assert returned.status.name == name
        assert returned.has_solution == (solution in ("Optimal", "IntegerFeasible"))
    else:
        assert returned == model.status == getattr(pulp, f"LpStatus{name}", pulp.LpStatusNotSolved)
        assert model.sol_status == getattr(pulp, f"LpSolution{solution}")


def fields_with_numbers(model):
    pairs = [*product(model.variables(), ["varValue", "dj"]), *product(constraints(model), ["pi", "slack"])]
    values = [(field, getattr(owner, field)) for owner, field in pairs]
    return {field for field, value in values if value is not None and not isnan(value)}


@pytest.mark.parametrize(
    ("options", "name", "solution", "fields"),
    [
        ({}, "Optimal", "Optimal", {"varValue", "slack"}),
        ({"node_limit": 30}, "NodeLimit", "IntegerFeasible", {"varValue", "slack"}),
        ({"node_limit": 0}, "NodeLimit", "NoSolutionFound", set()),
        ({"timeLimit": 0}, "TimeLimit", "NoSolutionFound", set()),
        ({"pivot_limit": 1}, "IterationLimit", "NoSolutionFound", set()),
        ({"pivot_limit": 1, "mip": False}, "IterationLimit", "NoSolutionFound", set()),
    ],
    ids=lambda value: str(sorted(value) if isinstance(value, set) else value),
)
def test_a_second_solve_states_its_own_ending_and_values(options, name, solution, fields):
    model = knapsack()
    assert_ending(model, model.solve(NRDP(mip=False)), "Optimal", "Optimal")
    assert fields_with_numbers(model) == {"varValue", "dj", "pi", "slack"}
    assert_ending(model, model.solve(NRDP(**options)), name, solution)
    assert fields_with_numbers(model) == fields


def test_a_node_limit_leaves_the_best_point_and_the_proved_bound():
    model = knapsack()
    returned = model.solve(NRDP(node_limit=30))
    assert model.solver.result is None and model.valid()
    best = model.objective.value()
    model.solve(NRDP())
    assert 0 < best <= model.objective.value()
    if hasattr(returned, "best_bound"):
        assert model.objective.value() <= returned.best_bound


@pytest.mark.parametrize("name", ["Infeasible", "Unbounded"])
@pytest.mark.parametrize("category", [pulp.LpContinuous, pulp.LpInteger])
def test_no_value_outlives_the_optimum(name, category):
    model = pulp.LpProblem("changing", pulp.LpMinimize)
    x = variable(model, "x", category=category)
    model += x >= 1
    assert_ending(model, model.solve(NRDP(mip=False)), "Optimal", "Optimal")
    model.setObjective(-x)
    if name == "Infeasible":
        model += x <= 0
    assert_ending(model, model.solve(NRDP()), name, name)
    assert fields_with_numbers(model) == set()


def test_special_ordered_sets_are_refused(small):
    model, x, y = small
    if hasattr(model, "add_sos_group"):
        model.add_sos_group(pulp._rustcore.SosKind.Sos1, "one", {x: 1, y: 2})
    else:
        model.sos1["one"] = {x: 1, y: 2}
    with pytest.raises(InputError, match="special ordered sets") as caught:
        model.solve(NRDP())
    assert isinstance(caught.value, pulp.PulpSolverError)


@pytest.mark.parametrize("options", [{"timeLimit": 0}, {"pivot_limit": 1}])
def test_a_limit_gives_no_answer(small, options):
    model, x, _ = small
    solver = NRDP(**options).copy()
    assert status(model.solve(solver)) not in (OPTIMAL, INFEASIBLE, UNBOUNDED)
    assert (solver.result, x.value()) == (None, None)


def test_options(small, capsys):
    model, x, _ = small
    model += x <= 0.1
    model.solve(NRDP(floats="decimal", rule="bland", trace=True, msg=True))
    assert model.solver.result.values["x"] == Fraction(1, 10)
    assert {pivot.rule for pivot in model.solver.result.trace} == {"bland"}
    assert "certificate checked" in capsys.readouterr().out
    for options in ({"gapRell": 0.1}, {"options": ["sec 1"]}, {"floats": "rounded"}):
        with pytest.raises(InputError, match=next(iter(options))):
            NRDP(**options)


def test_the_keywords_of_pulps_own_solvers_are_taken(tmp_path):
    model, log = knapsack(), tmp_path / "log"
    keywords = {"gapRel": 0.5, "gapAbs": 99, "threads": 4, "presolve": True, "cuts": True, "strong": 5}
    keywords |= {"options": [], "keepFiles": False, "timeMode": "elapsed", "maxNodes": None, "logPath": log}
    model.solve(NRDP(**keywords).copy())
    assert model.solver.result.objective == solve(model.solver.result.problem).objective
    assert "certificate checked" in log.read_text()
    assert status(model.solve(NRDP(maxNodes=0))) != OPTIMAL


@pytest.mark.parametrize("category", ["continuous", "Continuous", "Integer", "integer", "binary", "Binary"])
def test_a_category_means_what_it_means_to_pulps_solvers(category):
    model = pulp.LpProblem("category", pulp.LpMaximize)
    x = variable(model, "x", category=category)
    model += x
    model += 2 * x <= 5
    model.solve(pulp.HiGHS(msg=False))
    theirs = x.value()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        model.solve(NRDP())
    assert x.value() == theirs == {"Integer": 2, "Binary": 1}.get(category, 2.5)
    # PuLP 4 forgets the spelling.
    is_misspelt = x.cat in ("integer", "binary")
    assert [w.filename for w in caught if w.category is InputWarning] == [__file__] * is_misspelt


@pytest.mark.filterwarnings("error::nrdp_ref.InputWarning")
@pytest.mark.parametrize("unset", [0, 3])
def test_a_warm_start_is_the_first_incumbent(unset):
    model = knapsack()
    model.solve(NRDP(warmStart=True))
    best = model.objective.value()
    for x in model.variables()[:unset]:
        x.varValue = None
    model.solve(NRDP(warmStart=True, node_limit=0))
    assert model.objective.value() == best
    assert status(model.solve(NRDP(warmStart=True, mip=False))) == OPTIMAL


def test_a_bad_warm_start_warns_and_changes_no_answer():
    model = knapsack()
    model.solve(NRDP())
    best = model.objective.value()
    for x in model.variables():
        x.setInitialValue(1)
    with pytest.warns(InputWarning, match="is violated"):
        model.solve(NRDP(warmStart=True))
    assert model.objective.value() == best
