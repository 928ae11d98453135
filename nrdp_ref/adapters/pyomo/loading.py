"""Whether the values and duals in a model are those of the given results, and not of an earlier solve."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from pyomo.common.errors import PyomoException
from pyomo.core.base.suffix import active_import_suffix_generator

from nrdp_ref.errors import InputError


def require_loaded(results: Any, variables: Sequence[Any]) -> None:
    if getattr(results, "_smap", None) is not None and len(results.solution):
        raise InputError("the solution is not in the model; call model.solutions.load_from(results)")
    # A solve marks each variable stale until it is given a value, but so does a solve of another model.
    if _has_loader(results) and any(variable.stale for variable in variables):
        loader = results.solution_loader
        values = _asked(loader, "get_vars" if hasattr(loader, "get_vars") else "get_primals") or {}
        if any(variable.stale and variable.value != value for variable, value in values.items()):
            raise InputError("the solution is not in the model; call results.solution_loader.load_vars()")


def duals_and_reduced_costs(results: Any, model: Any) -> tuple[Any, Any]:
    """Each maps components to numbers, or is `None`."""
    suffixes = dict(active_import_suffix_generator(model))
    fills_suffixes = getattr(getattr(results, "solver_config", None), "load_solutions", False)
    if fills_suffixes or not _has_loader(results):
        return suffixes.get("dual"), suffixes.get("rc")
    return _asked(results.solution_loader, "get_duals"), _asked(results.solution_loader, "get_reduced_costs")


def _has_loader(results: Any) -> bool:
    """The results of `appsi` and `pyomo.contrib.solver` hand out the solution on demand."""
    return getattr(results, "solution_loader", None) is not None


def _asked(loader: Any, question: str) -> Any:
    """`None` if the solver has no such numbers, or has gone on to another solve."""
    try:
        return getattr(loader, question)()
    except (RuntimeError, PyomoException):
        return None
