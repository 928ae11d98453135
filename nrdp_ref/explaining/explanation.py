"""What the explanations have in common: those of every status, and the two of infeasibility."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from nrdp_ref.certificate import Status
from nrdp_ref.presentation.screen import paragraph
from nrdp_ref.presentation.text import counted
from nrdp_ref.presentation.wording import exact_or_none, number_with_decimal
from nrdp_ref.rationals import BoundKind
from nrdp_ref.rationals.pickling import holds_fractions
from nrdp_ref.result import Result

if TYPE_CHECKING:
    from nrdp_ref.explaining.repairing import Repair

_RESTS = {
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
    """No two conflicts share a row, so a change to a row of one leaves all the others."""
    rest: Literal["feasible", "infeasible"] | None = field(default=None, kw_only=True)
    """What the model is without all these conflicts. `None` if that was not settled."""

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | {"others": [other._json() for other in self.others], "rest": self.rest}

    def _lines(self) -> Iterator[str]:
        yield from self._account()
        if self.others:
            more = counted(len(self.others), "other, independent conflict")
            yield from ("", *paragraph(f"The model has {more}. No two conflicts share a row."))
        for place, other in enumerate(self.others, 2):
            yield from ("", f"Conflict {place} ({other._size()}):", "", *other._table())
        conflicts = [self, *self.others]
        dropped = "these rows" if all(conflict.rows for conflict in conflicts) else "these constraints"
        yield from ("", *paragraph(_RESTS[self.rest].format(dropped)))

    def _size(self) -> str:
        return f"{counted(len(self.rows), 'row')}, {counted(len(self.bounds), 'bound')}"

    def _account(self) -> Iterator[str]:
        """This conflict alone, in sentences around its table."""
        raise NotImplementedError

    def _table(self) -> list[str]:
        raise NotImplementedError


def relaxation_json(relaxed: Result) -> dict[str, str | None]:
    return {"status": relaxed.status, "objective": exact_or_none(relaxed.objective)}


def relaxation_in_words(relaxed: Result) -> str:
    if relaxed.objective is None:
        return f"is {relaxed.status}"
    return f"has the optimum {number_with_decimal(relaxed.objective)}"
