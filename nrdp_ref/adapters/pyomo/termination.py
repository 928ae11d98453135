"""What the results of a solve assert, in each of Pyomo's three interfaces."""

from __future__ import annotations

from typing import Any

from pyomo.opt import SolverResults

from nrdp_ref.adapters.termination import (
    Termination,
    is_objective_of_a_point,
    meaning_of_unbounded,
    no_answer,
)
from nrdp_ref.claim import ClaimedStatus
from nrdp_ref.errors import InputError
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import quote

_ANSWERS: dict[str, ClaimedStatus] = {
    **dict.fromkeys(("optimal", "globallyOptimal", "locallyOptimal"), "optimal"),
    "convergenceCriteriaSatisfied": "optimal",
    "feasible": "feasible",
    **dict.fromkeys(("infeasible", "provenInfeasible"), "infeasible"),
    "infeasibleOrUnbounded": "infeasible-or-unbounded",
}
# The run was stopped, with a point or without one. A solution limit is "other" or "unknown".
_STOPS = frozenset(
    {"maxTimeLimit", "maxIterations", "iterationLimit", "maxEvaluations", "minStepLength", "other", "unknown"}
    | {"minFunctionValue", "objectiveLimit", "userInterrupt", "resourceInterrupt", "interrupted"}
)


def termination_of(results: Any, model: Any, problem: Problem) -> Termination:
    if isinstance(results, SolverResults):
        return _classic_termination(results, model, problem)
    if hasattr(results, "termination_condition") and hasattr(results, "solution_status"):
        return _contrib_termination(results)
    if hasattr(results, "termination_condition") and hasattr(results, "best_feasible_objective"):
        # Each solver of `appsi` has its own class of results, such as HighsResults.
        solver = type(results).__name__.removesuffix("Results")
        has_point = is_objective_of_a_point(results.best_feasible_objective)
        return _termination(results.termination_condition.name, solver, has_point, not problem.integers)
    raise InputError(f"expected the results of a Pyomo solver's solve, not {quote(results)}")


def _classic_termination(results: Any, model: Any, problem: Problem) -> Termination:
    """The results of `SolverFactory(...).solve`. Most do not name their solver."""
    name = str(results.solver.termination_condition)
    # Pyomo takes SCIP's "infeasible or unbounded" for "infeasible".
    if name == "infeasible" and "infeasible or unbounded" in str(results.solver.message):
        return Termination(name, "infeasible-or-unbounded")
    best = results.problem.lower_bound if problem.maximize else results.problem.upper_bound
    has_point = is_objective_of_a_point(best) or _has_values(results, model)
    return _termination(name, str(results.solver.name), has_point, not problem.integers)


def _has_values(results: Any, model: Any) -> bool:
    """Whether the solve gave a point. SCIP reports no objective at a limit, so look for its values.

    They are in the results until they are loaded, and in the model afterwards.
    """
    if any(len(results.solution(k).variable) for k in range(len(results.solution))):
        return True
    was_loaded = getattr(results, "_smap", False) is None
    return was_loaded and any(solution._entry["variable"] for solution in model.solutions.solutions)


def _contrib_termination(results: Any) -> Termination:
    """The results of `pyomo.contrib.solver`, which have a separate status for the solution."""
    name, point = results.termination_condition.name, results.solution_status.name
    if point in ("feasible", "optimal"):
        if name == "unbounded":
            return Termination(name, "unbounded")
        return Termination(name, "optimal" if point == _ANSWERS.get(name) else "feasible")
    return _termination(name, str(results.solver_name), point == "unknown", True)


def _termination(name: str, solver: str, has_point: bool, stops_at_an_iterate: bool) -> Termination:
    """A stopped MIP solver leaves its incumbent, but a stopped LP solver's iterate may be infeasible."""
    if name in _ANSWERS:
        return Termination(name, _ANSWERS[name])
    if name == "unbounded":
        return Termination(name, meaning_of_unbounded(solver))
    if name in _STOPS and has_point:
        return Termination(name, "feasible", stops_at_an_iterate)
    raise no_answer(name)
