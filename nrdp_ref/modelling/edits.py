"""Copies of a problem with changes. All go through `changed`, which keeps each field that it is not given."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import TypeVar

from nrdp_ref.modelling.algebra import substituted
from nrdp_ref.problem import Column, Problem, Row
from nrdp_ref.rationals import ZERO

AnyConstraint = TypeVar("AnyConstraint", Row, Column)


def changed(
    problem: Problem,
    *,
    columns: Iterable[Column] | None = None,
    rows: Iterable[Row] | None = None,
    maximize: bool | None = None,
    constant: Fraction | None = None,
    name: str | None = None,
    integers: Iterable[int] | None = None,
) -> Problem:
    """The new parts are put in normal form: plain fractions, and entries that are sorted and nonzero.

    Unlike `Problem(...)`, this validates nothing, so it is cheap, and it allows rows with no name.
    """
    known_entries = set() if rows is None else {id(row.entries) for row in problem.rows}
    fields = {
        "columns": None if columns is None else tuple([_normal_column(column) for column in columns]),
        "rows": None if rows is None else tuple([_normal_row(row, known_entries) for row in rows]),
        "maximize": maximize,
        "constant": _plain(constant),
        "name": name,
        "integers": None if integers is None else tuple(sorted(integers)),
    }
    copy = object.__new__(Problem)
    vars(copy).update(vars(problem), **{key: value for key, value in fields.items() if value is not None})
    return copy


def auxiliary(columns: Iterable[Column], rows: Iterable[Row]) -> Problem:
    """A linear program of our own, to be minimised. It is no copy, so it inherits nothing."""
    return changed(Problem(()), columns=columns, rows=rows)


def relaxation(problem: Problem) -> Problem:
    """The problem with every column continuous."""
    return changed(problem, integers=())


def without_costs(problem: Problem) -> Problem:
    """The problem of finding any feasible point."""
    return changed(problem, columns=[column._replace(cost=ZERO) for column in problem.columns], constant=ZERO)


def with_bounds(problem: Problem, bounds: Mapping[int, tuple[Fraction | None, Fraction | None]]) -> Problem:
    """The problem with other bounds on these columns."""
    columns = list(problem.columns)
    for j, (lower, upper) in bounds.items():
        columns[j] = columns[j]._replace(lower=lower, upper=upper)
    return changed(problem, columns=columns)


def with_fixed_columns(problem: Problem, values: Mapping[int, Fraction]) -> Problem:
    """These columns keep their places, are fixed by their bounds, and are no longer integer."""
    fixed = with_bounds(problem, {j: (value, value) for j, value in values.items()})
    return changed(fixed, integers=[j for j in problem.integers if j not in values])


def without_columns(problem: Problem, values: Mapping[int, Fraction]) -> Problem:
    """These columns are replaced by their values, in the rows and the objective. The rest are renumbered."""
    places = {j: place for place, j in enumerate(j for j in range(len(problem.columns)) if j not in values)}
    rows = (substituted(row, values) for row in problem.rows)
    return changed(
        problem,
        columns=[problem.columns[j] for j in places],
        rows=[row._replace(entries=tuple([(places[j], a) for j, a in row.entries])) for row in rows],
        constant=sum((problem.columns[j].cost * x for j, x in values.items() if x), problem.constant),
        integers=[places[j] for j in problem.integers if j in places],
    )


def widened(constraint: AnyConstraint, margin: Callable[[Fraction], Fraction]) -> AnyConstraint:
    """The row or column with each finite bound moved outwards, by `margin` of that bound."""
    lower, upper = constraint.lower, constraint.upper
    return constraint._replace(
        lower=None if lower is None else lower - margin(lower),
        upper=None if upper is None else upper + margin(upper),
    )


def pinned(column: Column, value: Fraction, allowance: Fraction) -> Column:
    """The column with its bounds narrowed to the values near this one. They cross if there are none."""
    lower, upper = value - allowance, value + allowance
    return column._replace(
        lower=lower if column.lower is None else max(lower, column.lower),
        upper=upper if column.upper is None else min(upper, column.upper),
    )


def _normal_column(column: Column) -> Column:
    name, cost, lower, upper = column
    return Column(name, _plain(cost) or ZERO, _plain(lower), _plain(upper))


def _normal_row(row: Row, known_entries: set[int]) -> Row:
    name, entries, lower, upper = row
    if id(entries) not in known_entries:
        entries = tuple(sorted([(j, _plain(a) or ZERO) for j, a in entries if a]))
    return Row(name, entries, _plain(lower), _plain(upper))


def _plain(value: Fraction | None) -> Fraction | None:
    """The checker takes no `int`, and no subclass of `Fraction`."""
    return value if value is None or type(value) is Fraction else Fraction(value)
