"""What another solver told Pyomo, as a claim for the audit."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, floor
from typing import Any

from pyomo.common.errors import PyomoException
from pyomo.core.base.suffix import active_import_suffix_generator

from nrdp_ref import auditing
from nrdp_ref.adapters.pyomo.model import Translation, translate
from nrdp_ref.adapters.pyomo.termination import termination_of
from nrdp_ref.adapters.termination import Termination, refuse_infeasible_iterate
from nrdp_ref.auditing import DEFAULT_TOLERANCE, AuditReport
from nrdp_ref.claim import Claim, ClaimedStatus
from nrdp_ref.errors import InputError
from nrdp_ref.problem import Column
from nrdp_ref.rationals import ZERO, Floats, quote, require_floats_option


def audit(
    model: Any,
    results: Any = None,
    *,
    tolerance: Any = DEFAULT_TOLERANCE,
    absolute: Any = None,
    mip_gap: Any = None,
    time_limit: float | None = None,
    floats: Floats = "exact",
    witness: Any = None,
) -> AuditReport:
    """Judge the values, `dual` and `rc` in a Pyomo model, under the status in `results`, or as an optimum.

    The model is not changed. `floats="decimal"` reads its 0.1 as 1/10, and the other keywords are those of
    `nrdp_ref.audit`.
    """
    require_floats_option(floats)
    translation = translate(model, floats)
    problem = translation.problem
    termination = (
        Termination("optimal", "optimal") if results is None else termination_of(results, model, problem)
    )
    claim = Claim(termination.status)
    if termination.status in ("optimal", "feasible"):
        _require_loaded(results, translation.variables)
        claim = _claim_of_a_point(model, results, translation, termination.status)
    report = auditing.audit(
        problem,
        claim,
        tolerance=tolerance,
        absolute=absolute,
        mip_gap=mip_gap,
        time_limit=time_limit,
        witness=witness,
    )
    refuse_infeasible_iterate(termination, report)
    return report


def _claim_of_a_point(model: Any, results: Any, translation: Translation, status: ClaimedStatus) -> Claim:
    """Pyomo never sends the solver unused columns, or constant or free rows, so those have no values."""
    problem, variables, constraints, _ = translation
    used = {j for row in problem.rows if (row.lower, row.upper) != (None, None) for j, _ in row.entries}
    used |= {j for j, column in enumerate(problem.columns) if column.cost}
    x = []
    for j, (variable, column) in enumerate(zip(variables, problem.columns, strict=True)):
        if j not in used and variable.stale:
            x.append(_any_value(column, j in problem.integers))
        elif variable.value is None:
            raise InputError(f"the variable {quote(column.name)} has no value; solve the model, then audit")
        else:
            x.append(variable.value)
    if status != "optimal" or problem.integers:
        return Claim(status, x)
    duals, costs = _duals_and_reduced_costs(results, model)
    rows_passed = [bool(row.entries) and (row.lower, row.upper) != (None, None) for row in problem.rows]
    y = _imported(duals, constraints, rows_passed)
    reduced_costs = _imported(costs, variables, [j in used for j in range(len(variables))])
    return Claim(status, x, y=y, reduced_costs=reduced_costs)


def _any_value(column: Column, is_integer: bool) -> Fraction | int:
    if column.lower is not None:
        return ceil(column.lower) if is_integer else column.lower
    if column.upper is not None:
        return floor(column.upper) if is_integer else column.upper
    return ZERO


def _imported(suffix: Any, components: Sequence[Any], passed: Sequence[bool]) -> list[Any] | None:
    """`None` unless the suffix has a value for each component that the solver saw."""
    if suffix is None or not len(suffix):
        return None
    values = [suffix.get(owner, None if seen else 0) for owner, seen in zip(components, passed, strict=True)]
    return None if None in values else values


def _require_loaded(results: Any, variables: Sequence[Any]) -> None:
    """The model must hold the values of these results, not those of an earlier solve."""
    if getattr(results, "_smap", None) is not None and len(results.solution):
        raise InputError("the solution is not in the model; call model.solutions.load_from(results)")
    # A solve marks each variable stale until it is given a value, but so does a solve of another model.
    if _has_loader(results) and any(variable.stale for variable in variables):
        loader = results.solution_loader
        values = _from_loader(loader, "get_vars" if hasattr(loader, "get_vars") else "get_primals") or {}
        if any(variable.stale and variable.value != value for variable, value in values.items()):
            raise InputError("the solution is not in the model; call results.solution_loader.load_vars()")


def _duals_and_reduced_costs(results: Any, model: Any) -> tuple[Any, Any]:
    """Each is a mapping from components to numbers, or `None`."""
    suffixes = dict(active_import_suffix_generator(model))
    fills_suffixes = getattr(getattr(results, "solver_config", None), "load_solutions", False)
    if fills_suffixes or not _has_loader(results):
        return suffixes.get("dual"), suffixes.get("rc")
    return _from_loader(results.solution_loader, "get_duals"), _from_loader(
        results.solution_loader, "get_reduced_costs"
    )


def _has_loader(results: Any) -> bool:
    """The results of `appsi` and `pyomo.contrib.solver` load the solution on demand."""
    return getattr(results, "solution_loader", None) is not None


def _from_loader(loader: Any, method: str) -> Any:
    """`None` if the solver cannot supply these values, or has since solved another model."""
    try:
        return getattr(loader, method)()
    except (RuntimeError, PyomoException):
        return None
