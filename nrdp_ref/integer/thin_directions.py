"""A search that splits on the whole sums in which the region is thinnest, after Lenstra (1983).

Branching on single columns can creep along a thin region for ever. This search always ends. Let R be the
feasible set, cut off at the incumbent's value if there is one; until then it ignores the objective. Change
the integer columns to a basis of whole sums of which some are bounded on R, and the others span its recession
cone. There are finitely many splits on the bounded ones. Where all of those are whole, going far enough into
the cone and rounding the others gives a whole point that is just as good.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from nrdp_ref.certificate import Vector
from nrdp_ref.integer.branching import Candidate, Probe
from nrdp_ref.integer.effort import Effort
from nrdp_ref.integer.incumbent import Incumbent
from nrdp_ref.integer.regions import Bounds, Region, Space
from nrdp_ref.integer.search import Search
from nrdp_ref.integer.widths import extent_of, gram_matrix, terms_of, thin_basis
from nrdp_ref.modelling.edits import changed
from nrdp_ref.problem import Problem, Row, without_costs
from nrdp_ref.rationals import ZERO
from nrdp_ref.result import Basis
from nrdp_ref.simplex.form import Form, Variable

# The search starts afresh when the gap to the relaxation has shrunk by this factor.
_SHRINKING = 4


class ThinSearch(Search):
    def __init__(self, problem: Problem, basis: Basis, incumbent: Incumbent, effort: Effort) -> None:
        self._cutoff = incumbent.value
        if self._cutoff is None:
            problem = without_costs(problem)
        region = Space(_with_rows(problem, _cutoff_rows(problem, incumbent.x)))
        widths, self._ray = extent_of(region, _extended(basis, problem, region.form), effort)
        # A column with a value or two is thin as it is.
        narrow = [j for j in problem.integers if j in widths and widths[j] < 2 * region.unit(j)]
        self._wide = sorted(set(problem.integers).difference(narrow))
        continuous = sorted(set(range(len(problem.columns))).difference(problem.integers))
        gram = gram_matrix(region.form, widths, continuous, self._wide, effort.clock)
        self._basis, self._sums, open_count = thin_basis(gram, effort.clock)
        rows = [
            Row("", tuple([(j, Fraction(entry)) for j, entry in zip(self._wide, sum_, strict=True) if entry]))
            for sum_ in reversed(self._sums[open_count:])
        ]
        extended = _with_rows(problem, rows)
        super().__init__(extended, _extended(basis, problem, Form.of(extended)), incumbent, effort)
        self._integers = problem.integers
        self._variables = [*self.space.form.logicals[len(problem.rows) :], *narrow]
        self._least = self.bound or ZERO
        steps = [dict(zip(self._wide, vector, strict=True)) for vector in self._basis]
        self._rates = {
            variable: [
                sum(a * step.get(j, 0) for j, a in terms_of(region.form, variable).items()) for step in steps
            ]
            for variable in range(len(problem.columns) + len(problem.rows))
        }
        """How each variable changes along each vector of the basis."""

    def is_outdated(self) -> bool:
        """Whether the incumbent has shrunk R so much that other directions may be thinner."""
        if (value := self._incumbent.value) is None:
            return False
        return self._cutoff is None or (value - self._least) * _SHRINKING < self._cutoff - self._least

    def _choose(self, candidates: Sequence[Candidate], probe: Probe | None, region: Region) -> Candidate:
        """The one that was split longest ago, so that none waits for ever; among those, the thinnest."""

        def last_split(candidate: Candidate) -> int:
            limits = region.lower.get(candidate.variable), region.upper.get(candidate.variable)
            return max(limit.depth if limit else 0 for limit in limits)

        chosen = min(candidates, key=last_split)
        if last_split(chosen) and chosen.variable >= self.space.form.num_columns:
            self._round_from_inside(chosen.variable)
        return chosen

    def _round_from_inside(self, first_rounded: Variable) -> None:
        """The cube test (Bromberger and Weidenbach, 2016) finds a point where the region is wide.

        Fix the thinner sums, and keep so far from each bound that rounding the others cannot cross it.
        """
        space, x = self.space, self._relaxation.point()
        rounded_count = len(self._sums) - self._variables.index(first_rounded)
        inner: Bounds = {}
        for variable, rates in self._rates.items():
            margin = (sum(map(abs, rates[:rounded_count])) * space.form.bound_scale + 1) // 2
            lower, upper = space.lower[variable], space.upper[variable]
            lower, upper = (
                None if lower is None else lower + margin,
                None if upper is None else upper - margin,
            )
            if lower is None or upper is None or lower <= upper:
                inner[variable] = lower, upper
        for variable in self._variables:
            if variable < first_rounded:
                value = round(sum(a * x[j] for j, a in space.splits[variable])) * space.unit(variable)
                inner[variable] = value, value
        if self._relaxation.solve(inner) is None:
            self._offer_near(self._relaxation.point())

    def _take_point(self) -> None:
        x = self._relaxation.point()
        value, distance = self._incumbent.value_at(x), Fraction(0)
        while True:
            self._effort.clock.tick()
            found = self._offer_near(
                [entry + distance * rate for entry, rate in zip(x, self._ray, strict=True)]
            )
            if found is not None and (self._cutoff is None or found <= value):
                return
            distance = 2 * distance or Fraction(1, max(map(abs, self._ray)) or 1)

    def _offer_near(self, x: Sequence[Fraction]) -> Fraction | None:
        """Round each sum at x, and solve for the continuous columns. The value, if that is feasible."""
        sums = [round(sum(a * x[j] for a, j in zip(sum_, self._wide, strict=True))) for sum_ in self._sums]
        whole = {j: round(x[j]) for j in self._integers}
        for k, j in enumerate(self._wide):
            whole[j] = sum(times * vector[k] for times, vector in zip(sums, self._basis, strict=True))
        if (fixed := self.space.fixing(whole)) is None or self._relaxation.solve(fixed) is not None:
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
