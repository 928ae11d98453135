"""Equivalent forms of a problem, each beside the map that takes a certificate back.

The forms are those of Prayonghom (2018), section 2.2.7. New rows and columns come after the old ones.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from nrdp_ref.certificate import (
    Certificate,
    Infeasible,
    IntegerInfeasible,
    LinearCertificate,
    Optimal,
    TreeCertificate,
    Unbounded,
    Vector,
)
from nrdp_ref.checker import check
from nrdp_ref.errors import InputError
from nrdp_ref.modelling.algebra import sense_of
from nrdp_ref.modelling.edits import changed, without_costs
from nrdp_ref.modelling.names import fresh_name, padded
from nrdp_ref.problem import Column, Problem, Row, require_continuous, require_problem
from nrdp_ref.rationals import ONE, ZERO
from nrdp_ref.solver import solve

__all__ = ["Transformed", "dual", "split_free", "standard_form"]

_Bounds = tuple[Fraction | None, Fraction | None]


class Transformed(NamedTuple):
    """The new problem, and the map from a certificate for it to a certificate for the original."""

    problem: Problem
    back: Callable[[Certificate], Certificate]


def split_free(problem: Problem) -> Transformed:
    """Write each free variable as x_plus − x_minus, both ≥ 0. x_plus takes the place of x."""
    _require_linear(problem)
    columns, num_columns = list(problem.columns), len(problem.columns)
    taken = {column.name for column in columns}
    minus: dict[int, int] = {}
    for j, (name, cost, lower, upper) in enumerate(problem.columns):
        if lower is None and upper is None:
            minus[j] = len(columns)
            columns[j] = Column(fresh_name(padded(f"{name}_plus"), taken), cost)
            columns.append(Column(fresh_name(padded(f"{name}_minus"), taken), -cost))
    rows = [
        row._replace(entries=(*row.entries, *((minus[j], -a) for j, a in row.entries if j in minus)))
        for row in problem.rows
    ]

    def joined(x: Vector) -> Vector:
        return tuple(x[j] - x[minus[j]] if j in minus else x[j] for j in range(num_columns))

    split = changed(problem, columns=columns, rows=rows)
    return _transformed(split, _entry_by_entry(point=joined, ray=joined, multipliers=tuple))


def standard_form(problem: Problem) -> Transformed:
    """The same objective over Ax = b, x ≥ 0.

    A variable is split if it is free, and otherwise measured from a bound. An inequality gains a slack or a
    surplus variable. A second finite bound becomes a row of its own, and a row with no bound is dropped.
    """
    split, join = split_free(problem)
    origins = [_first_bound(column) for column in split.columns]
    signs = [-1 if column.lower is None else 1 for column in split.columns]
    columns = [Column(old.name, sign * old.cost) for old, sign in zip(split.columns, signs, strict=True)]
    spans = {j: span for j, column in enumerate(split.columns) if (span := _span(column)) is not None}
    column_names, row_names = {column.name for column in columns}, {row.name for row in split.rows}
    rows: list[Row] = []
    places: dict[int, int] = {}

    def slack(row_name: str) -> int:
        columns.append(Column(fresh_name(padded(f"{row_name}_slack"), column_names)))
        return len(columns) - 1

    for i, row in enumerate(split.rows):
        if row.lower is None and row.upper is None:
            continue
        entries = [(j, signs[j] * a) for j, a in row.entries]
        if row.lower != row.upper:
            entries.append((slack(row.name), ONE if row.lower is None else -ONE))
            if (span := _span(row)) is not None:
                spans[len(columns) - 1] = span
        bound = _first_bound(row) - sum(a * origins[j] for j, a in row.entries)
        places[i] = len(rows)
        rows.append(Row(row.name, tuple(entries), bound, bound))
    for j, span in spans.items():
        name = fresh_name(padded(f"{columns[j].name}_upper"), row_names)
        rows.append(Row(name, ((j, ONE), (slack(name), ONE)), span, span))
    shift = sum(column.cost * origin for column, origin in zip(split.columns, origins, strict=True))

    def ray(x: Vector) -> Vector:
        return tuple(sign * x[j] for j, sign in enumerate(signs))

    def point(x: Vector) -> Vector:
        return tuple(origin + step for origin, step in zip(origins, ray(x), strict=True))

    def multipliers(y: Vector) -> Vector:
        return tuple(y[places[i]] if i in places else ZERO for i in range(len(split.rows)))

    unshift = _entry_by_entry(point=point, ray=ray, multipliers=multipliers)
    standard = changed(split, columns=columns, rows=rows, constant=split.constant + shift)
    return _transformed(standard, lambda certificate: join(unshift(certificate)))


def dual(problem: Problem) -> Transformed:
    """The dual problem: the opposite sense, a column named after each row, and a row after each column.

    The upper bound of a ranged row, and each bound other than 0, adds one more column.

    If the dual is infeasible the original is unbounded or infeasible, and only a feasible point can tell
    which. In that case `back` calls `solve` to look for one.
    """
    _require_linear(problem)
    # A multiplier's sign selects a bound, as in the checker.
    on_lower: _Bounds = (None, ZERO) if problem.maximize else (ZERO, None)
    on_upper = on_lower[1], on_lower[0]
    columns = [Column(row.name, *_dual_of_row(row, on_lower, on_upper)) for row in problem.rows]
    owners = list(range(len(columns)))
    taken = {column.name for column in columns}
    for i, row in enumerate(problem.rows):
        if row.upper is not None and _span(row):
            columns.append(Column(fresh_name(padded(f"{row.name}_upper"), taken), row.upper, *on_upper))
            owners.append(i)
    entries: list[list[tuple[int, Fraction]]] = [[] for _ in problem.columns]
    for k, i in enumerate(owners):
        for j, a in problem.rows[i].entries:
            entries[j].append((k, a))
    rows = []
    for j, (name, cost, lower, upper) in enumerate(problem.columns):
        for suffix, bound, sign in (("lower", lower, on_lower), ("upper", upper, on_upper)):
            if bound:
                entries[j].append((len(columns), ONE))
                columns.append(Column(fresh_name(padded(f"{name}_{suffix}"), taken), bound, *sign))
        # The multiplier of a bound of 0 costs nothing, so it is the row's slack.
        below, above = (upper, lower) if problem.maximize else (lower, upper)
        rows.append(Row(name, tuple(entries[j]), None if below == 0 else cost, None if above == 0 else cost))

    def by_row(w: Vector, sign: int) -> Vector:
        y = [ZERO] * len(problem.rows)
        for k, i in enumerate(owners):
            y[i] += sign * w[k]
        return tuple(y)

    def back(certificate: LinearCertificate) -> Certificate:
        sense = sense_of(problem)
        if isinstance(certificate, Optimal):
            return Optimal(certificate.y, by_row(certificate.x, 1), certificate.objective)
        if isinstance(certificate, Unbounded):
            return Infeasible(by_row(certificate.ray, sense))
        found = solve(without_costs(problem)).certificate
        if isinstance(found, Infeasible | IntegerInfeasible):
            return found
        return Unbounded(found.x, tuple(-sense * value for value in certificate.y))

    flipped = changed(problem, columns=columns, rows=rows, maximize=not problem.maximize)
    return _transformed(flipped, back)


def _dual_of_row(
    row: Row, on_lower: _Bounds, on_upper: _Bounds
) -> tuple[Fraction, Fraction | None, Fraction | None]:
    """The cost and the bounds of the multiplier on the row's first finite bound."""
    if row.lower is None:
        return (ZERO, ZERO, ZERO) if row.upper is None else (row.upper, *on_upper)
    return (row.lower, None, None) if row.lower == row.upper else (row.lower, *on_lower)


def _entry_by_entry(
    *,
    point: Callable[[Vector], Vector],
    ray: Callable[[Vector], Vector],
    multipliers: Callable[[Vector], Vector],
) -> Callable[[LinearCertificate], Certificate]:
    """The way back from a problem that has the same status and the same optimum."""

    def back(certificate: LinearCertificate) -> Certificate:
        if isinstance(certificate, Optimal):
            return Optimal(point(certificate.x), multipliers(certificate.y), certificate.objective)
        if isinstance(certificate, Unbounded):
            return Unbounded(point(certificate.x), ray(certificate.ray))
        return Infeasible(multipliers(certificate.y))

    return back


def _transformed(problem: Problem, back: Callable[[LinearCertificate], Certificate]) -> Transformed:
    def checked_back(certificate: Certificate) -> Certificate:
        if isinstance(certificate, TreeCertificate):
            raise InputError(
                "a transform takes back an Optimal, Infeasible or Unbounded certificate, not a tree"
            )
        if not (report := check(problem, certificate)):
            raise InputError(
                "the certificate does not hold for the transformed problem; "
                f"pass one from solving that:\n{report}"
            )
        return back(certificate)

    return Transformed(problem, checked_back)


def _first_bound(constraint: Row | Column) -> Fraction:
    return constraint.lower if constraint.lower is not None else constraint.upper or ZERO


def _span(constraint: Row | Column) -> Fraction | None:
    return (
        None if constraint.lower is None or constraint.upper is None else constraint.upper - constraint.lower
    )


def _require_linear(problem: Problem) -> None:
    require_problem(problem, "a transform")
    require_continuous(problem, "a transform")
