"""The audit holds a solver to what it asserts by a cvxpy status."""

import cvxpy as cp
import numpy as np
import pytest

from nrdp_ref import InputError
from nrdp_ref.adapters.cvxpy import NRDP, audit
from tests.adapters.samples import FEW_ITEMS, KNAPSACK_CAPACITY, KNAPSACK_WEIGHTS

pytestmark = pytest.mark.filterwarnings("ignore:Solution may be inaccurate")


def knapsack(*, integer=True, items=None):
    weights = np.array(KNAPSACK_WEIGHTS[:items])
    x = cp.Variable(len(weights), integer=integer)
    constraints = [weights @ x <= KNAPSACK_CAPACITY, cp.sum(x) >= 1, x >= 0, x <= 1]
    return cp.Problem(cp.Maximize((weights + 10) @ x), constraints), x


def with_a_ray(*, is_feasible):
    x = cp.Variable(3, nonneg=True)
    constraints = [x[0] - x[1] >= 1, x[0] - x[1] <= (2 if is_feasible else 0), x[2] >= x[0]]
    return cp.Problem(cp.Maximize(x[2]), constraints)


def relabelled(model, status, solver):
    """As if a solver that is not installed had ended so."""
    model._status, model.solver_stats.solver_name = status, solver
    return model


@pytest.mark.parametrize(
    ("status", "solver"),
    [
        ("user_limit", "HIGHS"),
        ("optimal_inaccurate", "MOSEK"),
        *(pytest.param("optimal_inaccurate", name, marks=pytest.mark.slow) for name in ("SCIP", "CPLEX")),
    ],
)
def test_a_stopped_search_claims_only_a_feasible_point(status, solver):
    model, x = knapsack()
    best = model.solve(solver=NRDP())
    assert model.solve(solver=cp.HIGHS, warm_start=False, mip_max_improving_sols=1) < best
    assert model.status == "user_limit"
    report = audit(relabelled(model, status, solver))
    assert (report.claimed_status, report.verdict) == ("feasible", "exact")
    x.value = np.ones(x.size)
    assert audit(model).verdict == "wrong"


def test_the_zeros_that_highs_leaves_without_an_incumbent_are_no_answer():
    model, _ = knapsack()
    model.solve(solver=cp.HIGHS, time_limit=0.0)
    with pytest.raises(InputError, match="'user_limit' and no answer"):
        audit(model)


@pytest.mark.parametrize(("integer", "solver"), [(True, "GUROBI"), (False, "GUROBI"), (True, "ECOS_BB")])
def test_a_stop_without_a_point_does_not_claim_infeasibility(integer, solver):
    model, _ = knapsack(integer=integer, items=FEW_ITEMS)
    model.solve(solver=NRDP())
    with pytest.raises(InputError, match="'infeasible_inaccurate' and no answer"):
        audit(relabelled(model, "infeasible_inaccurate", solver))


def test_a_stopped_lp_solver_is_not_blamed_for_its_iterate():
    x = cp.Variable(3)
    model = cp.Problem(cp.Minimize(cp.sum(x)), [x >= 0, (np.eye(3) + 1) @ x >= 4])
    model.solve(solver=cp.HIGHS, simplex_iteration_limit=1, presolve="off")
    assert max(model.constraints[1].violation().max(), -x.value.min()) > 1
    with pytest.raises(InputError, match="'user_limit' before it reached a feasible point"):
        audit(model)


@pytest.mark.parametrize(
    ("status", "solver", "claimed", "verdict"),
    [
        ("optimal_inaccurate", "CPLEX", "feasible", "exact"),
        ("user_limit", "HIGHS", "feasible", "exact"),
        ("optimal_inaccurate", "CLARABEL", "optimal", "wrong"),
        ("infeasible_inaccurate", "CLARABEL", "infeasible", "wrong"),
    ],
)
def test_inaccurate_means_a_stop_or_a_lower_accuracy(status, solver, claimed, verdict):
    x = cp.Variable()
    model = cp.Problem(cp.Maximize(x), [x <= 1])
    model.solve(solver=NRDP())
    x.value = model._value = 0
    report = audit(relabelled(model, status, solver))
    assert (report.claimed_status, report.verdict) == (claimed, verdict)


@pytest.mark.parametrize(
    ("solver", "verdict"), [("GUROBI", "exact"), ("CPLEX", "exact"), ("SCS", "exact"), ("HIGHS", "wrong")]
)
def test_few_solvers_assert_a_feasible_point_by_unbounded(solver, verdict):
    models = with_a_ray(is_feasible=False), with_a_ray(is_feasible=True), knapsack(items=FEW_ITEMS)[0]
    for model in models:
        model.solve(solver=NRDP())
    verdicts = [audit(relabelled(model, "unbounded", solver)).verdict for model in models]
    assert verdicts == [verdict, "exact", "wrong"]
