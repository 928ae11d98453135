"""Why a problem is infeasible: an irreducible infeasible subsystem (IIS), and its Farkas ray."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from nrdp_ref.certificate import Infeasible
from nrdp_ref.checker import check
from nrdp_ref.errors import CertificateError
from nrdp_ref.explaining.explanation import Infeasibility, relaxation_json
from nrdp_ref.explaining.phrases import FEW_TERMS, Terms, bounded, brief, display_name, moved_to, terms_of
from nrdp_ref.modelling.algebra import Constraint, farkas_terms, selected_bound
from nrdp_ref.modelling.edits import changed, without_columns
from nrdp_ref.presentation.screen import fits, paragraph, room_beside, table, unbroken
from nrdp_ref.problem import Column, Problem, Row
from nrdp_ref.rationals import ONE, ZERO, BoundKind, format_fraction
from nrdp_ref.rationals.long import common_unit, quotient
from nrdp_ref.result import Result

_READABLE_MULTIPLIER = 10**6


class Inequality(NamedTuple):
    """One inequality of the sum. A negative multiplier goes with an upper bound, and turns ≤ into ≥."""

    line: Constraint
    multiplier: Fraction

    @property
    def constraint(self) -> Constraint:
        """The row or the column."""
        return self.line

    @property
    def side(self) -> BoundKind:
        return "lower" if self.multiplier > 0 else "upper"

    @property
    def limit(self) -> Fraction:
        return selected_bound(self.constraint, self.multiplier) or ZERO


@dataclass(frozen=True, repr=False)
class InfeasibleSubsystem(Infeasibility):
    """The rows and bounds cannot all hold, but they can once any one of them is dropped.

    For an integer program, this describes its LP relaxation.
    """

    members: tuple[Inequality, ...]
    subsystem: Problem
    """Those rows and bounds alone. The checker has accepted the multipliers as a proof for it."""

    @property
    def contradiction(self) -> Fraction:
        """The inequalities add up to 0 ≥ this, which is positive."""
        return sum((inequality.multiplier * inequality.limit for inequality in self.members), ZERO)

    def _json(self) -> dict[str, Any]:
        contradiction = self.contradiction
        multipliers = [
            {
                "kind": "row" if isinstance(inequality.constraint, Row) else "column",
                "name": inequality.constraint.name,
                "side": inequality.side,
                "multiplier": format_fraction(inequality.multiplier),
                "move_to": format_fraction(_resolving_bound(inequality, contradiction)),
            }
            for inequality in self.members
        ]
        proof = {"multipliers": multipliers, "contradiction": format_fraction(contradiction)}
        relaxed = {"relaxation": relaxation_json(self.result)} if self.result.problem.integers else {}
        return super()._json() | proof | relaxed

    def _description(self) -> Iterator[str]:
        opening = "Infeasible. These"
        if self.result.problem.integers:
            yield "Infeasible, and so is its relaxation."
            opening = "Even without integrality, these"
        yield from paragraph(f"{opening} constraints cannot all hold ({self._size()}),")
        yield from (*paragraph("but they can once any one is dropped:"), "", *self._table(), "")
        yield from paragraph(
            "In the sum every variable cancels, and what is left is false. Any one of the moves in the last "
            "column ends this conflict."
        )

    def _table(self) -> list[str]:
        """With the largest multiplier scaled to 1, the sum is the least move that ends the conflict."""
        contradiction = self.contradiction
        unit = max(abs(inequality.multiplier) for inequality in self.members)
        false = unbroken("0 >=", brief(quotient(contradiction, unit)))
        times = [quotient(inequality.multiplier, unit) for inequality in self.members]
        labels = ["", *(_label(inequality.constraint) for inequality in self.members), "sum"]
        factors = ["times", *map(brief, times), ""]
        moves = [
            moved_to(_resolving_bound(inequality, contradiction), inequality.limit)
            for inequality in self.members
        ]
        moves = [unbroken("move to"), *moves, ""]
        room = room_beside(list(zip(labels, factors, moves, strict=True)))
        stated = ["constraint", *(self._stated(inequality, room) for inequality in self.members)]
        if all(len(self._terms(inequality.constraint)) <= FEW_TERMS for inequality in self.members):
            products = ["gives", *map(self._product, self.members, times), false]
            wide = list(zip(labels, [*stated, ""], factors, products, moves, strict=True))
            if fits(wide) and not any("~" in product for product in products):
                return table(wide)
        return table(list(zip(labels, [*stated, false], factors, moves, strict=True)))

    def _stated(self, inequality: Inequality, room: int) -> str:
        constraint, side = inequality.constraint, inequality.side
        lower, upper = constraint.lower, constraint.upper
        if lower != upper:
            lower, upper = (lower, None) if side == "lower" else (None, upper)
        return bounded(self._terms(constraint), lower, upper, room)

    def _product(self, inequality: Inequality, times: Fraction) -> str:
        terms = [(name, times * coefficient) for name, coefficient in self._terms(inequality.constraint)]
        return bounded(terms, times * inequality.limit, None)

    def _terms(self, constraint: Constraint) -> Terms:
        if isinstance(constraint, Row):
            return terms_of(self.result.problem, constraint)
        return [(constraint.name, ONE)]


def _label(constraint: Constraint) -> str:
    return f"row {display_name(constraint.name)}" if isinstance(constraint, Row) else "bound"


def _resolving_bound(inequality: Inequality, contradiction: Fraction) -> Fraction:
    """The bound at which the sum reads 0 ≥ 0. The Farkas ray is unique, so the IIS is then feasible."""
    return inequality.limit - quotient(contradiction, inequality.multiplier)


def infeasible_subsystem(result: Result, proof: Infeasible) -> InfeasibleSubsystem:
    problem = result.problem
    inequalities = _support(result, proof)
    weights = {
        constraint.name: multiplier for constraint, multiplier in inequalities if isinstance(constraint, Row)
    }
    bounds = tuple(
        (inequality.constraint.name, inequality.side)
        for inequality in inequalities
        if isinstance(inequality.constraint, Column)
    )
    subsystem = subsystem_of(problem, set(weights), set(bounds))
    if not (report := check(subsystem, Infeasible(tuple(weights.values())))):
        raise CertificateError(f"the infeasible subsystem failed its check:\n{report}")
    return InfeasibleSubsystem(result, tuple(weights), bounds, inequalities, subsystem)


def _support(result: Result, proof: Infeasible) -> tuple[Inequality, ...]:
    """The proof is one row of a tableau: it writes one basic variable in terms of nonbasic ones.

    The nonbasic variables are linearly independent, so this is the only dependence among the inequalities.
    Drop any one, and the rest are independent and can take any values. So the subsystem is irreducible.
    """
    problem, terms = result.problem, farkas_terms(result.problem, proof.y)
    variables = [*problem.columns, *problem.rows]
    basic = {id(variables[variable]) for variable in result.basis.basic}
    if result.route != "crossed-sides" and sum(id(constraint) in basic for constraint, _ in terms) != 1:
        raise CertificateError("the proof of infeasibility is not a row of the final tableau")
    unit = _readable_unit([weight for _, weight in terms])
    return tuple(Inequality(constraint, quotient(weight, unit)) for constraint, weight in terms)


def _readable_unit(weights: list[Fraction]) -> Fraction:
    """Dividing by this gives coprime integer multipliers or, if those are large, a largest one of ±1."""
    largest = max(map(abs, weights))
    common = common_unit(weights)
    return common if largest < _READABLE_MULTIPLIER * common else largest


def subsystem_of(problem: Problem, rows: set[str], bounds: set[tuple[str, BoundKind]]) -> Problem:
    """Those rows and bounds alone, with no costs and no integer columns."""
    kept = [row for row in problem.rows if row.name in rows]
    bounded = {name for name, _ in bounds}
    used = {j for row in kept for j, _ in row.entries}
    used.update(j for j, column in enumerate(problem.columns) if column.name in bounded)
    columns = [
        Column(
            name,
            ZERO,
            lower if (name, "lower") in bounds else None,
            upper if (name, "upper") in bounds else None,
        )
        for name, _, lower, upper in problem.columns
    ]
    part = changed(problem, columns=columns, rows=kept, maximize=False, constant=ZERO, integers=())
    return without_columns(part, {j: ZERO for j in range(len(columns)) if j not in used})
