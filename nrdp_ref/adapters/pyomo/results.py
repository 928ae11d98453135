"""A result as Pyomo's `SolverResults`, rounded to floats, with the exact result attached."""

from __future__ import annotations

from fractions import Fraction
from math import inf
from typing import Any

from pyomo.core import SymbolMap, maximize, minimize
from pyomo.opt import Solution, SolutionStatus, SolverResults, SolverStatus, TerminationCondition

from nrdp_ref.adapters.exchange import (
    ResultOrLimit,
    best_point,
    optimal_duals,
    proved_bound,
    status_name,
)
from nrdp_ref.adapters.pyomo.model import Translation
from nrdp_ref.errors import InputError
from nrdp_ref.modelling.algebra import activities, reduced_costs
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import ZERO
from nrdp_ref.rationals.conversion import nearest_float
from nrdp_ref.result import LimitReached, Result

_STATUSES = {
    "optimal": (SolverStatus.ok, TerminationCondition.optimal),
    "infeasible": (SolverStatus.warning, TerminationCondition.infeasible),
    "unbounded": (SolverStatus.warning, TerminationCondition.unbounded),
    "time": (SolverStatus.aborted, TerminationCondition.maxTimeLimit),
    "pivot": (SolverStatus.aborted, TerminationCondition.maxIterations),
    "node": (SolverStatus.aborted, TerminationCondition.maxEvaluations),
}


def exact_result(results: Any) -> Result:
    """The exact, certified answer behind what `solve` returned, with the names of the model's components.

    After a limit it raises that `LimitReached`, which has the best point, the bound and a basis.
    """
    found = getattr(results, "_nrdp_outcome", None)
    if isinstance(found, LimitReached):
        raise found
    if not isinstance(found, Result):
        raise InputError('exact_result takes the results that SolverFactory("nrdp").solve returned')
    return found


def solver_results(translation: Translation, found: ResultOrLimit, seconds: float) -> Any:
    results: Any = SolverResults()
    _describe_problem(results.problem, translation, found)
    _describe_run(results.solver, found, seconds)
    if (x := best_point(found)) is not None:
        results.solution.insert(_solution(translation, found, x))
        # `model.solutions.load_from` finds the components through these two.
        results._smap, results._smap_id = _symbols(translation), None
    results._nrdp_outcome = found
    return results


def _describe_problem(section: Any, translation: Translation, found: ResultOrLimit) -> None:
    problem = translation.problem
    section.name = problem.name
    section.sense = maximize if problem.maximize else minimize
    section.number_of_objectives = int(translation.objective is not None)
    section.number_of_constraints = len(problem.rows)
    section.number_of_variables = len(problem.columns)
    section.number_of_binary_variables = sum(translation.variables[j].is_binary() for j in problem.integers)
    section.number_of_integer_variables = len(problem.integers)
    section.number_of_continuous_variables = len(problem.columns) - len(problem.integers)
    section.number_of_nonzeros = problem.nonzeros
    best, bound = found.objective, proved_bound(found)
    lower, upper = (best, bound) if problem.maximize else (bound, best)
    section.lower_bound = -inf if lower is None else nearest_float(lower)
    section.upper_bound = inf if upper is None else nearest_float(upper)


def _describe_run(section: Any, found: ResultOrLimit, seconds: float) -> None:
    section.name = "nrdp"
    section.status, section.termination_condition = _STATUSES[status_name(found)]
    message = f"{found.status}, certificate checked" if isinstance(found, Result) else str(found)
    section.message = section.termination_message = message
    section.wallclock_time = section.time = seconds
    section.statistics.black_box.number_of_iterations = found.statistics.pivots
    section.statistics.branch_and_bound.number_of_bounded_subproblems = found.nodes


def _solution(translation: Translation, found: ResultOrLimit, x: list[Fraction]) -> Any:
    """Pyomo copies each entry but "Value" into the import suffix of that name, if the model has one."""
    problem, best, bound = translation.problem, found.objective or ZERO, proved_bound(found)
    solution: Any = Solution()
    solution._cuid = False
    solution.status = SolutionStatus.optimal if isinstance(found, Result) else SolutionStatus.stoppedByLimit
    solution.gap = None if bound is None else nearest_float(abs(best - bound))
    if translation.objective is not None:
        solution.objective[translation.objective.name] = {"Value": nearest_float(best)}
    columns = [{"Value": nearest_float(value)} for value in x]
    rows = [{} if slack is None else {"Slack": nearest_float(slack)} for slack in _slacks(problem, x)]
    if (y := optimal_duals(found)) is not None:
        for entry, cost in zip(columns, reduced_costs(problem, y), strict=True):
            entry["Rc"] = nearest_float(cost)
        for entry, dual in zip(rows, y, strict=True):
            entry["Dual"] = nearest_float(dual)
    solution.variable.update(zip((column.name for column in problem.columns), columns, strict=True))
    solution.constraint.update(zip((row.name for row in problem.rows), rows, strict=True))
    return solution


def _slacks(problem: Problem, x: list[Fraction]) -> list[Fraction | None]:
    """The bound minus the body. Pyomo's interfaces to CPLEX and Gurobi take the farther bound of a range."""
    return [
        max((bound - value for bound in (row.lower, row.upper) if bound is not None), key=abs, default=None)
        for row, value in zip(problem.rows, activities(problem, x), strict=True)
    ]


def _symbols(translation: Translation) -> Any:
    problem, variables, constraints, objective = translation
    symbols: Any = SymbolMap()
    symbols.addSymbols(zip(variables, (column.name for column in problem.columns), strict=True))
    symbols.addSymbols(zip(constraints, (row.name for row in problem.rows), strict=True))
    if objective is not None and objective.name not in symbols.bySymbol:
        symbols.addSymbol(objective, objective.name)
    return symbols
