"""Branches on the integer combinations π·x in which the feasible set is thinnest, after Lenstra (1983).

Branching on single columns can creep along a thin set for ever. This search always ends. Let R be the
feasible set of the relaxation, cut off at the incumbent's value; with no incumbent, the objective is ignored.
Choose a lattice basis in which some coordinates are bounded on R, and the others span its recession cone.
There are finitely many branches on the bounded coordinates. At a point where those are all integral, going
far enough into the cone and rounding the others gives an integer point that is just as good.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from nrdp_ref.certificate import Vector
from nrdp_ref.integer import tuning
from nrdp_ref.integer.branching import Candidate, StrongBranching
from nrdp_ref.integer.budget import Budget
from nrdp_ref.integer.domain import Bounds, Domain, ScaledProgram
from nrdp_ref.integer.incumbent import Incumbent
from nrdp_ref.integer.lattice.widths import extent_of, gram_matrix, terms_of, thin_basis
from nrdp_ref.integer.search import TreeSearch
from nrdp_ref.modelling.edits import changed, without_costs
from nrdp_ref.problem import Problem, Row
from nrdp_ref.rationals import ZERO
from nrdp_ref.result import Basis
from nrdp_ref.simplex.form import Form, Variable


class LatticeSearch(TreeSearch):
    def __init__(self, problem: Problem, basis: Basis, incumbent: Incumbent, budget: Budget) -> None:
        self._cutoff = incumbent.value
        if self._cutoff is None:
            problem = without_costs(problem)
        domain = ScaledProgram(_with_rows(problem, _cutoff_rows(problem, incumbent.x)))
        widths, self._ray = extent_of(domain, _extended(basis, problem, domain.form), budget)
        # A column with a value or two is lattice as it is.
        narrow = [j for j in problem.integers if j in widths and widths[j] < 2 * domain.unit(j)]
        self._wide = sorted(set(problem.integers).difference(narrow))
        continuous = sorted(set(range(len(problem.columns))).difference(problem.integers))
        gram = gram_matrix(domain.form, widths, continuous, self._wide, budget.clock)
        self._basis, self._sums, open_count = thin_basis(gram, budget.clock)
        rows = [
            Row("", tuple([(j, Fraction(entry)) for j, entry in zip(self._wide, sum_, strict=True) if entry]))
            for sum_ in reversed(self._sums[open_count:])
        ]
        extended = _with_rows(problem, rows)
        super().__init__(extended, _extended(basis, problem, Form.of(extended)), incumbent, budget)
        self._integers = problem.integers
        self._variables = [*self.program.form.logicals[len(problem.rows) :], *narrow]
        self._least = self.bound or ZERO
        steps = [dict(zip(self._wide, vector, strict=True)) for vector in self._basis]
        self._rates = {
            variable: [
                sum(a * step.get(j, 0) for j, a in terms_of(domain.form, variable).items()) for step in steps
            ]
            for variable in range(len(problem.columns) + len(problem.rows))
        }
        """How each variable changes along each vector of the basis."""

    def is_outdated(self) -> bool:
        """Whether the incumbent has shrunk R so much that other directions may be thinner."""
        if (value := self._incumbent.value) is None:
            return False
        return (
            self._cutoff is None or (value - self._least) * tuning.GAP_SHRINKAGE < self._cutoff - self._least
        )

    def _choose(
        self, candidates: Sequence[Candidate], strong_branch: StrongBranching | None, domain: Domain
    ) -> Candidate:
        """The one that was split longest ago, so that none waits for ever; among those, the thinnest."""

        def last_split(candidate: Candidate) -> int:
            branch_bounds = domain.lower.get(candidate.variable), domain.upper.get(candidate.variable)
            return max(limit.depth if limit else 0 for limit in branch_bounds)

        chosen = min(candidates, key=last_split)
        if last_split(chosen) and chosen.variable >= self.program.form.num_columns:
            self._round_from_inside(chosen.variable)
        return chosen

    def _round_from_inside(self, first_rounded: Variable) -> None:
        """The cube test (Bromberger and Weidenbach, 2016) finds a point where the domain is wide.

        Fix the thinner coordinates, and keep so far from each bound that rounding the others cannot cross it.
        """
        program, x = self.program, self._relaxation.point()
        rounded_count = len(self._sums) - self._variables.index(first_rounded)
        inner: Bounds = {}
        for variable, rates in self._rates.items():
            margin = (sum(map(abs, rates[:rounded_count])) * program.form.bound_scale + 1) // 2
            lower, upper = program.lower[variable], program.upper[variable]
            lower, upper = (
                None if lower is None else lower + margin,
                None if upper is None else upper - margin,
            )
            if lower is None or upper is None or lower <= upper:
                inner[variable] = lower, upper
        for variable in self._variables:
            if variable < first_rounded:
                value = round(sum(a * x[j] for j, a in program.splits[variable])) * program.unit(variable)
                inner[variable] = value, value
        if self._relaxation.solve(inner) is None:
            self._offer_near(self._relaxation.point())

    def _take_point(self) -> None:
        x = self._relaxation.point()
        value, distance = self._incumbent.value_at(x), Fraction(0)
        while True:
            self._budget.clock.tick()
            found = self._offer_near(
                [entry + distance * rate for entry, rate in zip(x, self._ray, strict=True)]
            )
            if found is not None and (self._cutoff is None or found <= value):
                return
            distance = 2 * distance or Fraction(1, max(map(abs, self._ray)) or 1)

    def _offer_near(self, x: Sequence[Fraction]) -> Fraction | None:
        """Round the lattice coordinates of x, and solve for the continuous columns. `None` if infeasible."""
        sums = [round(sum(a * x[j] for a, j in zip(sum_, self._wide, strict=True))) for sum_ in self._sums]
        integral = {j: round(x[j]) for j in self._integers}
        for k, j in enumerate(self._wide):
            integral[j] = sum(times * vector[k] for times, vector in zip(sums, self._basis, strict=True))
        if (fixed := self.program.fixing(integral)) is None or self._relaxation.solve(fixed) is not None:
            return None
        self._incumbent.offer(point := self._relaxation.point())
        return self._incumbent.value_at(point)


def _cutoff_rows(problem: Problem, x: Vector | None) -> list[Row]:
    if x is None:
        return []
    entries = tuple([(j, column.cost) for j, column in enumerate(problem.columns) if column.cost])
    value = sum((cost * x[j] for j, cost in entries), ZERO)
    return [Row("", entries, value, None) if problem.maximize else Row("", entries, None, value)]


def _with_rows(problem: Problem, rows: Sequence[Row]) -> Problem:
    return changed(problem, rows=[*problem.rows, *rows])


def _extended(basis: Basis, problem: Problem, form: Form) -> Basis:
    return basis._replace(basic=(*basis.basic, *form.logicals[len(problem.rows) :]))
