"""The audit holds a solver to what it asserts, in each of Pyomo's interfaces."""

from functools import cache

import pyomo.environ as pyo
import pytest
from pyomo.contrib.appsi.solvers import Highs
from pyomo.opt import SolverResults

from nrdp_ref import InputError
from nrdp_ref.adapters.pyomo import audit
from tests.adapters.pyomo import models as pyomo_models
from tests.adapters.pyomo.models import small, solve, solve_with_highs, solved
from tests.adapters.samples import FEW_ITEMS
from tests.support import program

FIRST_POINT = {"mip_max_improving_sols": 1}
ONE_PIVOT = {"simplex_iteration_limit": 1, "presolve": "off"}
# The `.sol` files that SCIP 10.1.0 wrote for Pyomo: on `knapsack` with limits/solutions = 1,
# and on each of the four variants of `with_a_ray`.
SCIP_SOLUTION_LIMIT = (
    "solution limit reached\n\nOptions\n3\n1\n0\n1\n1\n0\n14\n14\n" + "0\n" * 14 + "objno 0 408\n"
)
SCIP_NO_OPTIMUM = "infeasible or unbounded\n\nOptions\n3\n1\n0\n1\n2\n0\n3\n0\nobjno 0 450\n"


def knapsack(items=None):
    """Without the suffixes, which most solvers refuse for an integer program."""
    model = pyomo_models.knapsack(items)
    for suffix in ("dual", "rc", "slack"):
        model.del_component(suffix)
    return model


def with_appsi(model, options=(), load=True):
    solver = Highs()
    solver.config.load_solution, solver.highs_options = load, dict(options)
    return solver.solve(model)


def with_contrib(model, options=(), load=True):
    solver = pytest.importorskip("pyomo.contrib.solver.solvers.highs").Highs()
    return solver.solve(
        model, solver_options=dict(options), load_solutions=load, raise_exception_on_nonoptimal_result=False
    )


def with_program(name, model, options):
    program("glpsol" if name == "glpk" else name)
    return pyo.SolverFactory(name).solve(model, options=options)


def with_recorded_scip(model, solution, folder):
    """Pyomo's own interface to SCIP, on an executable that replays a recorded solution file."""
    (folder / "recorded.sol").write_text(solution, encoding="utf-8")
    executable = folder / "scip"
    executable.write_text(
        '#!/bin/sh\necho "SCIP version 10.1.0"\n'
        '[ "$1" = --version ] || cp "$(dirname "$0")/recorded.sol" "$1.sol"\n',
        encoding="utf-8",
    )
    executable.chmod(0o755)
    return pyo.SolverFactory("scip", executable=str(executable)).solve(model)


def ended(condition, **solver):
    results = SolverResults()
    results.solver.termination_condition = pyo.TerminationCondition(condition)
    for field, value in solver.items():
        setattr(results.solver, field, value)
    return results


def with_a_ray(*, is_feasible, domain=pyo.Reals):
    model = pyo.ConcreteModel()
    model.x, model.y, model.z = pyo.Var(domain=domain), pyo.Var(domain=domain), pyo.Var(bounds=(0, None))
    model.cost = pyo.Objective(expr=-model.z)
    model.apart = pyo.Constraint(expr=model.x - model.y >= 1)
    model.near = pyo.Constraint(expr=model.x - model.y <= (2 if is_feasible else 0))
    return model


@cache
def best_worth(items):
    return solved(knapsack(items)).objective


def assert_judged_as_a_feasible_point(model, results):
    assert pyo.value(model.worth) < best_worth(len(model.x))
    report = audit(model, results)
    assert (report.claimed_status, report.verdict) == ("feasible", "exact")
    model.x.set_values(dict.fromkeys(model.x, 1))
    assert audit(model, results).verdict == "wrong"


@pytest.mark.parametrize("run", [with_appsi, with_contrib])
def test_a_solution_limit_in_the_newer_interfaces(run):
    model = knapsack()
    results = run(model, FIRST_POINT, load=False)
    if getattr(results, "best_feasible_objective", 0) is None:
        pytest.skip("this release of appsi drops the point at HiGHS's solution limit")
    results.solution_loader.load_vars()
    assert_judged_as_a_feasible_point(model, results)


@pytest.mark.parametrize("name", ["cbc", "scip"])
def test_a_solution_limit_of_a_program(name, tmp_path):
    model = knapsack()
    if name == "scip":
        results = with_recorded_scip(model, SCIP_SOLUTION_LIMIT, tmp_path)
    else:
        results = with_program(name, model, {"maxSolutions": 1, "heuristics": "off", "cuts": "off"})
    assert results.solver.termination_condition == "other"
    assert_judged_as_a_feasible_point(model, results)


@pytest.mark.parametrize("condition", ["other", "unknown", "minFunctionValue", "userInterrupt"])
@pytest.mark.parametrize("reports_objective", [True, False])
def test_any_stop_with_a_point_claims_feasibility(condition, reports_objective):
    model = knapsack(FEW_ITEMS)
    results = solve(model)
    results.solver.termination_condition = pyo.TerminationCondition(condition)
    if not reports_objective:
        results.problem.lower_bound = None
    model.x.set_values(dict.fromkeys(model.x, 0))
    assert_judged_as_a_feasible_point(model, results)


@pytest.mark.parametrize("condition", ["other", "unknown", "maxTimeLimit", "intermediateNonInteger", "error"])
@pytest.mark.parametrize("objective", [None, -1e50])
def test_a_stop_without_a_point_is_not_given_an_earlier_one(condition, objective):
    model, results = knapsack(FEW_ITEMS), ended(condition)
    results.problem.lower_bound = objective
    solve(model)
    with pytest.raises(InputError, match=f"'{condition}' and no answer"):
        audit(model, results)


def test_our_own_stop_is_not_given_an_earlier_point():
    model = knapsack()
    solve(model)
    with pytest.raises(InputError, match="no answer"):
        audit(model, solve(model, timelimit=0, load_solutions=False))


def test_a_stopped_lp_solver_is_not_blamed_for_its_iterate():
    model = small()
    results = pyo.SolverFactory("appsi_highs").solve(model, options=ONE_PIVOT)
    assert audit(model).verdict == "wrong"
    with pytest.raises(InputError, match="before it reached a feasible point"):
        audit(model, results)
    model.x.value = model.y.value = 0
    assert audit(model, results).verdict == "exact"


@pytest.mark.parametrize("run", [with_appsi, with_contrib])
def test_an_optimum_of_the_newer_interfaces_is_judged_with_its_own_duals(run):
    model = small()
    solve_with_highs(model)
    model.dual[model.spare] = 1
    results = run(model)
    report = audit(model, results)
    assert (report.claimed_status, report.verdict) == ("optimal", "within-tolerance")
    assert "dual feasibility" in report.checks
    model.y.value = 0
    assert audit(model, results).verdict == "wrong"


@pytest.mark.parametrize("run", [with_appsi, with_contrib])
def test_a_solution_that_was_not_loaded_is_not_confused_with_the_one_before(run):
    model = small()
    solve(model)
    model.wood.deactivate()
    results = run(model, load=False)
    with pytest.raises(InputError, match="load_vars"):
        audit(model, results)
    results.solution_loader.load_vars()
    solve(knapsack(FEW_ITEMS))
    assert audit(model, results).verdict == "exact"


@pytest.mark.parametrize("run", [with_appsi, with_contrib])
@pytest.mark.parametrize("status", ["unbounded", "infeasible"])
def test_no_optimum_in_the_newer_interfaces(run, status):
    model = with_a_ray(is_feasible=status == "unbounded")
    results = run(model, {"presolve": "off"}, load=False)
    report = audit(model, results)
    assert (report.claimed_status, report.verdict) == (status, "exact")
    assert audit(small(), results).verdict == "wrong"


@pytest.mark.parametrize("solver", [{"name": "Gurobi 12.00"}, {"name": "CPLEX 22.1.1.0"}, {}])
def test_unbounded_asserts_no_feasible_point(solver):
    results = ended("unbounded", **solver)
    models = with_a_ray(is_feasible=True), with_a_ray(is_feasible=False), small()
    assert [audit(model, results).verdict for model in models] == ["exact", "exact", "wrong"]


def test_unbounded_asserts_a_feasible_point_where_the_solver_proves_one():
    assert audit(with_a_ray(is_feasible=False), solve(with_a_ray(is_feasible=True))).verdict == "wrong"


@pytest.mark.parametrize("domain", [pyo.Reals, pyo.Integers])
@pytest.mark.parametrize("is_feasible", [True, False])
@pytest.mark.parametrize("name", ["glpk", "scip"])
def test_a_program_is_right_that_there_is_no_optimum(name, is_feasible, domain, tmp_path):
    model = with_a_ray(is_feasible=is_feasible, domain=domain)
    if name == "scip":
        results = with_recorded_scip(model, SCIP_NO_OPTIMUM, tmp_path)
    else:
        results = with_program(name, model, {"nopresol": ""})
    assert audit(model, results).verdict == "exact"


def test_scips_infeasible_or_unbounded_is_not_taken_for_infeasible():
    model = with_a_ray(is_feasible=True)
    assert audit(model, ended("infeasible", message="infeasible or unbounded")).verdict == "exact"
    assert audit(model, ended("infeasible", message="infeasible")).verdict == "wrong"
