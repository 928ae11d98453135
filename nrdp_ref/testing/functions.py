"""A solver under test that is a function like `scipy.optimize.linprog`."""

from __future__ import annotations

import importlib
import os
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial, reduce
from pathlib import Path
from typing import Any

from nrdp_ref.claim import Claim, ClaimedStatus
from nrdp_ref.errors import InputError
from nrdp_ref.names import fresh_name, padded
from nrdp_ref.problem import Column, Problem, Row
from nrdp_ref.rationals import ONE, ZERO, quote, to_fraction
from nrdp_ref.rationals.formatting import Direction
from nrdp_ref.testing.restating import is_equation, scaled, with_sense
from nrdp_ref.testing.rounding import in_doubles, to_double
from nrdp_ref.testing.trial import Fault

Linprog = Callable[..., Any]

_STATUSES: dict[int, ClaimedStatus] = {0: "optimal", 2: "infeasible", 3: "unbounded"}


@dataclass(frozen=True)
class Function:
    """`target` is `module:function` or `file.py:function`. Only a worker process imports it."""

    target: str
    model_format = "lp"

    def posed(self, problem: Problem) -> Problem:
        return linprog_form(problem)

    def rounded(self, value: Fraction, direction: Direction = 0, /) -> Fraction:
        return to_double(value, direction)

    def load(self, folder: Path) -> Callable[[Problem], Claim | Fault]:
        home, _, name = self.target.rpartition(":")
        if not home or not name:
            example = "scipy.optimize:linprog"
            raise InputError(f"expected MODULE:FUNCTION, such as {example}, not {quote(self.target)}")
        directory, module = os.path.split(home.removesuffix(".py")) if home.endswith(".py") else ("", home)
        sys.path.insert(0, os.path.abspath(directory))
        try:
            function: Any = reduce(getattr, name.split("."), importlib.import_module(module))
        except (Exception, SystemExit) as error:
            raise InputError(
                f"cannot be loaded: {type(error).__name__}: {error}; "
                "check that Python can import it from here",
                self.target,
            ) from None
        if not callable(function):
            raise InputError(
                f"this is not a function but a {type(function).__name__}; name one like linprog", self.target
            )
        return partial(ask, function)


def linprog_form(problem: Problem) -> Problem:
    """What linprog is given: a minimisation in doubles with no constant, of ≤ rows and then equations."""
    problem = in_doubles(with_sense(problem, maximize=False))
    rows = (*_inequalities(problem), *filter(is_equation, problem.rows))
    return (
        problem
        if (rows, ZERO) == (problem.rows, problem.constant)
        else replace(problem, rows=rows, constant=ZERO)
    )


def ask(function: Linprog, problem: Problem) -> Claim | Fault:
    """Call the function on a problem that is in `linprog_form`."""
    costs, arguments = _arguments(problem)
    try:
        result = function(costs, **arguments)
    except (Exception, SystemExit) as error:
        if isinstance(error, TypeError) and "keyword argument 'integrality'" in str(error):
            cause = "the problem has integer columns, but the solver takes no argument integrality"
            raise InputError(
                f"{cause}; add it, as 1 for an integer column and 0 for a continuous one"
            ) from None
        frames = error.__traceback__ and error.__traceback__.tb_next
        detail = "".join(traceback.format_exception(type(error), error, frames, limit=-4))
        return Fault("crash", f"raises {type(error).__name__}", detail.rstrip())
    try:
        answer = result if isinstance(result, Claim) else _claim(result, problem)
        return answer if isinstance(answer, Fault) else _detached(answer)
    except Exception as error:
        return Fault("no answer", "the result is not like linprog's", str(error))


def _inequalities(problem: Problem) -> Iterator[Row]:
    taken = {row.name for row in problem.rows}
    for row in problem.rows:
        if row.upper is not None and not is_equation(row):
            yield row._replace(lower=None)
        if row.lower is not None and not is_equation(row):
            name = row.name if row.upper is None else fresh_name(padded(f"{row.name}_lower"), taken)
            yield scaled(row, -ONE)._replace(name=name, lower=None)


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


def _arguments(problem: Problem) -> tuple[Any, dict[str, Any]]:
    import numpy

    def double(bound: Fraction | None) -> float | None:
        return None if bound is None else float(bound)

    arguments: dict[str, Any] = {}
    for suffix in ("ub", "eq"):
        rows = [row for row in problem.rows if is_equation(row) == (suffix == "eq")]
        matrix = numpy.zeros((len(rows), len(problem.columns)))
        for i, row in enumerate(rows):
            for j, value in row.entries:
                matrix[i, j] = value
        arguments[f"A_{suffix}"] = matrix if rows else None
        arguments[f"b_{suffix}"] = numpy.array([double(row.upper) for row in rows]) if rows else None
    arguments["bounds"] = [(double(column.lower), double(column.upper)) for column in problem.columns]
    if problem.integers:
        arguments["integrality"] = numpy.isin(range(len(problem.columns)), problem.integers).astype(int)
    return numpy.array([float(column.cost) for column in problem.columns]), arguments


def _claim(result: object, problem: Problem) -> Claim | Fault:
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
    if problem.integers:
        # An integer program has no duals, though SciPy fills in their fields.
        return Claim("optimal", x, objective)
    reduced_costs = _reduced_costs(result, problem)
    # A solver that states no multipliers must not seem to have stated all of none.
    duals = _duals(result, problem) if problem.rows or reduced_costs is not None else None
    return Claim("optimal", x, objective, duals, reduced_costs=reduced_costs)


def _duals(result: object, problem: Problem) -> list[Any] | None:
    equations = sum(map(is_equation, problem.rows))
    at_most = _marginals(result, "ineqlin", len(problem.rows) - equations)
    equal = _marginals(result, "eqlin", equations)
    return None if at_most is None or equal is None else at_most + equal


def _reduced_costs(result: object, problem: Problem) -> list[Any] | None:
    def reduced_cost(column: Column, at_lower: Any, at_upper: Any) -> Any:
        # Only its sign says which bound a reduced cost is on, so one under the wrong bound must not count.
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
