"""A problem as a cvxpy model."""

import cvxpy
import numpy as np

from tests.adapters.samples import dense


def model_of(problem):
    """Also gives the variable, and each constraint with its line and the side that it states."""
    x = cvxpy.Variable(len(problem.columns), name="x")
    forms = [*(np.array(dense(problem, row)) @ x for row in problem.rows), *x]
    stated = []
    for line, form in zip((*problem.rows, *problem.columns), forms, strict=True):
        if line.lower is not None and line.lower == line.upper:
            stated.append((form == float(line.upper), line, "both"))
            continue
        stated += [] if line.lower is None else [(form >= float(line.lower), line, "lower")]
        stated += [] if line.upper is None else [(form <= float(line.upper), line, "upper")]
    objective = np.array([float(column.cost) for column in problem.columns]) @ x + float(problem.constant)
    sense = cvxpy.Maximize if problem.maximize else cvxpy.Minimize
    return cvxpy.Problem(sense(objective), [constraint for constraint, _, _ in stated]), x, stated


def solve_with_highs(model):
    model.solve(solver=cvxpy.HIGHS, presolve="off")
