"""The problem as the engines see it: minimise costs·v with Mv = 0 and lower ≤ v ≤ upper, all in integers."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import chain

from nrdp_ref.linalg.vectors import RowIndex
from nrdp_ref.problem import Problem
from nrdp_ref.rationals.long import accelerated, lcm
from nrdp_ref.result import Basis

Variable = int
"""The columns are 0..n-1, the logical variable of row i is n + i, and artificial variables follow."""

_LONG_BITS = 20_000


@dataclass
class Form:
    """Row i of M states that its logical variable equals A_i·x.

    Variable v stands for `scales[v] * bound_scale` times the caller's quantity, and the objective for
    `cost_scale * bound_scale` times the caller's. The pivot rules undo `scales`; the rest is uniform.
    """

    num_columns: int
    rows: list[dict[Variable, int]]
    columns: list[dict[RowIndex, int]]
    costs: dict[Variable, int]
    lower: list[int | None]
    upper: list[int | None]
    scales: list[int]
    bound_scale: int
    cost_scale: int
    """Negative in a maximisation."""
    originals: dict[Variable, Variable] = field(default_factory=dict)
    """The variable whose column each artificial one has, up to its sign."""

    @classmethod
    def of(cls, problem: Problem) -> Form:
        num_columns = len(problem.columns)
        rows: list[dict[Variable, int]] = []
        columns: list[dict[RowIndex, int]] = [{} for _ in range(num_columns + len(problem.rows))]
        scales = [1] * num_columns
        for i, row in enumerate(problem.rows):
            entries, scale = _integers(row.entries)
            entries[num_columns + i] = -1
            rows.append(entries)
            scales.append(scale)
            index = RowIndex(i)
            for variable, coefficient in entries.items():
                columns[variable][index] = coefficient
        costs, cost_scale = _integers(enumerate(column.cost for column in problem.columns))
        if problem.maximize:
            costs, cost_scale = {j: -cost for j, cost in costs.items()}, -cost_scale
        lower = [column.lower for column in problem.columns] + [row.lower for row in problem.rows]
        upper = [column.upper for column in problem.columns] + [row.upper for row in problem.rows]
        bound_scale = int(lcm(*{bound.denominator for bound in lower + upper if bound is not None}))

        def scaled(bounds: list[Fraction | None]) -> list[int | None]:
            common = accelerated(bound_scale)
            return [
                None if bound is None else int(bound.numerator * scale * (common // bound.denominator))
                for bound, scale in zip(bounds, scales, strict=True)
            ]

        return cls(
            num_columns, rows, columns, costs, scaled(lower), scaled(upper), scales, bound_scale, cost_scale
        )

    @property
    def row_indices(self) -> list[RowIndex]:
        return [RowIndex(i) for i in range(len(self.rows))]

    @property
    def logicals(self) -> range:
        return range(self.num_columns, self.num_columns + len(self.rows))

    @cached_property
    def has_long_numbers(self) -> bool:
        """Whether lifting would be slow for the data alone: its time is quadratic in their length."""
        bounds = filter(None, self.lower + self.upper)
        numbers = chain(self.costs.values(), bounds, *map(dict.values, self.rows))
        return max(map(abs, numbers), default=0).bit_length() > _LONG_BITS

    @cached_property
    def unit_exponents(self) -> list[int]:
        """The base-2 logarithm of a unit for each variable, in which each row's largest entry is near 1."""
        units = [0] * len(self.columns)
        for logical, row in zip(self.logicals, self.rows, strict=True):
            units[logical] = max(map(abs, row.values())).bit_length() - 1
        for artificial, original in self.originals.items():
            units[artificial] = units[original]
        return units

    def has_inconsistent_bounds(self) -> bool:
        pairs = zip(self.lower, self.upper, strict=True)
        return any(lower is not None and upper is not None and lower > upper for lower, upper in pairs)

    def is_free(self, variable: Variable) -> bool:
        return self.lower[variable] is None and self.upper[variable] is None

    def nonbasic_values(self, basis: Basis) -> dict[Variable, int]:
        """The value of each nonbasic variable."""
        basic, at_upper = set(basis.basic), basis.at_upper
        return {
            variable: upper if upper is not None and (lower is None or variable in at_upper) else lower or 0
            for variable, (lower, upper) in enumerate(zip(self.lower, self.upper, strict=True))
            if variable not in basic
        }

    def add_artificial(self, variable: Variable, sign: int) -> Variable:
        """Add an artificial variable ≥ 0 whose column is `sign` times that of `variable`."""
        artificial = len(self.columns)
        self.columns.append({i: sign * entry for i, entry in self.columns[variable].items()})
        for i, entry in self.columns[artificial].items():
            self.rows[i][artificial] = entry
        self.lower.append(0)
        self.upper.append(None)
        self.scales.append(self.scales[variable])
        self.originals[artificial] = variable
        vars(self).pop("unit_exponents", None)
        return artificial

    def without_artificials(self, basis: Basis) -> Basis:
        """The same basis matrix, up to signs, in the problem's own variables."""
        basic = sorted({self.originals.get(variable, variable) for variable in basis.basic})
        return Basis(tuple(basic), basis.at_upper.difference(basic))


def _integers(entries: Iterable[tuple[int, Fraction]]) -> tuple[dict[Variable, int], int]:
    """The nonzero entries times their least common denominator, and that denominator."""
    tops, bottoms = {}, {}
    for j, value in entries:
        top, bottom = value.as_integer_ratio()
        if top:
            tops[j] = top
            if bottom != 1:
                bottoms[j] = bottom
    if not bottoms:
        return tops, 1
    scale = lcm(*set(bottoms.values()))
    return {j: int(top * (scale // bottoms.get(j, 1))) for j, top in tops.items()}, int(scale)
