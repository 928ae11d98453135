"""cvxpy, with HiGHS behind it, finds the status, the objective and the duals that we do, from any start."""

from collections import Counter
from itertools import product

import cvxpy
import numpy as np
import pytest
from hypothesis import given, note

from nrdp_ref import solve
from nrdp_ref.formats.models import render
from nrdp_ref.simplex.options import CHOICES
from nrdp_ref.testing import problems
from tests.adapters.samples import dense, has_one_primal_and_dual_optimum
from tests.definitions import broken_conditions
from tests.properties.sampling import counted, examples


def solve_with_cvxpy(problem):
    """The status, the objective, and the multipliers of the rows and then the columns, in our signs."""
    owners = (*problem.rows, *problem.columns)
    forms = np.array([*(dense(problem, row) for row in problem.rows), *np.eye(len(problem.columns))])
    x = cvxpy.Variable(len(problem.columns))
    groups = []
    for sign, limits in ((-1, [owner.lower for owner in owners]), (1, [owner.upper for owner in owners])):
        if finite := [k for k, limit in enumerate(limits) if limit is not None]:
            right = np.array([float(limits[k]) for k in finite])
            groups.append((sign, finite, sign * forms[finite] @ x <= sign * right))
    total = np.array([float(column.cost) for column in problem.columns]) @ x + float(problem.constant)
    objective = cvxpy.Maximize(total) if problem.maximize else cvxpy.Minimize(total)
    model = cvxpy.Problem(objective, [constraint for _, _, constraint in groups])
    model.solve(solver=cvxpy.HIGHS, presolve="off")
    multipliers = np.zeros(len(owners))
    for sign, finite, constraint in groups if model.status == "optimal" else ():
        multipliers[finite] += (sign if problem.maximize else -sign) * constraint.dual_value
    return model.status, model.value, multipliers, forms


def dual_objective(problem, multipliers):
    total = float(problem.constant)
    for owner, multiplier in zip((*problem.rows, *problem.columns), multipliers, strict=True):
        limit = owner.lower if (multiplier > 0) != problem.maximize else owner.upper
        total += multiplier * float(limit or 0)
    return total


def assert_agree(result, status, objective, multipliers, forms, seen):
    problem = result.problem
    assert status == result.status
    seen[status] += 1
    if status == "optimal":
        optimum = pytest.approx(float(result.objective), rel=1e-6, abs=1e-6)
        assert objective == optimum
        # There may be many optimal duals, but all are feasible and give the same bound.
        costs = [float(column.cost) for column in problem.columns]
        assert multipliers @ forms == pytest.approx(costs, rel=1e-6, abs=1e-6)
        assert dual_objective(problem, multipliers) == optimum
    if status == "optimal" and has_one_primal_and_dual_optimum(result):
        duals = list(map(float, result.certificate.y))
        assert multipliers[: len(duals)] == pytest.approx(duals, rel=1e-6, abs=1e-6)
        seen["unique duals"] += any(duals)


def test_status_objective_and_duals_equal_cvxpys():
    seen = Counter()

    @examples(quick=120, long=1_500)
    @given(problems())
    def agreement(problem):
        note(render(problem, "lp"))
        theirs = solve_with_cvxpy(problem)
        for start, engine in product(CHOICES["start"], CHOICES["engine"]):
            result = solve(problem, start=start, engine=engine)
            assert not broken_conditions(problem, result.certificate), "our certificate is wrong"
            note(f"{start}, {engine}: proved by {result.certificate}, so any difference is cvxpy's fault")
            assert_agree(result, *theirs, seen)
            if (start, engine) == ("float", "sparse") and result.route != "crossed-sides":
                # The exact method would repair a broken guess, and hide it.
                assert result.guesses and not result.pivots
        counted(problem)

    agreement()
    assert set(+seen) == {"optimal", "infeasible", "unbounded", "unique duals"}
