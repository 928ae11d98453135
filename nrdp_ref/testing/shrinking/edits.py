"""Ways to take rows and columns out of a problem. The remaining ones keep their names.

An edit may change the true answer, since that is proved again. But an edit that preserves the certificate and
the solver's own point is far more likely to preserve the fault. Only newly computed numbers are rounded, and
bounds are rounded outwards.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from fractions import Fraction
from typing import NamedTuple

from nrdp_ref.modelling.algebra import selected_bound
from nrdp_ref.modelling.edits import changed, with_bounds, without_columns
from nrdp_ref.problem import Column, Problem, Row
from nrdp_ref.rationals import ONE, ZERO
from nrdp_ref.testing.restating import Rounding, is_equation, scaled
from nrdp_ref.testing.shrinking import tuning

Entries = Iterable[tuple[int, Fraction]]
Bounds = tuple[Fraction | None, Fraction | None]


class Affine(NamedTuple):
    """What a column is replaced by: a constant, plus multiples of columns that stay."""

    constant: Fraction
    entries: tuple[tuple[int, Fraction], ...] = ()


def without_rows(problem: Problem, rows: Collection[int]) -> Problem:
    return changed(problem, rows=tuple(row for i, row in enumerate(problem.rows) if i not in rows))


def with_columns_continuous(problem: Problem, columns: Collection[int]) -> Problem:
    return changed(problem, integers=tuple(j for j in problem.integers if j not in columns))


def with_row(problem: Problem, i: int, row: Row) -> Problem:
    return changed(problem, rows=(*problem.rows[:i], row, *problem.rows[i + 1 :]))


def with_column(problem: Problem, j: int, column: Column) -> Problem:
    return changed(problem, columns=(*problem.columns[:j], column, *problem.columns[j + 1 :]))


def with_columns_fixed(problem: Problem, values: Mapping[int, Fraction], rounded: Rounding) -> Problem:
    """`without_columns`, with the new bounds rounded. An emptied row is dropped if 0 satisfies it."""
    exact, rows = without_columns(problem, values), []
    for old, row in zip(problem.rows, exact.rows, strict=True):
        if terms := [a * values[j] for j, a in old.entries if values.get(j)]:
            lower, upper = (
                None if before is None or after is None else _without_noise(after, [before, *terms])
                for before, after in ((old.lower, row.lower), (old.upper, row.upper))
            )
            row = Row(row.name, row.entries, *_outwards((lower, upper), rounded))
        if row.entries or not old.entries or not (row.lower or 0) <= 0 <= (row.upper or 0):
            rows.append(row)
    return changed(exact, rows=rows, constant=problem.constant)


def with_columns_merged(
    problem: Problem, point: Mapping[int, Fraction], direction: Mapping[int, Fraction], rounded: Rounding
) -> Problem:
    """Restrict these columns to point + t·direction. Only the one with the largest |direction| remains."""
    lead = max(direction, key=lambda j: abs(direction[j]))
    images, bounds = {}, [problem.columns[lead][2:]]
    for j in direction.keys() - {lead}:
        slope = direction[j] / direction[lead]
        images[j] = Affine(point[j] - slope * point[lead], ((lead, slope),) if slope else ())
        if slope:
            bounds.append(_solved(problem.columns[j], images[j].constant, slope))
    return substituted(_narrowed(problem, lead, bounds, rounded), images, rounded)


def with_column_eliminated(
    problem: Problem, i: int, j: int, activity: Fraction, rounded: Rounding
) -> Problem:
    """Solve A_i·x = activity for x_j and substitute. Row i, column j and its bounds are dropped."""
    pivot = dict(problem.rows[i].entries)[j]
    image = Affine(activity / pivot, tuple((k, -a / pivot) for k, a in problem.rows[i].entries if k != j))
    return substituted(without_rows(problem, [i]), {j: image}, rounded)


def with_row_as_bounds(problem: Problem, i: int, rounded: Rounding) -> Problem:
    """Replace a singleton row by bounds on its column."""
    [(j, coefficient)] = problem.rows[i].entries
    bounds = [problem.columns[j][2:], _solved(problem.rows[i], ZERO, coefficient)]
    return without_rows(_narrowed(problem, j, bounds, rounded), [i])


def with_rows_merged(problem: Problem, multipliers: Mapping[int, Fraction], rounded: Rounding) -> Problem:
    """Replace these rows by their weighted sum. Each multiplier's sign must select a finite bound."""
    lead = max(multipliers, key=lambda i: abs(multipliers[i]))
    terms: defaultdict[int, list[Fraction]] = defaultdict(list)
    ceilings = []
    for i, multiplier in multipliers.items():
        weight = -multiplier / abs(multipliers[lead])
        ceilings.append(weight * (selected_bound(problem.rows[i], multiplier) or ZERO))
        for j, coefficient in problem.rows[i].entries if weight else ():
            terms[j].append(weight * coefficient)
    ceiling = _total(ceilings)
    floor = ceiling if all(is_equation(problem.rows[i]) for i, y in multipliers.items() if y) else None
    entries = tuple((j, rounded(_total(parts))) for j, parts in terms.items())
    merged = Row(problem.rows[lead].name, entries, *_outwards((floor, ceiling), rounded))
    return without_rows(with_row(problem, lead, merged), multipliers.keys() - {lead})


def with_row_divided(problem: Problem, i: int, divisor: Fraction, rounded: Rounding) -> Problem:
    name, entries, lower, upper = scaled(problem.rows[i], 1 / divisor)
    row = Row(name, tuple((j, rounded(value)) for j, value in entries), *_outwards((lower, upper), rounded))
    return with_row(problem, i, row)


def substituted(problem: Problem, images: Mapping[int, Affine], rounded: Rounding) -> Problem:
    """Each of these columns is replaced by its image: first the linear part, and then the constant."""

    def restated(entries: Entries) -> dict[int, Fraction]:
        coefficients = dict(entries)
        gained: defaultdict[int, list[Fraction]] = defaultdict(list)
        for j in coefficients.keys() & images.keys():
            for k, slope in images[j].entries:
                gained[k].append(coefficients[j] * slope)
        return coefficients | {
            k: rounded(_total([coefficients.get(k, ZERO), *terms])) for k, terms in gained.items()
        }

    costs = restated(enumerate(column.cost for column in problem.columns))
    columns = [column._replace(cost=costs[j]) for j, column in enumerate(problem.columns)]
    rows = [row._replace(entries=tuple(restated(row.entries).items())) for row in problem.rows]
    constants = {j: image.constant for j, image in images.items()}
    return with_columns_fixed(changed(problem, columns=columns, rows=rows), constants, rounded)


def _total(terms: list[Fraction]) -> Fraction:
    return _without_noise(sum(terms, ZERO), terms)


def _without_noise(total: Fraction, terms: list[Fraction]) -> Fraction:
    return ZERO if abs(total) <= tuning.NOISE * max(map(abs, terms)) else total


def _outwards(bounds: Bounds, rounded: Rounding) -> Bounds:
    """Round the lower bound down and the upper bound up. Equal bounds stay equal."""
    lower, upper = bounds
    if lower is not None and lower == upper:
        return rounded(lower), rounded(lower)
    return None if lower is None else rounded(lower, -1), None if upper is None else rounded(upper, 1)


def _solved(constraint: Row | Column, constant: Fraction, slope: Fraction) -> Bounds:
    """The bounds on t under which constant + slope·t is within those of the constraint."""
    lower, upper = (None if bound is None else _total([bound, -constant]) for bound in constraint[2:])
    return scaled(Row("", (), lower, upper), ONE / slope)[2:]


def _narrowed(problem: Problem, j: int, bounds: list[Bounds], rounded: Rounding) -> Problem:
    lower = max((lower for lower, _ in bounds if lower is not None), default=None)
    upper = min((upper for _, upper in bounds if upper is not None), default=None)
    return with_bounds(problem, {j: _outwards((lower, upper), rounded)})
