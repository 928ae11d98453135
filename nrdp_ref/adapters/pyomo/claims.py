"""What another solver told Pyomo, as a claim for the audit."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, floor
from typing import Any

from nrdp_ref import auditing
from nrdp_ref.adapters.endings import Ending, refuse_infeasible_iterate
from nrdp_ref.adapters.pyomo.endings import ending_of
from nrdp_ref.adapters.pyomo.loading import duals_and_reduced_costs, require_loaded
from nrdp_ref.adapters.pyomo.model import Translation, translate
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
    ending = Ending("optimal", "optimal") if results is None else ending_of(results, model, problem)
    claim = Claim(ending.status)
    if ending.status in ("optimal", "feasible"):
        require_loaded(results, translation.variables)
        claim = _claim_of_a_point(model, results, translation, ending.status)
    report = auditing.audit(
        problem,
        claim,
        tolerance=tolerance,
        absolute=absolute,
        mip_gap=mip_gap,
        time_limit=time_limit,
        witness=witness,
    )
    refuse_infeasible_iterate(ending, report)
    return report


def _claim_of_a_point(model: Any, results: Any, translation: Translation, status: ClaimedStatus) -> Claim:
    """Pyomo does not pass on a column with no coefficient, or a row that is constant or has no bound."""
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
    duals, costs = duals_and_reduced_costs(results, model)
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
