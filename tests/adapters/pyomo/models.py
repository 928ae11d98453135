"""Pyomo models, and the two solvers that the tests compare."""

from functools import partial

import pyomo.environ as pyo

from nrdp_ref.adapters.pyomo import exact_result
from tests.adapters.samples import KNAPSACK_CAPACITY, KNAPSACK_WEIGHTS, rounded


def with_suffixes(model):
    for name in ("dual", "rc", "slack"):
        model.add_component(name, pyo.Suffix(direction=pyo.Suffix.IMPORT))
    return model


def small():
    model = pyo.ConcreteModel("small")
    model.x, model.y, model.z = (pyo.Var(domain=pyo.NonNegativeReals) for _ in range(3))
    model.profit = pyo.Objective(expr=model.x + model.y - 2 * model.z + 1, sense=pyo.maximize)
    model.wood = pyo.Constraint(expr=3 * model.x + model.y <= 1)
    model.labour = pyo.Constraint(expr=-model.x - 4 * model.y >= -1)
    model.spare = pyo.Constraint(expr=(-2, model.x + model.y, 1))
    return with_suffixes(model)


def knapsack(items=None):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(KNAPSACK_WEIGHTS[:items], domain=pyo.Binary)
    model.worth = pyo.Objective(expr=sum((w + 10) * x for w, x in model.x.items()), sense=pyo.maximize)
    model.weight = pyo.Constraint(expr=sum(w * x for w, x in model.x.items()) <= KNAPSACK_CAPACITY)
    return with_suffixes(model)


def model_of(problem):
    """It leaves out the rows that have no entries or no bounds."""
    model = pyo.ConcreteModel()
    model.x, model.rows = pyo.Var(range(len(problem.columns))), pyo.ConstraintList()
    for j, column in enumerate(problem.columns):
        model.x[j].bounds = rounded(column.lower), rounded(column.upper)
        model.x[j].domain = pyo.Integers if j in problem.integers else pyo.Reals
    costs = sum(float(column.cost) * model.x[j] for j, column in enumerate(problem.columns))
    model.cost = pyo.Objective(expr=costs + 7, sense=pyo.maximize if problem.maximize else pyo.minimize)
    for row in problem.rows:
        if row.entries and (row.lower, row.upper) != (None, None):
            body = sum(float(a) * model.x[j] for j, a in row.entries)
            model.rows.add((rounded(row.lower), body, rounded(row.upper)))
    return model


def solve(model, **keywords):
    return pyo.SolverFactory("nrdp").solve(model, **keywords)


def solved(model, **options):
    return exact_result(solve(model, options=options))


def solve_with_highs(model):
    """Asked to load, it raises an error without an optimum. Not asked, Pyomo 6.8 drops the reduced costs."""
    run = partial(pyo.SolverFactory("appsi_highs").solve, model, options={"presolve": "off"})
    results = run(load_solutions=False)
    return run() if pyo.check_optimal_termination(results) else results
