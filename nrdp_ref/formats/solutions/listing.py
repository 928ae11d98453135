"""Values listed by name, matched with the rows or the columns of a model."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cached_property
from typing import Literal

from nrdp_ref.claim import OpenEnded
from nrdp_ref.errors import InputError
from nrdp_ref.formats.solutions.lines import Line, Value
from nrdp_ref.problem import Column, Problem, Row
from nrdp_ref.rationals import ZERO, quote

Kind = Literal["row", "column"]

OTHER_MODEL = "does the solution belong to another model?"
# What solvers call a row that an LP file leaves without a name, and the number of the first row.
_INVENTED_ROW_NAMES = {"HiGHS_R": 0, "cons": 0, "c": 1, "C": 1, "R": 1}
_NOT_IN_LP = re.compile(r"^[0-9.]|[\s*^+<>=:\[\]\\-]")


class Listing:
    """A name that the model lacks is an error, or with `keeps_unknown_names` is kept for `Answer.fit`."""

    def __init__(self, problem: Problem, kind: Kind, *, keeps_unknown_names: bool = False) -> None:
        self.kind = kind
        self.values: dict[int, Value] = {}
        self.unknown_names: dict[str, tuple[Line, Value]] = {}
        self.names: list[str] = []
        """As the file spells and orders them."""
        self._keeps_unknown_names = keeps_unknown_names
        self._constraints: Sequence[Row | Column] = problem.rows if kind == "row" else problem.columns
        self._positions = {self._constraints[k].name: k for k in range(len(self._constraints))}

    def position(self, name: str) -> int | None:
        if name in self._positions:
            return self._positions[name]
        return self._respelt[name] if name in self._respelt else self._unnamed_row(name)

    def add(self, line: Line, name: str, text: str) -> None:
        position = self.position(name)
        if position in self.values or name in self.unknown_names:
            raise line.error(f"{self.kind} {quote(name)} is listed twice; remove one")
        self.names.append(name)
        if position is not None:
            self.values[position] = line.value(text)
        elif self._keeps_unknown_names:
            self.unknown_names[name] = line, line.value(text)
        else:
            raise self.unknown_name_error(line, name)

    def add_line(self, line: Line, separator: str = " ") -> None:
        self.add(line, *line.fields(rf"(.+){separator}(\S+)", f"a {self.kind} and its value"))

    def match_renamed(self) -> None:
        """Match unknown names by position, since writers replace names that are invalid in LP."""
        lacking = self._missing_positions()
        if not self.unknown_names or len(lacking) != len(self.unknown_names):
            return
        pairs = list(zip(lacking, self.unknown_names, strict=True))
        # The LP format keeps the order of the rows, but need not keep that of the columns.
        is_in_order = self.kind == "row" or all(self.names[k : k + 1] == [name] for k, name in pairs)
        names = [text for k, name in pairs for text in (name, self._constraints[k].name)]
        if is_in_order and any(map(_NOT_IN_LP.search, names)):
            self.values |= {k: self.unknown_names.pop(name)[1] for k, name in pairs}

    def unknown_name_error(self, line: Line, name: str) -> InputError:
        return line.error(f"the model has no {self.kind} {quote(name)}; {OTHER_MODEL}")

    @property
    def missing(self) -> list[str]:
        """The names without a value."""
        return [self._constraints[k].name for k in self._missing_positions()]

    def _missing_positions(self) -> list[int]:
        """Solvers drop free rows, so those do not count."""
        pairs = enumerate(self._constraints)
        return [k for k, constraint in pairs if k not in self.values and not is_free_row(constraint)]

    def vector(self) -> tuple[Value, ...]:
        """The values by position, with zero for those that are not listed."""
        return tuple(self.values.get(k, ZERO) for k in range(len(self._constraints)))

    def fill_with_zeros(self) -> None:
        """For a list that omits its zeros."""
        self.values = dict(enumerate(self.vector()))

    def open_ended_vector(self, source: str, order: Sequence[int] | None = None) -> tuple[Value, ...]:
        """The values of a file that omits zeros and has no end mark, so may be truncated.

        `order` is the order of the columns in the file, if it differs from the model's.
        """
        point = OpenEnded(self.vector())
        places = self.values if order is None else [k for k, j in enumerate(order) if j in self.values]
        point.listed, point.source, point.order = max(places, default=-1) + 1, source, order
        return point if point.listed < len(point) else tuple(point)

    def complete_vector(self, line: Line) -> tuple[Value, ...]:
        if missing := self.missing:
            raise line.error(
                f"the file lists {len(self.values):,} of the model's {len(self._constraints):,} "
                f"{self.kind}s, and not {quote(missing[0])}; it is truncated, or belongs to another model"
            )
        return self.vector()

    @cached_property
    def _respelt(self) -> dict[str, int | None]:
        """Solvers drop or replace spaces in names. This maps each variant, or gives `None` if ambiguous."""
        spellings: dict[str, int | None] = {}
        for name, position in self._positions.items():
            for spelling in {name.replace(" ", ""), name.replace(" ", "_"), " ".join(name.split())} - {name}:
                spellings[spelling] = None if spelling in spellings else position
        return spellings

    def _unnamed_row(self, name: str) -> int | None:
        match = re.fullmatch(r"(\D+)([0-9]{1,9})", name)
        if self.kind != "row" or match is None or match[1] not in _INVENTED_ROW_NAMES:
            return None
        position = int(match[2]) - _INVENTED_ROW_NAMES[match[1]]
        return position if self._positions.get(f"r{position + 1}") == position else None


def is_free_row(constraint: Row | Column) -> bool:
    return isinstance(constraint, Row) and constraint.lower is None and constraint.upper is None


def wrong_count(line: Line, kind: Kind, stated: int, actual: int) -> InputError:
    return line.error(f"the solution has {stated:,} {kind}s, but the model has {actual:,}; {OTHER_MODEL}")
