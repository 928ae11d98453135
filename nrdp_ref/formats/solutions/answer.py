"""The values in a solution file, mapped onto the rows and columns of the model file.

A solution refers to the model in the solver's memory. The model file that the solver wrote may differ: it may
omit free rows and unused columns, and encode the objective constant and ranged rows in another way.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from nrdp_ref.claim import Claim, ClaimedStatus, Figure, FigureKind, FileDetails, Precision
from nrdp_ref.formats.solutions.lines import Value
from nrdp_ref.formats.solutions.listing import Listing, is_free_row
from nrdp_ref.formats.solutions.ranges import SECOND_ROW_SUFFIX, is_ranged, range_columns, split_ranges
from nrdp_ref.modelling.algebra import activities
from nrdp_ref.presentation.text import counted
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import ZERO, quote
from nrdp_ref.result import Basis

AT_LOWER, BASIC, AT_UPPER = "0", "1", "2"
"""The states of a basis, as text for `Listing.add`."""
_AT_LOWER, _BASIC, _AT_UPPER = map(Fraction, (AT_LOWER, BASIC, AT_UPPER))
_RANGES = "what is stated of ranges that the model spells otherwise"


class Answer:
    """A parser fills the listings, calls `fit` to map them onto the model, and then calls `claim`."""

    def __init__(self, problem: Problem, source: str) -> None:
        self.problem, self.source = problem, source
        self.x, self.reduced_costs, self.costs, self.column_states = (
            Listing(problem, "column", keeps_unknown_names=True) for _ in range(4)
        )
        self.y, self.activities, self.slacks, self.row_states = (
            Listing(problem, "row", keeps_unknown_names=True) for _ in range(4)
        )
        self._row_listings = (self.y, self.activities, self.slacks, self.row_states)
        self.unchecked: list[str] = []
        self.has_basis = False
        """`fit` sets this if any state is listed."""
        self.at_either_bound: set[int] = set()
        self._second_activities: list[Figure] = []

    def fit(self, *, lacks_range_columns: bool = False, is_xpress: bool = False) -> None:
        """Map the values onto the model. With `lacks_range_columns`, compute the unlisted range columns."""
        self.has_basis |= bool(self.column_states.values or self.row_states.values)
        self._split_rows(is_xpress)
        self._join_rows()
        self._drop_range_columns()
        if lacks_range_columns:
            self._add_range_columns()
        for listing in (self.x, self.reduced_costs, self.column_states, *self._row_listings):
            listing.match_renamed()
        self._drop_unknown_names()

    def claim(self, status: ClaimedStatus | None, x: Any, objective: Value | None, **details: Any) -> Claim:
        """Unless the status is optimal, the duals are only the solver's last iterate, and are not claimed."""
        figures = _figures("cost", self.costs)
        if x is not None:
            figures += [
                *_figures("activity", self.activities),
                *self._second_activities,
                *self._slack_figures(x),
            ]
        multipliers: dict[str, Any] = {}
        parts: tuple[tuple[str, FigureKind, Listing], ...] = (
            ("y", "dual", self.y),
            ("reduced_costs", "reduced cost", self.reduced_costs),
        )
        for part, kind, listing in parts if status in (None, "optimal") else ():
            if listing.missing:
                figures += _figures(kind, listing)
            elif listing.values or self.reduced_costs.values:
                multipliers[part] = listing.vector()
        in_full = self.details()._replace(figures=tuple(figures), point=x, **details)
        return Claim(status, x, objective, basis=self.basis(), **multipliers, _details=in_full)

    def start(self, objective: Value | None, precision: Precision) -> Claim:
        """The claim of a MIP start: its integer values can be completed to a feasible point."""
        is_partial = bool(self.x.missing)
        return self.claim(
            "feasible", self.x.vector(), objective, precision=precision, lists_only_integers=is_partial
        )

    @property
    def lists_just_the_integers(self) -> bool:
        return bool(self.problem.integers) and self.x.values.keys() == set(self.problem.integers)

    def details(self) -> FileDetails:
        unchecked = tuple(dict.fromkeys(self.unchecked))
        return FileDetails(self.source, unchecked=unchecked, at_either_bound=frozenset(self.at_either_bound))

    def basis(self) -> Basis | None:
        if not self.has_basis:
            return None
        states = [*self.column_states.vector()]
        states += [self.row_states.values.get(i, _BASIC) for i in range(len(self.problem.rows))]
        return Basis(
            tuple(variable for variable, state in enumerate(states) if state == _BASIC),
            frozenset(variable for variable, state in enumerate(states) if state == _AT_UPPER),
        )

    def _split_rows(self, is_xpress: bool) -> None:
        """The model has two rows where the solver had one."""
        for name, lower, upper in split_ranges(self.problem, unnamed=is_xpress):
            second = max(lower, upper)
            if any(second in listing.values for listing in self._row_listings):
                continue
            if (dual := _take(self.y, name)) is not None:
                is_at_lower = (dual > 0) != self.problem.maximize
                self.y.values |= {lower: dual if is_at_lower else ZERO, upper: ZERO if is_at_lower else dual}
            if (activity := _take(self.activities, name)) is not None:
                self.activities.values |= {lower: activity, upper: activity}
            if _take(self.slacks, name) is not None:
                self.unchecked.append(_RANGES)
            if (state := _take(self.row_states, name)) is not None:
                self.row_states.values |= {lower: _BASIC, upper: _BASIC}
                self.row_states.values[upper if state == _AT_UPPER else lower] = state

    def _join_rows(self) -> None:
        """The solver had two rows where the model has one."""
        for i, row in enumerate(self.problem.rows):
            name = row.name + SECOND_ROW_SUFFIX
            if not is_ranged(row) or not any(name in listing.unknown_names for listing in self._row_listings):
                continue
            if (dual := _take(self.y, name)) is not None and (dual or i in self.y.values):
                self.y.values[i] = self.y.values.get(i, ZERO) + dual
            if (activity := _take(self.activities, name)) is not None:
                self._second_activities.append(Figure("activity", i, activity))
            if _take(self.slacks, name) is not None:
                self.slacks.values.pop(i, None)
                self.unchecked.append(_RANGES)
            if self.row_states.values.get(i, _BASIC) != _BASIC:
                self.row_states.values[i] = _AT_LOWER
            if _take(self.row_states, name) not in (None, _BASIC):
                self.row_states.values[i] = _AT_UPPER

    def _drop_range_columns(self) -> None:
        """Gurobi holds a ranged row as an equation and a column, which may measure from either bound."""
        for i, row in enumerate(self.problem.rows):
            for name in (f"MPS_Rg{row.name}", f"Rg{row.name}") if is_ranged(row) else ():
                if self.x.position(name) is not None:
                    continue
                _take(self.reduced_costs, name)
                if _take(self.x, name) is not None:
                    self.slacks.values.pop(i, None)
                    self.unchecked.append(_RANGES)
                state = _take(self.column_states, name)
                if state is not None and self.row_states.values.get(i, _BASIC) != _BASIC:
                    self.row_states.values[i] = state
                    self.at_either_bound.add(len(self.problem.columns) + i)

    def _add_range_columns(self) -> None:
        """The model has an equation and a column where the solver had a ranged row."""
        lacking = [
            entry
            for entry in range_columns(self.problem)
            if entry.column not in self.x.values and entry.column not in self.column_states.values
        ]
        rest = self._activities(self.x.vector()) if lacking and self.x.values else None
        for i, j, coefficient in lacking:
            if rest is not None:
                _, _, lower, upper = self.problem.columns[j]
                value = ((self.problem.rows[i].lower or ZERO) - rest[i]) / coefficient
                value = value if lower is None else max(value, lower)
                self.x.values[j] = value if upper is None else min(value, upper)
            if [listing.values.pop(i) for listing in (self.activities, self.slacks) if i in listing.values]:
                self.unchecked.append(_RANGES)
            if self.has_basis:
                state = self.row_states.values.get(i, _BASIC)
                self.column_states.values[j] = state if coefficient < 0 else _AT_UPPER - state
                self.row_states.values[i] = _AT_LOWER

    def _drop_unknown_names(self) -> None:
        """Allow unknown names only if they could be unused columns or free rows that the model file omits.

        Such a column is zero and nonbasic, and such a row is basic with a zero dual.
        """
        for listing in (self.x, self.reduced_costs, self.costs, self.y):
            for name, (line, value) in listing.unknown_names.items():
                if value:
                    raise listing.unknown_name_error(line, name)
        for listing in (self.column_states, self.row_states):
            for name, (line, state) in listing.unknown_names.items():
                if (state == _BASIC) == (listing.kind == "column"):
                    raise listing.unknown_name_error(line, name)
        for kind, unknown_names in (
            ("column", self.x.unknown_names),
            ("row", self.activities.unknown_names | self.slacks.unknown_names),
        ):
            if unknown_names:
                first = quote(next(iter(unknown_names)))
                self.unchecked.append(
                    f"{counted(len(unknown_names), kind)} that the model lacks, such as {first}"
                )

    def _slack_figures(self, x: tuple[Value, ...]) -> Iterator[Figure]:
        """slack = right-hand side − activity. For a ranged row it may be measured from either bound."""
        rows = self.problem.rows
        actual = self._activities(x) if any(is_ranged(rows[i]) for i in self.slacks.values) else []
        for i, slack in self.slacks.values.items():
            bounds = [bound for bound in (rows[i].lower, rows[i].upper) if bound is not None]
            if is_free_row(rows[i]):
                self.unchecked.append("the slack of a free row")
            elif is_ranged(rows[i]) and isinstance(slack, Fraction):
                readings = [(bound + sign * slack, bound) for bound in bounds for sign in (-1, 1)]
                yield Figure("activity", i, *min(readings, key=lambda pair: abs(pair[0] - actual[i])))
            else:
                yield Figure(
                    "activity", i, bounds[0] - slack if isinstance(slack, Fraction) else slack, bounds[0]
                )

    def _activities(self, x: tuple[Value, ...]) -> list[Fraction]:
        return activities(self.problem, [value if isinstance(value, Fraction) else ZERO for value in x])


def _take(listing: Listing, name: str) -> Value | None:
    """Remove and return the value under this name, whether or not the model has that name."""
    if name in listing.unknown_names:
        return listing.unknown_names.pop(name)[1]
    position = listing.position(name)
    return None if position is None else listing.values.pop(position, None)


def _figures(kind: FigureKind, listing: Listing) -> list[Figure]:
    return [Figure(kind, position, value) for position, value in listing.values.items()]
