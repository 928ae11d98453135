"""The base classes of explanations, and `Repair`. They share a module because each can hold the other."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from nrdp_ref.certificate import Status
from nrdp_ref.explaining.phrases import moved_to, rounded_away
from nrdp_ref.presentation.screen import paragraph, unbroken
from nrdp_ref.presentation.text import counted, exact_or_none, number, number_with_decimal, printable
from nrdp_ref.problem import Problem, Row
from nrdp_ref.rationals import BoundKind, format_fraction
from nrdp_ref.rationals.pickling import holds_fractions
from nrdp_ref.result import Result

_DIGITS = 10
_REST_MESSAGES = {
    "feasible": "Without {}, the model is feasible.",
    "infeasible": "More conflicts remain: even without {}, the model is infeasible.",
    None: "A limit ended the search for other conflicts.",
}


@holds_fractions
@dataclass(frozen=True, repr=False)
class Explanation:
    """A certified result, and the constraints that account for it. `str` fits it to the terminal."""

    result: Result
    rows: tuple[str, ...]
    """The rows of the IIS, or those that bind at the optimum. Empty if the problem is unbounded."""
    bounds: tuple[tuple[str, BoundKind], ...]
    """Likewise, the bounds."""
    repair: Repair | None = field(default=None, kw_only=True)
    """`None` unless it was asked for."""

    @property
    def status(self) -> Status:
        return self.result.status

    def to_json(self) -> dict[str, Any]:
        """The object that `nrdp explain --json` prints. Numbers are exact strings."""
        return self._json() | ({"repair": self.repair.to_json()} if self.repair else {})

    def __str__(self) -> str:
        return "\n".join([*self._lines(), *(["", str(self.repair)] if self.repair else [])])

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.status}, {len(self.rows)} rows, {len(self.bounds)} bounds>"

    def _json(self) -> dict[str, Any]:
        return {"status": self.status, "rows": list(self.rows), "bounds": list(map(list, self.bounds))}

    def _lines(self) -> Iterator[str]:
        raise NotImplementedError


@dataclass(frozen=True, repr=False)
class Infeasibility(Explanation):
    """One conflict, and the others that remain without it."""

    others: tuple[Infeasibility, ...] = field(default=(), kw_only=True)
    """No two conflicts share a row, so changing a row resolves at most one of them."""
    rest: Literal["feasible", "infeasible"] | None = field(default=None, kw_only=True)
    """The status of the model without all these conflicts. `None` if a limit was reached first."""

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | {"others": [other._json() for other in self.others], "rest": self.rest}

    def _lines(self) -> Iterator[str]:
        yield from self._description()
        if self.others:
            more = counted(len(self.others), "other, independent conflict")
            yield from ("", *paragraph(f"The model has {more}. No two conflicts share a row."))
        for place, other in enumerate(self.others, 2):
            yield from ("", f"Conflict {place} ({other._size()}):", "", *other._table())
        conflicts = [self, *self.others]
        dropped = "these rows" if all(conflict.rows for conflict in conflicts) else "these constraints"
        yield from ("", *paragraph(_REST_MESSAGES[self.rest].format(dropped)))

    def _size(self) -> str:
        return f"{counted(len(self.rows), 'row')}, {counted(len(self.bounds), 'bound')}"

    def _description(self) -> Iterator[str]:
        """The text and the table of this conflict, without the others."""
        raise NotImplementedError

    def _table(self) -> list[str]:
        raise NotImplementedError


@holds_fractions
class Change(NamedTuple):
    kind: Literal["row", "column"]
    name: str
    side: Literal["lower", "upper", "both"]
    """An equation has one right-hand side, so both its bounds move, and that counts once."""
    old: Fraction
    new: Fraction


@holds_fractions
@dataclass(frozen=True)
class Repair:
    total: Fraction | None
    """The sum of the absolute changes. `None` if there is no repair, or none was found in time."""
    changes: tuple[Change, ...] = ()
    problem: Problem | None = None
    """The model with these changes. The checker has accepted a feasible point of it."""
    obstacle: Infeasibility | None = None
    """A conflict among the rows and bounds that are kept, which rules out any repair."""
    complete: bool = True
    """False if the time limit came before the proof that no repair is smaller."""

    def to_json(self) -> dict[str, Any]:
        changes = [
            {
                "kind": kind,
                "name": name,
                "side": side,
                "from": format_fraction(old),
                "to": format_fraction(new),
            }
            for kind, name, side, old, new in self.changes
        ]
        return {
            "total": exact_or_none(self.total),
            "changes": changes,
            "obstacle": self.obstacle and self.obstacle._json(),
            "complete": self.complete,
        }

    def __str__(self) -> str:
        if self.obstacle is not None:
            opening = f"No repair is possible: the kept constraints conflict ({self.obstacle._size()})."
            return "\n".join([*paragraph(opening), "", *self.obstacle._table()])
        if self.total is None or self.problem is None:
            return "The time limit was reached before a repair was found."
        if not self.changes:
            return "The model is feasible, so it needs no repair."
        rows = {row.name: row for row in self.problem.rows}
        size = f"{counted(len(self.changes), 'change')}, by {number(self.total)} in all"
        if self.complete:
            opening = f"The least repair is {size}:"
            closing = "Certified: this makes the model feasible, and no smaller sum of changes does."
        else:
            opening = f"The best repair so far is {size}:"
            closing = "This makes the model feasible. The time limit ended the search for a smaller one."
        lines = [line for change in self.changes for line in paragraph(_in_words(change, rows), "  ")]
        if any(
            side == "both" and "~" in moved_to(new, old, _DIGITS) for _, _, side, old, new in self.changes
        ):
            closing += " An equation needs the exact value, which is in the JSON output."
        return "\n".join([*paragraph(opening), "", *lines, "", *paragraph(closing)])


def _in_words(change: Change, rows: dict[str, Row]) -> str:
    kind, name, side, old, new = change
    what = unbroken(f"`{printable(name)}`")
    if kind == "column":
        what = f"the {side} bound of {what}"
    elif side != "both" and None not in rows[name][2:]:
        what = f"the {side} bound of row {what}"
    value = moved_to(new, old, _DIGITS)
    if "/" in value and value == format_fraction(new):
        value += f" ({rounded_away(new, old, _DIGITS)})"
    return f"{'raise' if new > old else 'lower'} {what} from {number(old)} {unbroken('to', value)}"


def relaxation_json(relaxed: Result) -> dict[str, str | None]:
    return {"status": relaxed.status, "objective": exact_or_none(relaxed.objective)}


def relaxation_in_words(relaxed: Result) -> str:
    if relaxed.objective is None:
        return f"is {relaxed.status}"
    return f"has the optimum {number_with_decimal(relaxed.objective)}"
