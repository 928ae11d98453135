"""Node domains, and the bounds that dual multipliers prove over them."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from math import gcd
from typing import NamedTuple

from nrdp_ref.certificate import Leaf, Sparse
from nrdp_ref.integer.tree import Proof
from nrdp_ref.problem import Problem
from nrdp_ref.simplex.form import Form, Variable

Bounds = dict[Variable, tuple[int | None, int | None]]


class BranchBound(NamedTuple):
    """A bound in the form's units, and the depth of the branch that set it."""

    value: int
    depth: int


class Domain(NamedTuple):
    """The bounds that the branches above a node have set. Depth 0 is for a branch on the objective."""

    lower: Mapping[Variable, BranchBound] = {}
    upper: Mapping[Variable, BranchBound] = {}
    depth: int = 1


class ScaledProgram:
    """The problem scaled to integers, and the variables that can be branched on.

    These are the integer columns, and the rows of integer columns alone. Each equals step × π·x for an
    integer vector π.
    """

    def __init__(self, problem: Problem) -> None:
        self.form = form = Form.of(problem)
        self.lower, self.upper = list(form.lower), list(form.upper)
        """The problem's own bounds. The form's are those of the domain that was last solved."""
        self.steps = dict.fromkeys(problem.integers, 1)
        self.splits: dict[Variable, Sparse] = {j: ((j, 1),) for j in problem.integers}
        integers = set(problem.integers)
        for logical, row, stated in zip(form.logicals, form.rows, problem.rows, strict=True):
            if stated.entries and all(j in integers for j, _ in stated.entries):
                self.steps[logical] = step = gcd(*(row[j] for j, _ in stated.entries))
                self.splits[logical] = tuple([(j, row[j] // step) for j, _ in stated.entries])

    def unit(self, variable: Variable) -> int:
        """The value of the variable, in the form's units, where π·x = 1."""
        return self.steps[variable] * self.form.bound_scale

    def halves(self, domain: Domain, variable: Variable, at: int) -> tuple[Domain, Domain]:
        lower, upper, depth = domain
        unit = self.unit(variable)
        return (
            Domain(lower, {**upper, variable: BranchBound(at * unit, depth)}, depth + 1),
            Domain({**lower, variable: BranchBound((at + 1) * unit, depth)}, upper, depth + 1),
        )

    def bounds(self, domain: Domain) -> Bounds:
        """Both bounds of each variable that a branch has bounded."""
        bounds: Bounds = {v: (limit.value, self.upper[v]) for v, limit in domain.lower.items()}
        for v, limit in domain.upper.items():
            bounds[v] = bounds[v][0] if v in bounds else self.lower[v], limit.value
        return bounds

    def fixing(self, point: Mapping[int, int]) -> Bounds | None:
        """Bounds that fix integer columns at these values, if the problem's own allow them."""
        fixed: Bounds = {}
        for j, integer in point.items():
            value, lower, upper = integer * self.unit(j), self.lower[j], self.upper[j]
            if (lower is not None and value < lower) or (upper is not None and value > upper):
                return None
            fixed[j] = value, value
        return fixed

    def completed(self, weight: int, duals: Mapping[Variable, int], domain: Domain) -> dict[Variable, int]:
        """The multipliers of all variables, given the rows'. Those that select no bound are left out."""
        form = self.form
        multipliers = {j: weight * cost for j, cost in form.costs.items()} if weight else {}
        for logical, dual in duals.items():
            own, branch_bounds = (self.lower, domain.lower) if dual > 0 else (self.upper, domain.upper)
            if own[logical] is not None or logical in branch_bounds:
                for variable, entry in form.rows[logical - form.num_columns].items():
                    multipliers[variable] = multipliers.get(variable, 0) - dual * entry
        return multipliers

    def proof(self, weight: int, multipliers: Mapping[Variable, int], domain: Domain) -> Proof | None:
        """The leaf and its bound, given that Σ multiplier × variable = weight × objective."""
        form, total = self.form, 0
        y, path = [], []
        for variable, multiplier in multipliers.items():
            if not multiplier:
                continue
            own, branch_bounds = (self.lower, domain.lower) if multiplier > 0 else (self.upper, domain.upper)
            if variable in branch_bounds:
                bound: int | None = branch_bounds[variable].value
                path.append((branch_bounds[variable].depth, int(multiplier * self.steps[variable])))
            else:
                bound = own[variable]
                if variable >= form.num_columns:
                    y.append((variable - form.num_columns, int(multiplier * form.scales[variable])))
            if bound is None:
                return None
            total += multiplier * bound
        leaf = Leaf(int(weight * abs(form.cost_scale)), tuple(sorted(y)), tuple(sorted(path)))
        if weight:
            return Proof(Fraction(int(total), leaf.weight * form.bound_scale), leaf)
        return Proof(None, leaf) if total > 0 else None

    def conflict(self, domain: Domain, variable: Variable) -> Proof:
        """The proof that a domain is empty, because this variable's bounds cross."""
        y, path = [], []
        for sign, branch_bounds in ((1, domain.lower), (-1, domain.upper)):
            if variable in branch_bounds:
                path.append((branch_bounds[variable].depth, sign * self.steps[variable]))
            elif variable >= self.form.num_columns:
                y.append((variable - self.form.num_columns, sign * self.form.scales[variable]))
        return Proof(None, Leaf(0, tuple(y), tuple(path)))
