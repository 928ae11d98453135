"""The cvxpy solver against cvxpy's own, and the audit of a solved model."""

from collections import Counter
from fractions import Fraction

import cvxpy as cp
import numpy as np
import pytest

from nrdp_ref import InputError, InputWarning, LimitReached, check, solve
from nrdp_ref.adapters.cvxpy import NRDP, audit, exact_result
from tests.adapters.cvxpy.models import model_of, solve_with_highs
from tests.adapters.samples import has_one_primal_and_dual_optimum, samples

KEEPS_FARKAS_MULTIPLIERS = tuple(map(int, cp.__version__.split(".")[:2])) >= (1, 9)


@pytest.fixture
def small():
    x = cp.Variable(2, name="x", nonneg=True)
    rows = [np.array([[3, 1], [1, 4]]) @ x <= 1, x[0] >= -2]
    return cp.Problem(cp.Maximize(cp.sum(x) + 1), rows), x


def assert_farkas_proof(model, x):
    """With each constraint as g(x) ≤ 0 or g(x) = 0, the weighted sum of the g is a positive constant."""
    assert all(c.dual_value >= 0 for c in model.constraints if not isinstance(c, cp.constraints.Equality))
    total = sum(c.dual_value * c.expr for c in model.constraints)
    values = []
    for point in (np.zeros(x.size), *np.eye(x.size)):
        x.value = point
        values.append(total.value)
    assert values[0] > 1e-6
    assert values == pytest.approx([values[0]] * len(values))


@pytest.mark.parametrize("count", [10, pytest.param(40, marks=pytest.mark.slow)])
def test_values_and_duals_equal_those_of_highs(count):
    seen = Counter()
    for problem in samples("cvxpy", count):
        (ours, x, _), (theirs, other_x, _) = model_of(problem), model_of(problem)
        ours.solve(solver=NRDP())
        solve_with_highs(theirs)
        truth, exact = solve(problem), exact_result(ours)
        assert ours.status == theirs.status == truth.status
        assert (exact.status, exact.objective) == (truth.status, truth.objective)
        assert ours.value == pytest.approx(theirs.value)
        assert audit(theirs).verdict != "wrong"
        seen[ours.status] += 1
        if ours.status == "infeasible" and KEEPS_FARKAS_MULTIPLIERS:
            assert_farkas_proof(ours, x)
        if ours.status == "optimal" and has_one_primal_and_dual_optimum(truth):
            seen["unique"] += 1
            assert x.value == pytest.approx(other_x.value, abs=1e-9)
            duals = [[float(c.dual_value) for c in model.constraints] for model in (ours, theirs)]
            assert duals[0] == pytest.approx(duals[1], abs=1e-9)
    assert min(seen["optimal"], seen["infeasible"], seen["unbounded"], seen["unique"]) >= count // 8


def test_the_exact_result_has_the_models_names_and_sense(small):
    model, x = small
    model.solve(solver=NRDP())
    result = exact_result(model)
    assert (result.objective, result.problem.maximize) == (Fraction(16, 11), True)
    assert result.values == {"x[0]": Fraction(3, 11), "x[1]": Fraction(2, 11)}
    assert result.duals["constraints[0][1]"] == Fraction(2, 11)
    assert list(x.value) == list(model.constraints[0].dual_value) == [3 / 11, 2 / 11]
    assert model.solver_stats.num_iters == result.pivots > 0


@pytest.mark.parametrize(
    "attributes", [{}, {"nonneg": True}, {"bounds": [-9, 9]}, {"symmetric": True}, {"diag": True}], ids=str
)
def test_entries_are_found_however_cvxpy_packs_a_variable(attributes):
    first, matrix = cp.Variable(name="m"), cp.Variable((2, 2), name="m", **attributes)
    costs, floor = np.array([[1, 2], [3, 4]]), np.array([[1, -2], [-3, 4]])
    objective = cp.Minimize(cp.abs(first - 5) + cp.sum(cp.multiply(costs, matrix)))
    model = cp.Problem(objective, [matrix >= floor])
    model.solve(solver=NRDP())
    result = exact_result(model)
    values = matrix.value.toarray() if "diag" in attributes else matrix.value
    named = {(i, j): result.values.get(f"m[{i},{j}]") for i in range(2) for j in range(2)}
    assert all(value in (None, values[place]) for place, value in named.items())
    assert (named[0, 0], named[1, 1], result.values["m"]) == (1, 4, 5)
    assert result.duals["constraints[0][1,0]"] == -model.constraints[0].dual_value[1, 0]
    assert audit(model).verdict == "exact"


def test_parameters_are_read_at_each_solve():
    x, rhs = cp.Variable(name="x"), cp.Parameter()
    model, solver = cp.Problem(cp.Minimize(x + rhs), [3 * x >= rhs]), NRDP()
    for rhs.value in (1, 2):
        model.solve(solver=solver)
        assert exact_result(model).objective == Fraction(4, 3) * int(rhs.value)


def test_infinite_bounds_and_no_constraints():
    x = cp.Variable(2)
    assert cp.Problem(cp.Maximize(x[0]), [x <= np.array([2, np.inf])]).solve(solver=NRDP()) == 2
    assert cp.Problem(cp.Maximize(x[0])).solve(solver=NRDP()) == np.inf
    for impossible in (x >= np.inf, x == np.inf):
        with pytest.raises(InputError, match="infinite constant"):
            cp.Problem(cp.Maximize(x[0]), [impossible]).solve(solver=NRDP())


def test_a_constraint_that_is_listed_twice_has_its_entire_dual():
    x = cp.Variable(2)
    floor = x >= 1
    model = cp.Problem(cp.Minimize(x[0] + 2 * x[1]), [floor, floor])
    model.solve(solver=NRDP())
    assert list(floor.dual_value) == [1, 2]
    assert audit(model).verdict == "exact"


def test_the_logarithmic_form_is_not_passed_off_as_the_model():
    x = cp.Variable(pos=True)
    model = cp.Problem(cp.Minimize(x), [x >= 2])
    assert model.solve(solver=NRDP(), gp=True) == pytest.approx(2)
    with pytest.raises(InputError, match="gp=True"):
        exact_result(model)


def test_numbers_past_the_range_of_floats_stay_exact():
    x = cp.Variable(2, name="x")
    model = cp.Problem(cp.Minimize(x[1]), [x[0] >= 2.0**1000, x[1] >= 2.0**1000 * x[0]])
    assert model.solve(solver=NRDP()) == np.inf
    assert (model.status, exact_result(model).objective) == ("optimal", 2**2000)


def test_options(small):
    model, x = small
    with pytest.raises(LimitReached) as stop:
        model.solve(solver=NRDP(), pivot_limit=1)
    assert model.solve(solver=NRDP(), start=stop.value.basis) == pytest.approx(16 / 11)
    with pytest.raises(InputError, match="no option 'eps'"):
        model.solve(solver=NRDP(), eps=1e-9)
    tenths = cp.Problem(cp.Minimize(x[0]), [x == np.array([0.1, 0.2]), cp.sum(x) == 0.3])
    assert tenths.solve(solver=NRDP()) == np.inf
    assert tenths.solve(solver=NRDP(), floats="decimal") == 0.1
    result = exact_result(tenths)
    assert result.objective == Fraction(1, 10)
    assert check(result.problem, result.certificate)


def test_the_solver_takes_options_and_those_of_solve_override_them(small):
    model, _ = small
    problem = cp.Problem(model.objective, [*model.constraints, model.variables()[0][0] >= 0.125])
    problem.solve(solver=NRDP(method="two-phase"))
    assert exact_result(problem).route == solve(exact_result(problem).problem, method="two-phase").route
    assert exact_result(problem).route != solve(exact_result(problem).problem).route
    limited = NRDP(pivot_limit=0)
    assert model.solve(solver=limited, pivot_limit=None) == pytest.approx(16 / 11)
    with pytest.raises(LimitReached):
        model.solve(solver=limited)
    with pytest.raises(InputError, match="no option 'eps'"):
        NRDP(eps=1e-9)


@pytest.fixture
def parametrised():
    x, rhs = cp.Variable(name="x"), cp.Parameter(value=0.1)
    return cp.Problem(cp.Minimize(x), [x >= rhs]), rhs


@pytest.mark.parametrize("options", [{}, {"rule": "bland", "time_limit": 60.0, "start": (1,)}], ids=str)
def test_a_new_solver_keeps_the_compiled_problem(parametrised, options):
    model, rhs = parametrised
    chain = model.get_problem_data(NRDP(**options))[1]
    for rhs.value in (1, 2):
        assert model.solve(solver=NRDP(**options)) == exact_result(model).objective == rhs.value
        assert model.get_problem_data(NRDP(**options))[1] is chain


def test_no_solver_gets_anothers_options_through_the_cache(parametrised):
    model, _ = parametrised
    exact, decimal = Fraction(0.1), Fraction(1, 10)
    for options, keywords, objective in (
        ({}, {}, exact),
        ({"floats": "decimal"}, {}, decimal),
        ({}, {}, exact),
        ({}, {"floats": "decimal"}, decimal),
        ({}, {}, exact),
    ):
        model.solve(solver=NRDP(**options), **keywords)
        assert exact_result(model).objective == objective
    model.solve(solver=NRDP(pivot_limit=9))
    with pytest.raises(InputError, match="pivot_limit"):
        model.solve(solver=NRDP(pivot_limit=9.0))


def test_equal_callbacks_and_subclasses_are_not_taken_for_each_other(parametrised):
    class Stages(list):
        def __call__(self, stage, _):
            self.append(stage)

    class Counting(NRDP):
        def __init__(self):
            self.solves = 0

        def solve_via_data(self, *arguments):
            self.solves += 1
            return super().solve_via_data(*arguments)

    model, _ = parametrised
    first, second, solvers = Stages(), Stages(), [Counting(), Counting()]
    model.get_problem_data(NRDP(progress=first))
    for solver in (NRDP(progress=second), *solvers):
        model.solve(solver=solver)
    assert (first, "checking" in second, [solver.solves for solver in solvers]) == ([], True, [1, 1])
    assert len({NRDP(), NRDP(), NRDP(start=[0]), NRDP(start=np.array([0]))}) == 3


def test_other_problem_classes_are_refused():
    x = cp.Variable(2)
    model = cp.Problem(cp.Minimize(cp.norm2(x)), [x >= 1])
    with pytest.raises(cp.SolverError):
        model.solve(solver=NRDP())
    model.solve(solver=cp.CLARABEL)
    with pytest.raises(InputError, match="not a linear program"):
        audit(model)


def test_a_model_that_is_not_solved_is_refused(small):
    model, _ = small
    with pytest.raises(InputError, match="solve it"):
        audit(model)
    model.solve(solver=cp.CLARABEL)
    with pytest.raises(InputError, match="not by NRDP"):
        exact_result(model)
    with pytest.raises(InputError, match=r"expected a cvxpy\.Problem"):
        audit("model.lp")


def test_audit_measures_the_point_and_the_duals_and_changes_nothing(small):
    model, x = small
    model.solve(solver=cp.CLARABEL)
    before = list(x.value)
    report = audit(model)
    assert (report.verdict, report.truth.objective) == ("within-tolerance", Fraction(16, 11))
    assert {"rows", "bounds", "dual feasibility", "complementarity", "gap"} <= set(report.checks)
    assert (list(x.value), model.solver_stats.solver_name) == (before, "CLARABEL")
    assert audit(model, tolerance=0).verdict == "wrong"


def test_audit_names_a_broken_constraint(small):
    model, x = small
    solve_with_highs(model)
    x.value = np.array([0, 0.5])
    report = audit(model)
    assert report.verdict == "wrong"
    assert [finding.name for finding in report.findings if finding.check == "rows"] == ["constraints[0][1]"]


def test_audit_finds_a_wrong_dual(small):
    model, _ = small
    solve_with_highs(model)
    model.constraints[1].save_dual_value(1.0)
    assert audit(model).verdict == "wrong"


def test_audit_finds_a_wrong_status():
    x = cp.Variable()
    model = cp.Problem(cp.Minimize(x), [x >= 1 + 2**-30, x <= 1])
    solve_with_highs(model)
    report = audit(model, tolerance=0)
    assert (report.claimed_status, report.truth.status, report.verdict) == ("optimal", "infeasible", "wrong")


def test_audit_completes_the_point_of_a_piecewise_linear_model():
    x = cp.Variable(2, name="x")
    objective = cp.norm1(np.array([[3, 1], [1, 2], [1, -1]]) @ x - np.array([4, 3, 1]))
    model = cp.Problem(cp.Minimize(objective), [cp.norm_inf(x) <= 0.5])
    model.solve(solver=cp.CLARABEL)
    report = audit(model)
    assert (report.verdict, report.truth.objective) == ("within-tolerance", Fraction(9, 2))
    for x.value, broken in ((np.array([0.25, 0.5]), "gap"), (np.array([1, 1]), "rows")):
        assert broken in {f.check for f in audit(model).findings if f.exceeds(report.tolerance)}


@pytest.mark.parametrize(
    "attributes",
    [{"integer": True}, {"boolean": True}, {"integer": [(0, 1), (1, 1)]}],
    ids=str,
)
def test_integer_programs_agree_with_highs_and_are_audited(attributes):
    x, z = cp.Variable((2, 2), name="x", **attributes), cp.Variable(name="z")
    limits = np.array([[1.5, 2.5], [3.25, 0.5]])
    objective = cp.Maximize(cp.sum(cp.multiply(limits, x)) - cp.abs(z - 0.25) + 1)
    model = cp.Problem(objective, [x <= limits, z >= x[0, 0] / 2])
    solve_with_highs(model)
    theirs, report = model.value, audit(model)
    assert report.verdict in ("exact", "within-tolerance") and "rounding" in report.checks
    assert model.solve(solver=NRDP()) == pytest.approx(theirs)
    result = exact_result(model)
    assert result.objective == report.truth.objective and result.values["x[1,1]"] == 0 == x.value[1, 1]
    assert audit(model).verdict == "exact"
    x.save_value(x.value - np.array([[0, 0.5], [0, 0]]))
    assert [finding.name for finding in audit(model).findings if finding.check == "integrality"] == ["x[0,1]"]


def test_integer_programs_with_no_optimum():
    n = cp.Variable(integer=True)
    for constraints, status in (
        ([2 * n == 1], "infeasible"),
        ([n <= 1, n >= 2], "infeasible"),
        ([], "unbounded"),
    ):
        model = cp.Problem(cp.Maximize(n), constraints)
        model.solve(solver=NRDP())
        assert (model.status, exact_result(model).status, audit(model).verdict) == (status, status, "exact")


def test_audit_takes_a_gap_and_decimal_data():
    n = cp.Variable(integer=True)
    model = cp.Problem(cp.Maximize(n), [0.1 * n <= 0.3])
    solve_with_highs(model)
    assert (audit(model).verdict, audit(model, floats="decimal").verdict) == ("wrong", "exact")
    model.solve(solver=NRDP())
    verdicts = [audit(model, floats="decimal", mip_gap=gap).verdict for gap in (0.3, 0.4)]
    assert verdicts == ["wrong", "within-tolerance"]


def test_a_witness_is_verified_for_a_solve_and_for_an_audit():
    n = cp.Variable(2, integer=True, name="n")
    model = cp.Problem(cp.Maximize(5 * n[0] + 4 * n[1]), [6 * n[0] + 4 * n[1] <= 23, n[1] <= 2, n >= 0])
    best = model.solve(solver=NRDP(), threads=2, mip_rel_gap=0.5)
    with pytest.raises(LimitReached) as stop:
        model.solve(solver=NRDP(), witness=model.solver_stats.extra_stats, node_limit=0)
    assert -stop.value.objective == best == 19
    with pytest.warns(InputWarning, match=r"witness 2 .*'constraints\[0\]' is violated"):
        assert audit(model, witness=[exact_result(model), {"n[0]": 4}]).verdict == "exact"
