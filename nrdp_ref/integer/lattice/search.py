"""Branches on the integer combinations π·x in which the feasible set is thinnest, after Lenstra (1983).

Branching on single columns can creep along a thin set for ever. This search always ends. Let R be the
feasible set of the relaxation, cut off at the incumbent's value; with no incumbent, the objective is ignored.
Choose a lattice basis in which some coordinates are bounded on R, and the others span its recession cone.
There are finitely many branches on the bounded coordinates. At a point where those are all integral, going
far enough into the cone and rounding the others gives an integer point that is just as good.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction

from nrdp_ref.certificate import Vector
from nrdp_ref.integer import tuning
from nrdp_ref.integer.branching import Candidate
from nrdp_ref.integer.budget import Budget
from nrdp_ref.integer.incumbent import Incumbent
from nrdp_ref.integer.lattice.widths import extent_of, gram_matrix, terms_of, thin_basis
from nrdp_ref.integer.program import Range, bounds_of
from nrdp_ref.integer.proof.log import Bound, Fact, Inequality, Node, halves
from nrdp_ref.integer.relaxations.exact import ExactRelaxation
from nrdp_ref.integer.relaxations.solution import NodeSolution
from nrdp_ref.integer.relaxations.warm import Bounds
from nrdp_ref.integer.search import TreeSearch
from nrdp_ref.modelling.edits import changed, without_costs
from nrdp_ref.problem import Problem, Row
from nrdp_ref.rationals import ZERO
from nrdp_ref.result import Basis
from nrdp_ref.simplex.form import Form, Variable


class LatticeSearch(TreeSearch):
    def __init__(self, problem: Problem, basis: Basis, incumbent: Incumbent, budget: Budget) -> None:
        self._cutoff = incumbent.value
        self._least: Fraction | None = None
        if self._cutoff is None:
            problem = without_costs(problem)
        form = Form.of(_with_rows(problem, _cutoff_rows(problem, incumbent.x)))
        widths, self._ray = extent_of(form, _extended(basis, problem, form), budget)
        # A column with a value or two is lattice as it is.
        narrow = [j for j in problem.integers if j in widths and widths[j] < 2 * form.bound_scale]
        self._wide = sorted(set(problem.integers).difference(narrow))
        continuous = sorted(set(range(len(problem.columns))).difference(problem.integers))
        gram = gram_matrix(form, widths, continuous, self._wide, budget.clock)
        self._basis, self._sums, open_count = thin_basis(gram, budget.clock)
        rows = [
            Row("", tuple([(j, Fraction(entry)) for j, entry in zip(self._wide, sum_, strict=True) if entry]))
            for sum_ in reversed(self._sums[open_count:])
        ]
        extended = _with_rows(problem, rows)
        super().__init__(extended, _extended(basis, problem, Form.of(extended)), incumbent, budget)
        if self.is_finished:
            return
        self._integers = problem.integers
        first = len(problem.columns) + len(problem.rows)
        self._coordinates = range(first, first + len(rows))
        """The variables of the LP that are lattice coordinates, the thinnest first."""
        self._exact = ExactRelaxation(self._root, self._take_point)
        self._exact.integers = [*self._coordinates, *narrow]
        self._lp, self._relaxation = self._exact.lp, self._exact
        self._assumed: dict[Fact, tuple[Variable, int]] = {}
        """The coordinate that each branch on one bounds, and whether from below."""
        steps = [dict(zip(self._wide, vector, strict=True)) for vector in self._basis]
        self._rates = {
            variable: [
                sum(a * step.get(j, 0) for j, a in terms_of(self._lp.form, variable).items())
                for step in steps
            ]
            for variable in range(len(self._lp.form.columns))
            if variable not in self._coordinates
        }
        """How each variable changes along each vector of the basis."""

    def is_outdated(self) -> bool:
        """Whether the incumbent has shrunk R so much that other directions may be thinner."""
        if (value := self._incumbent.value) is None:
            return False
        least = self._least or ZERO
        return self._cutoff is None or (value - least) * tuning.GAP_SHRINKAGE < self._cutoff - least

    def _solve(self, node: Node) -> NodeSolution:
        """A branch on a coordinate becomes a side of that coordinate's row."""
        rows, first = self._root.program.rows, len(self._root.program.columns)
        sides: dict[tuple[Variable, int], Inequality] = {}
        for _, fact in _branches_above(node):
            if isinstance(fact, Inequality):
                sides.setdefault(self._assumed[fact], fact)
        for v in self._coordinates:
            rows[v - first] = Range(rows[v - first].terms, sides.get((v, True)), sides.get((v, False)))
        solution = self._exact.solve(also={v: bounds_of(rows[v - first]) for v in self._coordinates})
        if self._least is None and solution.derivation is not None:
            self._least = self._root.objective.bound_of(solution.derivation)
        return solution

    def _halves(self, candidate: Candidate) -> tuple[Fact, Fact]:
        if (variable := candidate.variable) not in self._coordinates:
            return super()._halves(candidate)
        program, unit = self._root.program, self._root.domain.unit
        down, up = halves(program.rows[variable - len(program.columns)].terms, candidate.at, unit)
        self._assumed |= {down: (variable, False), up: (variable, True)}
        return down, up

    def _choose(self, node: Node, solution: NodeSolution) -> Candidate:
        """The one that was split longest ago, so that none waits for ever; among those, the thinnest."""
        last_splits: dict[Variable, int] = {}
        for depth, fact in _branches_above(node):
            last_splits.setdefault(
                fact.side >> 1 if isinstance(fact, Bound) else self._assumed[fact][0], depth
            )
        chosen = min(solution.candidates, key=lambda candidate: last_splits.get(candidate.variable, 0))
        if chosen.variable in last_splits and chosen.variable in self._coordinates:
            self._round_from_inside(chosen.variable)
        return chosen

    def _round_from_inside(self, first_rounded: Variable) -> None:
        """The cube test (Bromberger and Weidenbach, 2016) finds a point where the domain is wide.

        Fix the thinner coordinates, and keep so far from each bound that rounding the others cannot cross it.
        """
        lp, x = self._lp, self._lp.point()
        rounded_count = len(self._sums) - self._coordinates.index(first_rounded)
        inner: Bounds = {}
        for variable, rates in self._rates.items():
            margin = (sum(map(abs, rates[:rounded_count])) * lp.form.bound_scale + 1) // 2
            lower, upper = lp.own_bounds[variable]
            lower, upper = (
                None if lower is None else lower + margin,
                None if upper is None else upper - margin,
            )
            if lower is None or upper is None or lower <= upper:
                inner[variable] = lower, upper
        for variable in self._exact.integers:
            if variable < first_rounded:
                terms = terms_of(lp.form, variable).items()
                value = round(sum(a * x[j] for j, a in terms if j < len(x))) * lp.form.bound_scale
                inner[variable] = value, value
        if lp.solve(inner) is None:
            self._offer_near(lp.point())

    def _take_point(self, x: Vector) -> None:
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
        fixed: Bounds = {}
        for j, integer in integral.items():
            value, (lower, upper) = integer * self._lp.form.bound_scale, self._lp.own_bounds[j]
            if (lower is not None and value < lower) or (upper is not None and value > upper):
                return None
            fixed[j] = value, value
        if self._lp.solve(fixed) is not None:
            return None
        self._incumbent.offer(point := self._lp.point())
        return self._incumbent.value_at(point)


def _branches_above(node: Node) -> Iterator[tuple[int, Fact]]:
    """The depth and the assumption of each, the nearest first."""
    while node.parent is not None and node.parent.children:
        yield node.depth, node.facts[0]
        node = node.parent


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
