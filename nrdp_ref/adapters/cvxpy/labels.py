"""Maps cvxpy's compiled problem back to the model: its sense, variables and constraints."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count, product
from typing import Any, NamedTuple

import cvxpy

from nrdp_ref.adapters.cvxpy.solver import CONSTRAINTS, NRDP, compiled_problem
from nrdp_ref.adapters.exchange import distinct
from nrdp_ref.certificate import IntegerOptimal, Optimal
from nrdp_ref.checker import check
from nrdp_ref.errors import CertificateError, InputError
from nrdp_ref.modelling.algebra import sense_of
from nrdp_ref.modelling.edits import changed
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import ZERO, Floats, quote
from nrdp_ref.result import Result


class Entry(NamedTuple):
    """One entry of a variable or a constraint."""

    owner: Any
    place: tuple[int, ...]
    name: str


class Labelled(NamedTuple):
    """`None` marks a column or a row that cvxpy added, for an atom such as `abs` or for a variable's sign."""

    problem: Problem
    columns: list[Entry | None]
    rows: list[Entry | None]


def exact_result(problem: Any) -> Result:
    """The exact, certified answer of the last `problem.solve(solver=NRDP())`, in the model's sense and names.

    Columns are named like `x[0,1]`, and rows like `constraints[2][0]`.
    """
    require_model(problem)
    _, columns, rows = label(problem)
    result = getattr(problem.solver_stats, "extra_stats", None)
    if not isinstance(result, Result):
        raise InputError("the problem's last solve was not by NRDP; call problem.solve(solver=NRDP()) first")
    if len(rows) != len(result.problem.rows):
        raise InputError(
            "cvxpy solved another form of this model, as under gp=True; see solver_stats.extra_stats"
        )
    maximize = isinstance(problem.objective, cvxpy.Maximize)
    stated, certificate = _restated(result.problem, maximize, columns, rows), result.certificate
    if maximize and isinstance(certificate, Optimal):
        certificate = Optimal(certificate.x, tuple(-y for y in certificate.y), -(result.objective or ZERO))
    elif maximize and isinstance(certificate, IntegerOptimal):
        certificate = replace(certificate, objective=-(result.objective or ZERO))
    if not (report := check(stated, certificate)):
        raise CertificateError(f"the certificate failed its check in the model's own sense:\n{report}")
    return replace(result, problem=stated, certificate=certificate)


def require_model(problem: object) -> None:
    if not isinstance(problem, cvxpy.Problem):
        raise InputError(f"expected a cvxpy.Problem, not {quote(problem)}")


def label(model: Any, floats: Floats = "exact") -> Labelled:
    # cvxpy replaces and packs variables, differently in each release, but a constraint keeps its id. So a
    # copy of the model is compiled with `v == 0` added for each v, and those rows show where v has gone.
    variables = model.variables()
    if not variables or any(leaf.is_complex() for leaf in (*variables, *model.constants())):
        raise InputError("the model must have variables, and all of its numbers must be real")
    pins = [variable == 0 for variable in variables]
    try:
        data = cvxpy.Problem(model.objective, [*model.constraints, *pins]).get_problem_data(NRDP())[0]
    except (cvxpy.SolverError, cvxpy.error.DCPError) as error:
        raise InputError(
            "the model is not a linear program, with or without integer variables; "
            "remove its nonlinear atoms, or use another solver"
        ) from error
    compiled = compiled_problem(data, floats)
    pinned = {pin.id: _entries(v, v.name()) for pin, v in zip(pins, variables, strict=True)}
    stated = {c.id: _entries(c, f"constraints[{k}]") for k, c in reversed([*enumerate(model.constraints)])}
    columns: list[Entry | None] = [None] * len(compiled.columns)
    rows, labels = [], []
    for row, (key, k) in zip(compiled.rows, _row_owners(data[CONSTRAINTS]), strict=True):
        if key not in pinned:
            rows.append(row)
            labels.append(stated[key][k] if key in stated else None)
        elif row.entries:
            [(j, _)] = row.entries
            columns[j] = columns[j] or pinned[key][k]
    unpinned = changed(compiled, rows=rows)
    maximize = isinstance(model.objective, cvxpy.Maximize)
    return Labelled(_restated(unpinned, maximize, columns, labels), columns, labels)


def _entries(owner: Any, name: str) -> list[Entry]:
    """In cvxpy's order, in which the first index runs fastest."""
    places = [place[::-1] for place in product(*map(range, reversed(owner.shape)))]
    return [Entry(owner, at, f"{name}[{','.join(map(str, at))}]" if at else name) for at in places]


def _row_owners(constraints: Sequence[Any]) -> Iterator[tuple[int, int]]:
    return ((constraint.id, k) for constraint in constraints for k in range(constraint.size))


def _restated(
    compiled: Problem, maximize: bool, columns: Sequence[Entry | None], rows: Sequence[Entry | None]
) -> Problem:
    stated = changed(compiled, maximize=maximize)
    named_columns, sign = zip(compiled.columns, _names(columns), strict=False), sense_of(stated)
    return changed(
        stated,
        columns=[column._replace(name=name, cost=sign * column.cost) for column, name in named_columns],
        rows=[row._replace(name=name) for row, name in zip(compiled.rows, _names(rows), strict=True)],
        constant=sign * compiled.constant,
    )


def _names(entries: Sequence[Entry | None]) -> list[str]:
    added = count(1)
    return distinct(entry.name if entry else f"auxiliary{next(added)}" for entry in entries)
