"""A problem as a cvxpy model."""

import cvxpy
import numpy as np

from tests.adapters.samples import dense


def model_of(problem):
    """Also gives the variable, and each constraint with its row or column and the bound that it states."""
    x = cvxpy.Variable(len(problem.columns), name="x")
    forms = [*(np.array(dense(problem, row)) @ x for row in problem.rows), *x]
    stated = []
    for owner, form in zip((*problem.rows, *problem.columns), forms, strict=True):
        if owner.lower is not None and owner.lower == owner.upper:
            stated.append((form == float(owner.upper), owner, "both"))
            continue
        stated += [] if owner.lower is None else [(form >= float(owner.lower), owner, "lower")]
        stated += [] if owner.upper is None else [(form <= float(owner.upper), owner, "upper")]
    objective = np.array([float(column.cost) for column in problem.columns]) @ x + float(problem.constant)
    sense = cvxpy.Maximize if problem.maximize else cvxpy.Minimize
    return cvxpy.Problem(sense(objective), [constraint for constraint, _, _ in stated]), x, stated


def solve_with_highs(model):
    model.solve(solver=cvxpy.HIGHS, presolve="off")
