"""Why an integer program with a feasible relaxation is infeasible: a subsystem with no integer point."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from nrdp_ref.certificate import IntegerInfeasible
from nrdp_ref.explaining.explanation import Infeasibility, relaxation_in_words, relaxation_json
from nrdp_ref.explaining.infeasibility import subsystem_of
from nrdp_ref.explaining.phrases import bounded, display_name, terms_of
from nrdp_ref.modelling.edits import changed
from nrdp_ref.modelling.trees import needed_leaves
from nrdp_ref.presentation.screen import paragraph, room_beside, table
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import ONE, BoundKind
from nrdp_ref.result import LimitReached, Result
from nrdp_ref.runtime.clock import Clock
from nrdp_ref.solver import solve_within

# Dropping a constraint can make branch and bound far longer, or endless. So nodes are limited for each trial
# and in total, and every trial counts as a few nodes at least.
_TRIAL_NODES, _ALL_NODES, _LEAST_CHARGE = 500, 20_000, 10


class _Member(NamedTuple):
    kind: Literal["row", "lower", "upper", "integer"]
    name: str


@dataclass(frozen=True, repr=False)
class NoIntegerPoint(Infeasibility):
    """The relaxation is feasible, but the rows and bounds cannot all hold with these columns integer."""

    integers: tuple[str, ...]
    subsystem: Problem
    """Those rows, bounds and integer columns alone, which a certified solve has found infeasible."""
    irreducible: bool
    """Whether it is proved that they can all hold once any one is dropped."""
    relaxation: Result

    def _json(self) -> dict[str, Any]:
        return super()._json() | {
            "relaxation": relaxation_json(self.relaxation),
            "integers": list(self.integers),
            "irreducible": self.irreducible,
        }

    def _size(self) -> str:
        return f"{super()._size()}, {len(self.integers):,} integer"

    def _description(self) -> Iterator[str]:
        relaxed = relaxation_in_words(self.relaxation)
        yield from paragraph(f"Infeasible, though its LP relaxation {relaxed}.")
        mark = "," if self.irreducible else ":"
        yield from paragraph(f"These constraints cannot all hold ({self._size()}){mark}")
        if self.irreducible:
            yield from paragraph("but they can once any one is dropped:")
        yield from ("", *self._table())

    def _table(self) -> list[str]:
        rows = self.subsystem.rows
        labels = [f"row {display_name(row.name)}" for row in rows]
        room = room_beside([[label] for label in (*labels, "integer")])
        lines = [
            (label, bounded(terms_of(self.subsystem, row), row.lower, row.upper, room))
            for label, row in zip(labels, rows, strict=True)
        ]
        lines += [
            ("bound", bounded([(name, ONE)], lower, upper))
            for name, _, lower, upper in self.subsystem.columns
            if (lower, upper) != (None, None)
        ]
        lines.append(("integer", ", ".join(display_name(name) for name in self.integers)))
        return table(lines) + (
            [] if self.irreducible else ["", "A limit ended the search for a smaller conflict."]
        )


def trial_nodes(result: Result) -> int:
    """The node limit for solving a subsystem of this result's problem."""
    return _TRIAL_NODES + 2 * result.nodes


class _Filter:
    """Holds the smallest subsystem so far that a solve has proved infeasible."""

    def __init__(self, result: Result, clock: Clock) -> None:
        self.proved, self.is_conclusive = result, True
        self._problem, self._clock = result.problem, clock
        self._nodes_each, self._nodes_left = trial_nodes(result), _ALL_NODES + 10 * result.nodes

    def shrinks_to(self, members: Iterable[_Member]) -> bool:
        limit, clock = min(self._nodes_each, self._nodes_left), self._clock
        if limit > 0 and clock.remaining():
            part = _part(self._problem, set(members))
            with suppress(LimitReached):
                trial = solve_within(clock, part, node_limit=limit)
                self._nodes_left -= max(trial.nodes, _LEAST_CHARGE)
                if trial.status == "infeasible":
                    self.proved = trial
                return trial is self.proved
        self._nodes_left, self.is_conclusive = self._nodes_left - max(limit, 0), False
        return False


def no_integer_point(result: Result, relaxed: Result, clock: Clock) -> NoIntegerPoint:
    """A deletion filter: drop each constraint in turn, for good if the rest is still infeasible."""
    search, members = _Filter(result, clock), _needed(result)
    for member in list(members):
        if member in members and search.shrinks_to(members.keys() - {member}):
            members = _needed(search.proved)
    if members != _members(search.proved.problem):
        search.shrinks_to(members)
    members = _members(search.proved.problem)
    rows, integers = (tuple(name for kind, name in members if kind == of) for of in ("row", "integer"))
    subsystem, bounds = _part(result.problem, set(members)), tuple(_bounds(members))
    return NoIntegerPoint(result, rows, bounds, integers, subsystem, search.is_conclusive, relaxed)


def _needed(result: Result) -> dict[_Member, None]:
    """The members that are left when the rows that the tree does not use are dropped."""
    assert isinstance(result.certificate, IntegerInfeasible), "the relaxation of a subsystem is feasible"
    used = {i for placed in needed_leaves(result.certificate.tree) for i, _ in placed.leaf.y}
    return _members(changed(result.problem, rows=[result.problem.rows[i] for i in sorted(used)]))


def _members(problem: Problem) -> dict[_Member, None]:
    """A column that is in no row counts only if it is integer, with no integer between its bounds."""
    used, integers = {j for row in problem.rows for j, _ in row.entries}, set(problem.integers)
    integrality, bounds = [], []
    for j, (name, _, lower, upper) in enumerate(problem.columns):
        if j in used or (j in integers and lower is not None and upper is not None and lower > upper // 1):
            bounds += [_Member("lower", name)] * (lower is not None)
            bounds += [_Member("upper", name)] * (upper is not None)
            integrality += [_Member("integer", name)] * (j in integers)
    # Bounds are dropped last, because branch and bound is sure to end while they remain.
    return dict.fromkeys([_Member("row", row.name) for row in problem.rows] + integrality + bounds)


def _part(problem: Problem, members: set[_Member]) -> Problem:
    part = subsystem_of(problem, {name for kind, name in members if kind == "row"}, set(_bounds(members)))
    integers = [j for j, column in enumerate(part.columns) if _Member("integer", column.name) in members]
    return changed(part, integers=integers)


def _bounds(members: Iterable[_Member]) -> Iterator[tuple[str, BoundKind]]:
    return ((name, kind) for kind, name in members if kind == "lower" or kind == "upper")
