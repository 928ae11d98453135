"""One linear program under changing bounds, solved by NRDP from the basis at which the last solve ended."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction

from nrdp_ref.certificate import Vector
from nrdp_ref.integer.budget import Budget
from nrdp_ref.linalg.arithmetic import fraction
from nrdp_ref.result import Basis
from nrdp_ref.simplex.form import Form, Variable
from nrdp_ref.simplex.loops import FarkasRay, PrimalRay
from nrdp_ref.simplex.nrdp import nrdp

Bounds = dict[Variable, tuple[int | None, int | None]]


class WarmLP:
    def __init__(self, form: Form, basis: Basis, budget: Budget) -> None:
        self.form, self._budget = form, budget
        self.own_bounds = list(zip(form.lower, form.upper, strict=True))
        """The form's bounds are those of the last solve."""
        self._bounds: Bounds = {}
        self.run = budget.new_run(form)
        budget.restart(self.run, basis)

    def solve(self, bounds: Bounds, start: Basis | None = None) -> PrimalRay | FarkasRay | None:
        """`bounds` replace the form's own."""
        form = self.form
        changed = {v: self.own_bounds[v] for v in self._bounds} | bounds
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
        tableau, form = self.run.tableau, self.form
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
        denominator *= self.form.bound_scale
        return tuple([fraction(values[j], denominator) for j in range(self.form.num_columns)])
