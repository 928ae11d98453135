"""The bases that a run visits, phase by phase."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import NamedTuple

from nrdp_ref.certificate import Vector
from nrdp_ref.linalg.arithmetic import fraction
from nrdp_ref.result import Basis, Pivot, Result
from nrdp_ref.simplex.form import Form, Variable
from nrdp_ref.simplex.run import Observer, Run


@dataclass
class PhaseRecord:
    """Pivot k leads from basis k to basis k + 1, and from point k to point k + 1."""

    name: str
    form: Form
    first_costs: dict[Variable, int]
    """The reduced costs with which the phase began, up to a positive factor."""
    rule: str
    is_explicit: bool
    bases: list[Basis] = field(default_factory=list)
    points: list[Vector] = field(default_factory=list)
    pivots: list[Pivot] = field(default_factory=list)

    @property
    def is_dual(self) -> bool:
        return self.name in ("dual", "relaxed", "perturbed")


class Recording(NamedTuple):
    result: Result
    phases: list[PhaseRecord]
    from_cosine_basis: bool


class Recorder(Observer):
    def __init__(self) -> None:
        self.phases: list[PhaseRecord] = []

    def phase_begins(self, run: Run, phase: str) -> None:
        # Two-phase later changes the upper bounds of its artificial variables.
        form = replace(run.form, upper=run.form.upper.copy())
        costs = {variable: int(cost) for variable, cost in run.reduced_costs().numerators.items()}
        self.phases.append(PhaseRecord(phase, form, costs, run.rule, run.tableau.is_explicit))

    def before_pivot(self, run: Run, pivot: Pivot) -> None:
        self._visit(run)
        self.phases[-1].pivots.append(pivot)

    def phase_ends(self, run: Run, phase: str) -> None:
        self._visit(run)

    def _visit(self, run: Run) -> None:
        form, nonbasic = run.form, run.tableau.nonbasic_values
        values, denominator = run.tableau.values()
        point = [
            Fraction(nonbasic[j]) if j in nonbasic else fraction(values[j], denominator)
            for j in range(form.num_columns)
        ]
        self.phases[-1].bases.append(run.basis)
        self.phases[-1].points.append(tuple(value / form.bound_scale for value in point))
