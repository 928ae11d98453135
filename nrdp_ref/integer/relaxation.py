"""The linear program of a domain, solved exactly by NRDP from the basis at which the last one ended."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction

from nrdp_ref.certificate import Vector
from nrdp_ref.integer.budget import Budget
from nrdp_ref.integer.domain import Bounds, ScaledProgram
from nrdp_ref.linalg.arithmetic import fraction
from nrdp_ref.result import Basis
from nrdp_ref.simplex.form import Variable
from nrdp_ref.simplex.loops import FarkasRay, PrimalRay
from nrdp_ref.simplex.nrdp import nrdp


class Relaxation:
    def __init__(self, program: ScaledProgram, basis: Basis, budget: Budget) -> None:
        self._program, self._form, self._budget = program, program.form, budget
        self._bounds: Bounds = {}
        self.run = budget.new_run(program.form)
        budget.restart(self.run, basis)

    def solve(self, bounds: Bounds, start: Basis | None = None) -> PrimalRay | FarkasRay | None:
        """`bounds` replace the problem's own."""
        form, program = self._form, self._program
        changed = {v: (program.lower[v], program.upper[v]) for v in self._bounds} | bounds
        self._bounds = bounds
        for variable, (lower, upper) in changed.items():
            form.lower[variable], form.upper[variable] = lower, upper
        if start is not None:
            self._budget.restart(self.run, start)
        else:
            # A run that ends in its perturbed phase leaves other costs behind.
            if self.run.tableau.objectives[0] is not form.costs:
                self.run.tableau.set_costs(form.costs)
            self._put_at_bounds(changed)
        return nrdp(self.run)[1]

    def _put_at_bounds(self, variables: Iterable[Variable]) -> None:
        """Each nonbasic one goes to the bound that its reduced cost selects, if that is finite."""
        tableau, form = self.run.tableau, self._form
        costs = tableau.reduced_costs().numerators
        for variable in variables:
            if (value := tableau.nonbasic_values.get(variable)) is not None:
                lower, upper, cost = form.lower[variable], form.upper[variable], costs.get(variable, 0)
                prefers_upper = cost < 0 if cost else value == upper
                target = upper if upper is not None and (prefers_upper or lower is None) else lower or 0
                if target != value:
                    tableau.move(variable, target)

    def values(self) -> tuple[Mapping[Variable, int], int]:
        """Every variable in the form's units, over one denominator."""
        basic, denominator = self.run.tableau.values()
        nonbasic = {v: value * denominator for v, value in self.run.tableau.nonbasic_values.items()}
        return nonbasic | basic, denominator

    def value(self, variable: Variable) -> Fraction:
        values, denominator = self.values()
        return fraction(values[variable], denominator)

    def point(self) -> Vector:
        values, denominator = self.values()
        denominator *= self._form.bound_scale
        return tuple([fraction(values[j], denominator) for j in range(self._form.num_columns)])
