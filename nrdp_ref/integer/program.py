"""The rows and columns that the LP of a node has. Each side of a row is a fact of the proof log."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from nrdp_ref.integer.domain import Domain
from nrdp_ref.integer.proof.lemmas import by_sum
from nrdp_ref.integer.proof.log import Citations, Inequality, Stated, Terms, negated, weighted_sum
from nrdp_ref.linalg.vectors import RowIndex
from nrdp_ref.result import Basis
from nrdp_ref.simplex.form import Form


class Range(NamedTuple):
    """A row. `lower` has its terms, and `upper` their negation."""

    terms: Terms
    lower: Inequality | None
    upper: Inequality | None = None
    origin: int | None = None
    """The row of the problem that it stands for."""

    @property
    def is_equation(self) -> bool:
        return self.lower is not None and self.upper is not None and self.lower.bound == -self.upper.bound

    @property
    def sides(self) -> list[Inequality]:
        return [side for side in (self.lower, self.upper) if side is not None]


@dataclass
class Program:
    """Within the root's bounds, each of its integer points is feasible in the problem."""

    columns: list[int]
    costs: Terms
    rows: list[Range]
    cuts: list[Range] = field(default_factory=list)
    definitions: list[tuple[int, Inequality]] = field(default_factory=list)
    """The substituted columns, in order, and their equations. Any other column that is left out is fixed."""
    offset: Inequality | None = None
    """The objective minus `costs`, which is constant."""

    @classmethod
    def of(cls, form: Form, domain: Domain) -> Program:
        rows, finer = [], domain.unit // form.bound_scale
        for i, (logical, entries) in enumerate(zip(form.logicals, form.rows, strict=True)):
            terms, scale = entries.copy(), form.scales[logical]
            del terms[logical]
            lower, upper = form.lower[logical], form.upper[logical]
            rows.append(
                Range(
                    terms,
                    None if lower is None else Inequality(terms, lower * finer, Stated(i, scale)),
                    None if upper is None else Inequality(negated(terms), -upper * finer, Stated(i, -scale)),
                    i,
                )
            )
        return cls(list(range(form.num_columns)), form.costs, rows)

    @property
    def ranges(self) -> list[Range]:
        return self.rows + self.cuts

    def with_offset(self, weight: int, cited: Citations) -> Citations:
        return [*cited, (self.offset, weight)] if weight and self.offset else cited

    def inequalities(self) -> Iterator[Inequality]:
        return (side for row in self.rows for side in row.sides)

    def move_costs(self, costs: Terms, equations: Iterable[tuple[Range, int]], domain: Domain) -> None:
        """Take new costs, which differ from the old ones by these equations and by fixed columns."""
        if costs != self.costs:
            terms = {} if self.offset is None else self.offset.terms
            terms = weighted_sum([(terms, 1), (self.costs, 1), (costs, -1)])
            self.costs, self.offset = costs, by_sum(domain, terms, self.with_offset(1, citations(equations)))

    def point(self, values: Mapping[int, Fraction], domain: Domain) -> dict[int, Fraction]:
        """These values, and those that follow from them for the columns that were taken out."""
        unit, point = domain.unit, dict(values)
        fixed = set(range(len(domain.is_integer))).difference(self.columns, dict(self.definitions))
        point |= {j: Fraction(domain.least[2 * j] or 0, unit) for j in fixed}
        for j, equation in reversed(self.definitions):
            if all(k in point for k in equation.terms if k != j):
                rest = sum([a * point[k] for k, a in equation.terms.items() if k != j])
                point[j] = (Fraction(equation.bound, unit) - rest) * equation.terms[j]
        return point

    def basis(self, stated: Basis, num_columns: int) -> Basis:
        """What is left here of a basis of the problem. It may be singular, or have the wrong size."""
        variables = [
            *self.columns,
            *(None if row.origin is None else num_columns + row.origin for row in self.ranges),
        ]
        basic = {None, *stated.basic}
        return Basis(
            tuple([k for k, v in enumerate(variables) if v in basic]),
            frozenset([k for k, v in enumerate(variables) if v in stated.at_upper]),
        )

    def form(self, domain: Domain) -> Form:
        """The LP for NRDP. Its columns are numbered by their places in `columns`."""
        places, ranges = {j: k for k, j in enumerate(self.columns)}, self.ranges
        rows = [
            {places[j]: a for j, a in row.terms.items()} | {logical: -1}
            for logical, row in enumerate(ranges, len(places))
        ]
        columns: list[dict[RowIndex, int]] = [{} for _ in range(len(places) + len(rows))]
        for i, entries in enumerate(rows):
            index = RowIndex(i)
            for variable, a in entries.items():
                columns[variable][index] = a
        bounds = [*map(domain.bounds, self.columns), *map(bounds_of, ranges)]
        lower, upper = [low for low, _ in bounds], [high for _, high in bounds]
        costs = {places[j]: cost for j, cost in self.costs.items()}
        return Form(len(places), rows, columns, costs, lower, upper, [1] * len(columns), domain.unit, 1)


def citations(multipliers: Iterable[tuple[Range, int]]) -> Citations:
    """The sides that the signs select, where there are such sides."""
    return [(side, abs(y)) for row, y in multipliers if y and (side := row.lower if y > 0 else row.upper)]


def bounds_of(row: Range) -> tuple[int | None, int | None]:
    return None if row.lower is None else row.lower.bound, None if row.upper is None else -row.upper.bound
