"""A solver for PuLP: `model.solve(NRDP())`."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping
from itertools import count, product
from math import nan
from pathlib import Path
from typing import Any

from nrdp_ref.adapters.exchange import (
    ResultOrLimit,
    best_point,
    distinct,
    optimal_duals,
    proved_bound,
    result_or_limit,
    status_name,
)
from nrdp_ref.adapters.options import known_options, with_warm_start
from nrdp_ref.errors import InputError, InputWarning, missing_extra
from nrdp_ref.modelling.algebra import activities, reduced_costs
from nrdp_ref.modelling.edits import relaxation
from nrdp_ref.problem import Column, Problem, Row
from nrdp_ref.rationals import Floats, quote
from nrdp_ref.rationals.arrays import bound_pair, converted
from nrdp_ref.rationals.conversion import nearest_float
from nrdp_ref.result import Result

try:
    import pulp as _pulp
except ModuleNotFoundError as error:
    raise missing_extra("pulp", "pulp") from error

__all__ = ["NRDP"]

# PuLP 4 changed much of the interface, so no one set of types fits every release.
pulp: Any = _pulp
# PuLP adds a variable of this name, fixed at 0, to an objective that has none.
_DUMMY = "__dummy"
# The keywords of PuLP's solvers that are not options of the search. The last three have no effect.
_PULP_KEYWORDS = ("warmStart", "logPath", "keepFiles", "path", "timeMode")
_STATUS_NAMES = {
    "optimal": "Optimal",
    "infeasible": "Infeasible",
    "unbounded": "Unbounded",
    "time": "TimeLimit",
    "pivot": "IterationLimit",
    "node": "NodeLimit",
}


class _NotLinear(InputError, pulp.PulpSolverError):  # type: ignore[misc]
    """It can be caught as either library's error."""


class NRDP(pulp.LpSolver):  # type: ignore[misc]
    """Solves exactly, and gives PuLP the nearest floats. `result` holds the last exact, certified answer.

    `mip=False` relaxes integer variables, and `floats="decimal"` reads 0.1 as 1/10. `msg` prints the result.
    Under `warmStart=True` the variables' values are a witness. `gapRel`, `threads` and the like have no
    effect, and other keywords go to `nrdp_ref.solve`.
    """

    name = "NRDP"

    def __init__(
        self,
        mip: bool = True,
        msg: bool = False,
        timeLimit: float | None = None,
        *,
        floats: Floats = "exact",
        **options: Any,
    ) -> None:
        if options.pop("options", None):
            raise InputError("NRDP takes no list of options; give each as a keyword, such as node_limit=100")
        _search_options({"floats": floats, **options})
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit, floats=floats, **options)
        self.result: Result | None = None

    def available(self) -> bool:
        return True

    def copy(self) -> NRDP:
        return type(self)(self.mip, self.msg, self.timeLimit, **self.optionsDict)

    def actualSolve(self, lp: Any) -> Any:
        started = pulp.apis.core.clocks() if _reports_statistics() else None
        self.result = None
        if lp.has_sos() if hasattr(lp, "has_sos") else lp.sos1 or lp.sos2:
            raise _NotLinear(
                "the model has special ordered sets; NRDP solves linear and integer programs only"
            )
        options = _search_options({"time_limit": self.timeLimit, **self.optionsDict})
        problem = _problem(lp, options.pop("floats"))
        problem = problem if self.mip else relaxation(problem)
        if self.optionsDict.get("warmStart"):
            options = with_warm_start(options, problem, [variable.varValue for variable in _variables(lp)])
        found = result_or_limit(problem, **options)
        self.result = found if isinstance(found, Result) else None
        _clear(lp)
        _assign(lp, problem, found)
        log = self.result or f"The {status_name(found)} limit was reached."
        if self.msg:
            print(log)
        if path := self.optionsDict.get("logPath"):
            Path(path).write_text(f"{log}\n", encoding="utf-8")
        name, has_point = _STATUS_NAMES[status_name(found)], found.objective is not None
        if _reports_statistics():
            bound = None if (exact := proved_bound(found)) is None else nearest_float(exact)
            return self.buildStats(lp, pulp.LpSolveStatus[name], has_point, start=started, best_bound=bound)
        if self.result is None:
            # By default PuLP takes "Not Solved" to mean that no solution exists.
            solution = pulp.LpSolutionIntegerFeasible if has_point else pulp.LpSolutionNoSolutionFound
            lp.assignStatus(pulp.LpStatusNotSolved, solution)
        else:
            lp.assignStatus(getattr(pulp, f"LpStatus{name}"))
        return lp.status


def _search_options(given: Mapping[str, Any]) -> dict[str, Any]:
    return known_options({name: value for name, value in given.items() if name not in _PULP_KEYWORDS})


def _reports_statistics() -> bool:
    """From PuLP 4 a solver returns statistics. Before, it returned a status and stored it in the model."""
    return hasattr(pulp.LpSolver, "buildStats")


def _variables(lp: Any) -> list[Any]:
    return [variable for variable in lp.variables() if variable.name != _DUMMY]


def _constraints(lp: Any) -> list[Any]:
    return list(lp.constraints() if callable(lp.constraints) else lp.constraints.values())


def _problem(lp: Any, floats: Floats) -> Problem:
    lp.checkDuplicateVars()
    variables, constraints = _variables(lp), _constraints(lp)
    numbers = {variable.name: j for j, variable in enumerate(variables)}

    def entries(expression: Any, place: str) -> Iterator[Any]:
        for variable, value in expression.items():
            if variable.name != _DUMMY:
                yield numbers[variable.name], converted(value, floats, f"{place}, {quote(variable.name)}")

    costs = dict(entries(lp.objective, "objective"))
    columns = []
    for j, variable in enumerate(variables):
        bounds = bound_pair(
            (variable.lowBound, variable.upBound), floats, f"bounds of {quote(variable.name)}"
        )
        columns.append(Column(variable.name, costs.get(j, 0), *bounds))
    unnamed = count(1)
    names = distinct(constraint.name or f"_C{next(unnamed)}" for constraint in constraints)
    rows = []
    for name, constraint in zip(names, constraints, strict=True):
        place = f"constraint {quote(name)}"
        bounds = bound_pair((constraint.getLb(), constraint.getUb()), floats, place)
        rows.append(Row(name, tuple(entries(constraint, place)), *bounds))
    constant = converted(lp.objective.constant, floats, "the objective constant")
    maximize = lp.sense == pulp.LpMaximize
    return Problem(tuple(columns), tuple(rows), maximize, constant, str(lp.name or ""), _integers(variables))


def _integers(variables: list[Any]) -> tuple[int, ...]:
    """To PuLP's solvers any category but `LpInteger` is continuous, even "integer" and "binary"."""
    for variable in variables:
        if variable.cat != pulp.LpInteger and str(variable.cat).lower() != "continuous":
            cause = (
                f"the variable {quote(variable.name)} has the category {quote(variable.cat)}, which PuLP "
                'takes to be continuous, and so does NRDP; create it with cat="Integer" or cat="Binary"'
            )
            warnings.warn(InputWarning(cause), stacklevel=5)
            break
    return tuple(j for j, variable in enumerate(variables) if variable.cat == pulp.LpInteger)


def _clear(lp: Any) -> None:
    """Remove the values that an earlier solve left in the model."""
    for owners, fields in ((lp.variables(), ("varValue", "dj")), (_constraints(lp), ("pi", "slack"))):
        for owner, field in product(owners, fields):
            setattr(owner, field, None)
            # PuLP 4 ignores None except in `varValue`, so NaN is the only way to clear the others.
            if getattr(owner, field) is not None:
                setattr(owner, field, nan)


def _assign(lp: Any, problem: Problem, found: ResultOrLimit) -> None:
    """Write the best point, and a linear program's duals, into the model."""
    if (x := best_point(found)) is None:
        return
    variables, constraints = _variables(lp), _constraints(lp)
    for variable in lp.variables():
        if variable.name == _DUMMY:
            variable.varValue = 0.0
    for variable, value in zip(variables, x, strict=True):
        variable.varValue = nearest_float(value)
    for constraint, row, activity in zip(constraints, problem.rows, activities(problem, x), strict=True):
        rhs = row.lower if row.upper is None else row.upper
        constraint.slack = None if rhs is None else nearest_float(rhs - activity)
    if (y := optimal_duals(found)) is not None:
        for variable, cost in zip(variables, reduced_costs(problem, y), strict=True):
            variable.dj = nearest_float(cost)
        for constraint, dual in zip(constraints, y, strict=True):
            constraint.pi = nearest_float(dual)
