"""What another solver told cvxpy, as a claim for the audit."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import isfinite
from typing import Any

import numpy as np

from nrdp_ref import auditing
from nrdp_ref.adapters.cvxpy.labels import Entry, Labelled, label, require_model
from nrdp_ref.adapters.termination import (
    Termination,
    is_objective_of_a_point,
    meaning_of_unbounded,
    no_answer,
    refuse_infeasible_iterate,
)
from nrdp_ref.auditing import DEFAULT_TOLERANCE, AuditReport
from nrdp_ref.certificate import IntegerOptimal, Optimal, Vector
from nrdp_ref.claim import DOUBLE, Claim, FileDetails
from nrdp_ref.errors import InputError
from nrdp_ref.explaining.elastic import elastic
from nrdp_ref.modelling.algebra import sense_of
from nrdp_ref.modelling.edits import changed, with_fixed_columns
from nrdp_ref.problem import Problem, Row
from nrdp_ref.rationals import ONE, ZERO, Floats, quote, require_floats_option
from nrdp_ref.result import LimitReached
from nrdp_ref.solver import solve

# For these solvers, and for any integer program, an "inaccurate" status means that the run was stopped:
# "optimal" with a point, "infeasible" or "unbounded" without one. Otherwise it means a lower accuracy.
_INACCURATE_WHEN_STOPPED = ("CBC", "COPT", "CPLEX", "CUOPT", "GUROBI", "SCIP", "SCIPY", "XPRESS")


def audit(
    problem: Any,
    *,
    tolerance: Any = DEFAULT_TOLERANCE,
    absolute: Any = None,
    mip_gap: Any = None,
    time_limit: float | None = None,
    floats: Floats = "exact",
    witness: Any = None,
) -> AuditReport:
    """Judge the status, value, variables and duals that the last solve left in a cvxpy problem.

    The problem is not changed. `floats="decimal"` reads the model's 0.1 as 1/10, and the other keywords are
    those of `nrdp_ref.audit`.
    """
    require_model(problem)
    require_floats_option(floats)
    termination = _termination_of(problem)
    model = _with_bounds(label(problem, floats))
    claim = Claim(termination.status)
    if termination.status in ("optimal", "feasible"):
        duals = _duals(model, -sense_of(model.problem)) if termination.status == "optimal" else None
        # The completed point mixes exact fractions with doubles, so the precision cannot be inferred.
        point, details = _point(model, time_limit), FileDetails(precision=DOUBLE)
        claim = Claim(termination.status, point, problem.value, duals, _details=details)
    elif termination.status == "infeasible" and any(multipliers := _duals(model, -1) or ()):
        claim = Claim(termination.status, y=multipliers)
    report = auditing.audit(
        model.problem,
        claim,
        tolerance=tolerance,
        absolute=absolute,
        mip_gap=mip_gap,
        time_limit=time_limit,
        witness=witness,
    )
    refuse_infeasible_iterate(termination, report)
    return report


def _with_bounds(model: Labelled) -> Labelled:
    """Turn the rows that cvxpy makes from `nonneg` and `bounds` into column bounds: they have no duals."""
    problem = model.problem
    columns, rows, labels = list(problem.columns), [], []
    for row, entry in zip(problem.rows, model.rows, strict=True):
        if entry or len(row.entries) != 1 or row.lower is not None:
            rows.append(row)
            labels.append(entry)
        elif row.upper is not None:
            [(j, coefficient)] = row.entries
            bound, (_, _, lower, upper) = row.upper / coefficient, columns[j]
            if coefficient > 0:
                columns[j] = columns[j]._replace(upper=bound if upper is None else min(upper, bound))
            else:
                columns[j] = columns[j]._replace(lower=bound if lower is None else max(lower, bound))
    return Labelled(changed(problem, columns=columns, rows=rows), model.columns, labels)


def _duals(model: Labelled, sign: int) -> list[float] | None:
    """The duals, or `None` unless every row has one. An integer program never has any."""
    entries = [entry for entry in model.rows if entry and entry.owner.dual_value is not None]
    if len(entries) < len(model.rows) or model.problem.integers:
        return None
    # A constraint that is listed twice has one dual, which counts once.
    unused = {entry.name: sign * _number(entry.owner.dual_value, entry) for entry in entries}
    return [unused.pop(entry.name, 0.0) for entry in entries]


def _number(values: Any, entry: Entry) -> float:
    if hasattr(values, "toarray"):
        values = values.toarray()
    return float(np.reshape(np.asarray(values), entry.owner.shape)[entry.place])


def _point(model: Labelled, time_limit: float | None) -> Sequence[float | Fraction] | None:
    if any(entry and entry.owner.value is None for entry in model.columns):
        return None
    known = {j: _number(entry.owner.value, entry) for j, entry in enumerate(model.columns) if entry}
    if len(known) == len(model.columns) or not all(map(isfinite, known.values())):
        return [known.get(j, 0) for j in range(len(model.columns))]
    try:
        return _completed_point(model.problem, {j: Fraction(value) for j, value in known.items()}, time_limit)
    except LimitReached:
        return None


def _completed_point(problem: Problem, known: dict[int, Fraction], time_limit: float | None) -> Vector | None:
    """Fill in cvxpy's auxiliary columns, whose values it does not keep, in the claim's favour.

    The values first minimise the total violation of the rows, and then optimise the objective.
    """
    rows = [row for row in problem.rows if any(j not in known for j, _ in row.entries)]
    held = changed(with_fixed_columns(problem, known), rows=rows)
    columns = held.columns
    soft = elastic(held, (), {column.name for column in columns})
    slacks = range(len(columns), len(soft.columns))
    least = Row(
        "violation", tuple((j, ONE) for j in slacks), None, solve(soft, time_limit=time_limit).objective
    )
    costs = [column.cost for column in columns] + [ZERO] * len(slacks)
    priced = [column._replace(cost=cost) for column, cost in zip(soft.columns, costs, strict=True)]
    favoured = changed(soft, columns=priced, rows=[*soft.rows, least], maximize=problem.maximize)
    best = solve(favoured, time_limit=time_limit).certificate
    return best.x[: len(columns)] if isinstance(best, Optimal | IntegerOptimal) else None


def _termination_of(problem: Any) -> Termination:
    """What a cvxpy status asserts depends on the solver, and on whether there are integer variables."""
    name, solver = str(problem.status), str(getattr(problem.solver_stats, "solver_name", ""))
    status = name.removesuffix("_inaccurate")
    may_be_stopped = problem.is_mixed_integer() or solver in _INACCURATE_WHEN_STOPPED
    if name == "user_limit" or (name != status and may_be_stopped):
        return _stop(problem, name, solver)
    if status == "optimal":
        return Termination(name, "optimal")
    if status == "infeasible":
        return Termination(name, "infeasible")
    if status == "unbounded":
        return Termination(name, meaning_of_unbounded(solver))
    if status == "infeasible_or_unbounded":
        return Termination(name, "infeasible-or-unbounded")
    raise InputError(f"the problem's status is {quote(problem.status)}; solve it to the end, then audit")


def _stop(problem: Any, name: str, solver: str) -> Termination:
    # Without an incumbent HiGHS leaves zeros, and `problem.value` is computed from them.
    has_point = name in ("user_limit", "optimal_inaccurate")
    if not has_point or not is_objective_of_a_point(problem.solution.opt_val):
        raise no_answer(name)
    # cvxpy has one status for Knitro's stops at a feasible point and at an infeasible one.
    return Termination(name, "feasible", is_iterate=not problem.is_mixed_integer() or solver == "KNITRO")
