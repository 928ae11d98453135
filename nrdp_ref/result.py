"""What a solve returns: a certified result, or the basis at which a limit stopped it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, NamedTuple

from nrdp_ref.certificate import (
    Certificate,
    Infeasible,
    IntegerInfeasible,
    IntegerOptimal,
    Optimal,
    Status,
    Vector,
)
from nrdp_ref.problem import Column, Problem, Row
from nrdp_ref.rationals import abbreviate
from nrdp_ref.rationals.pickling import holds_fractions


class Basis(NamedTuple):
    """Variables by number: the n columns are 0..n-1, and row i is n + i.

    A nonbasic variable in `at_upper` is at its upper bound (for a row, A_i·x = hi). Any other is at its
    lower bound, at its upper bound if it has no lower one, or at zero if it is free.
    """

    basic: tuple[int, ...]
    at_upper: frozenset[int] = frozenset()


class Pivot(NamedTuple):
    """One simplex step. `entering == leaving` in a bound flip."""

    phase: str
    entering: int
    leaving: int
    rule: str
    degenerate: bool


class Statistics(NamedTuple):
    pivots_by_phase: dict[str, int]
    degenerate_pivots: int
    cycles_detected: int
    bland_pivots: int

    @property
    def pivots(self) -> int:
        return sum(self.pivots_by_phase.values())


@dataclass(frozen=True, repr=False)
class Result:
    """An answer whose certificate the checker has accepted for `problem`."""

    problem: Problem
    certificate: Certificate
    route: str
    statistics: Statistics
    basis: Basis
    trace: tuple[Pivot, ...] | None = None
    guesses: tuple[str, ...] = ()
    """The floating-point steps that found the starting basis, or guided branch and bound."""
    nodes: int = 0
    """How many nodes branch and bound solved. `basis` and `trace` are those of the root relaxation."""

    @property
    def status(self) -> Status:
        return self.certificate.status

    @property
    def objective(self) -> Fraction | None:
        return self.certificate.objective if isinstance(self.certificate, Optimal | IntegerOptimal) else None

    @property
    def pivots(self) -> int:
        return self.statistics.pivots

    @property
    def values(self) -> dict[str, Fraction] | None:
        """The optimum, or the point where the ray starts, by column name. `None` if infeasible."""
        if isinstance(self.certificate, Infeasible | IntegerInfeasible):
            return None
        return _by_name(self.problem.columns, self.certificate.x)

    @property
    def duals(self) -> dict[str, Fraction] | None:
        """The dual value of each row at a linear program's optimum, by row name, or `None`."""
        if not isinstance(self.certificate, Optimal):
            return None
        return _by_name(self.problem.rows, self.certificate.y)

    def __repr__(self) -> str:
        objective = "" if self.objective is None else f", objective {abbreviate(self.objective)}"
        return f"<Result: {self.status}{objective}, certificate checked>"

    def _repr_html_(self) -> str:
        from nrdp_ref.presentation.html import answer_html

        return answer_html(self.problem, self.certificate, self.route, self.pivots)


@holds_fractions
class LimitReached(Exception):
    """A limit stopped the run before it had an answer. Resume with `solve(problem, start=error.basis)`.

    For an integer program, that resumes only the relaxation. `values` and `objective` are those of the
    incumbent, and no integer point is better than `bound`. Each is checked, or `None` if not known.
    """

    _has_integers = False

    def __init__(
        self,
        limit: Literal["time", "pivot", "node"],
        basis: Basis,
        statistics: Statistics,
        values: dict[str, Fraction] | None = None,
        objective: Fraction | None = None,
        bound: Fraction | None = None,
        nodes: int = 0,
    ) -> None:
        super().__init__(limit, basis, statistics)
        self.limit = limit
        self.basis = basis
        self.statistics = statistics
        self.values = values
        self.objective = objective
        self.bound = bound
        self.nodes = nodes

    def __str__(self) -> str:
        work = [f"{self.statistics.pivots} pivots"] if self.limit == "pivot" or not self._has_integers else []
        work += [f"{self.nodes:,} node{'s' * (self.nodes != 1)}"] if self._has_integers else []
        text = f"the {self.limit} limit was reached after {' and '.join(work)}, with no answer yet"
        if self.objective is not None:
            text += f"; the best point has the objective {abbreviate(self.objective)}"
        return text if self.bound is None else f"{text}; no point is better than {abbreviate(self.bound)}"


def _by_name(owners: Iterable[Column | Row], vector: Vector) -> dict[str, Fraction]:
    return {owner.name: value for owner, value in zip(owners, vector, strict=True)}
