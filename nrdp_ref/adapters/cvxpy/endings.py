"""What a cvxpy status asserts. That depends on the solver, and on whether there are integer variables."""

from __future__ import annotations

from typing import Any

from nrdp_ref.adapters.endings import Ending, is_objective_of_a_point, meaning_of_unbounded, no_answer
from nrdp_ref.errors import InputError
from nrdp_ref.rationals import quote

# For these, and for any integer program, an "inaccurate" status means that the run was stopped: "optimal"
# with a point, "infeasible" or "unbounded" without one. For the others it means a lower accuracy.
_INACCURATE_WHEN_STOPPED = ("CBC", "COPT", "CPLEX", "CUOPT", "GUROBI", "SCIP", "SCIPY", "XPRESS")


def ending_of(problem: Any) -> Ending:
    name, solver = str(problem.status), str(getattr(problem.solver_stats, "solver_name", ""))
    status = name.removesuffix("_inaccurate")
    may_be_stopped = problem.is_mixed_integer() or solver in _INACCURATE_WHEN_STOPPED
    if name == "user_limit" or (name != status and may_be_stopped):
        return _stop(problem, name, solver)
    if status == "optimal":
        return Ending(name, "optimal")
    if status == "infeasible":
        return Ending(name, "infeasible")
    if status == "unbounded":
        return Ending(name, meaning_of_unbounded(solver))
    if status == "infeasible_or_unbounded":
        return Ending(name, "infeasible-or-unbounded")
    raise InputError(f"the problem's status is {quote(problem.status)}; solve it to the end, then audit")


def _stop(problem: Any, name: str, solver: str) -> Ending:
    # Without an incumbent HiGHS leaves zeros, and `problem.value` is computed from them.
    has_point = name in ("user_limit", "optimal_inaccurate")
    if not has_point or not is_objective_of_a_point(problem.solution.opt_val):
        raise no_answer(name)
    # cvxpy has one status for Knitro's stops at a feasible point and at an infeasible one.
    return Ending(name, "feasible", is_iterate=not problem.is_mixed_integer() or solver == "KNITRO")
