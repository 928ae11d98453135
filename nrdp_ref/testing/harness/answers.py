"""Reads the result of a function like `linprog` or `milp` as a claim."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Set
from dataclasses import replace
from typing import Any

from nrdp_ref.claim import Claim, ClaimedStatus
from nrdp_ref.errors import InputError
from nrdp_ref.problem import Column, Problem
from nrdp_ref.rationals import quote, to_fraction
from nrdp_ref.testing.harness.interfaces import LINPROG, Interface
from nrdp_ref.testing.harness.trial import Fault
from nrdp_ref.testing.restating import is_equation

_STATUSES: dict[int, ClaimedStatus] = {0: "optimal", 2: "infeasible", 3: "unbounded"}


def answer_of(result: object, problem: Problem, interface: Interface) -> Claim | Fault:
    try:
        answer = result if isinstance(result, Claim) else _claim(result, problem, interface)
        return answer if isinstance(answer, Fault) else _detached(answer)
    except MemoryError:
        raise
    except Exception as error:
        return Fault("no answer", f"the result is not like {interface.name}'s", str(error))


def _detached(claim: Claim) -> Claim:
    """The claim in Python's own types, so that the process that judges it loads nothing of the solver."""

    def plain(value: Any) -> Any:
        if value is None or type(value) in (int, str):
            return value
        if isinstance(value, float):
            return float(value)
        if hasattr(value, "to_dict") and all(isinstance(name, str) for name in value.to_dict()):
            value = value.to_dict()
        if isinstance(value, Mapping):
            return {plain(name): plain(item) for name, item in value.items()}
        if isinstance(value, Iterable) and not isinstance(value, str | Set) and getattr(value, "ndim", True):
            return list(map(plain, value))
        try:
            return str(value) if isinstance(value, str) else to_fraction(value)
        except InputError:
            # The audit says what is wrong with it.
            return str(value)

    parts = ("x", "objective", "y", "ray", "reduced_costs")
    return replace(claim, **{part: plain(getattr(claim, part)) for part in parts})


def _claim(result: object, problem: Problem, interface: Interface) -> Claim | Fault:
    code, message, success = (_field(result, name) for name in ("status", "message", "success"))
    if code not in (0, 1, 2, 3, 4):
        raise ValueError(f"the status must be 0, 1, 2, 3 or 4, not {quote(code)}, in {quote(result)}")
    if success is not None and bool(success) != (code == 0):
        raise ValueError(f"the status is {code}, but success is {success}")
    # SciPy has one code for numerical trouble and for "unbounded or infeasible". Its message tells which.
    if code == 4 and (
        not message or all(word in str(message).lower() for word in ("infeasible", "unbounded"))
    ):
        return Claim("infeasible-or-unbounded")
    if code not in _STATUSES:
        return Fault("no answer", f"gives up with status {code}", str(message or ""))
    if code != 0:
        return Claim(_STATUSES[code])
    x, objective = _field(result, "x"), _field(result, "fun")
    if x is None or objective is None:
        raise ValueError(f"the status is 0, but {'x' if x is None else 'fun'} is missing")
    if problem.integers or interface.name != LINPROG.name:
        # milp returns no duals. An integer program has none, though linprog fills in their fields.
        return Claim("optimal", x, objective)
    reduced_costs = _reduced_costs(result, problem)
    # With no rows, an empty list would claim a complete dual solution that the solver never gave.
    duals = _duals(result, problem) if problem.rows or reduced_costs is not None else None
    return Claim("optimal", x, objective, duals, reduced_costs=reduced_costs)


def _duals(result: object, problem: Problem) -> list[Any] | None:
    equations = sum(map(is_equation, problem.rows))
    at_most = _marginals(result, "ineqlin", len(problem.rows) - equations)
    equal = _marginals(result, "eqlin", equations)
    return None if at_most is None or equal is None else at_most + equal


def _reduced_costs(result: object, problem: Problem) -> list[Any] | None:
    def reduced_cost(column: Column, at_lower: Any, at_upper: Any) -> Any:
        # A reduced cost selects its bound by its sign, so a marginal with the wrong sign is dropped.
        if column.lower is None or column.lower != column.upper:
            return max(at_lower, 0) + min(at_upper, 0)
        return at_lower + at_upper

    lower, upper = (_marginals(result, group, len(problem.columns)) for group in ("lower", "upper"))
    return None if lower is None or upper is None else list(map(reduced_cost, problem.columns, lower, upper))


def _marginals(result: object, group: str, count: int) -> list[Any] | None:
    values = _field(_field(result, group), "marginals") if count else []
    if values is not None and len(values) != count:
        raise ValueError(f"{group}.marginals has {len(values)} entries, not {count}")
    return None if values is None else list(values)


def _field(result: object, name: str) -> Any:
    return result.get(name) if isinstance(result, Mapping) else getattr(result, name, None)
