"""Lets HiGHS solve the LP of a node, and makes an exact proof of its rounded duals.

Any multipliers prove some bound (Neumaier and Shcherbina, 2004). If that bound does not prune the node, and
HiGHS's point has no fractional column, NRDP solves the node from HiGHS's basis.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from math import floor, inf

from nrdp_ref.floating.highs.nodes import Estimate, Multipliers, NodeGuesser
from nrdp_ref.floating.models import quotient
from nrdp_ref.integer import tuning
from nrdp_ref.integer.branching import ONE, Candidate
from nrdp_ref.integer.heuristics.completion import completion
from nrdp_ref.integer.program import Range, citations
from nrdp_ref.integer.proof.log import Derivation
from nrdp_ref.integer.relaxations.exact import ExactRelaxation
from nrdp_ref.integer.relaxations.solution import Duals, NodeSolution
from nrdp_ref.integer.root import Root
from nrdp_ref.runtime.log import log

_HUGE = 1e200


class GuidedRelaxation:
    """It must be made at the root. Any method may raise `LibraryFailure`."""

    def __init__(self, root: Root) -> None:
        self._root = root
        program, domain = root.program, root.domain
        self.places = {j: k for k, j in enumerate(program.columns)}
        self._integers = [(k, j) for j, k in self.places.items() if domain.is_integer[j]]
        self.guesser = NodeGuesser(
            program.form(domain), {k for k, _ in self._integers}, root.basis, root.budget.clock
        )
        domain.touched.clear()
        self._strong_allowance = tuning.iterations_in(tuning.STRONG_WORK, len(program.rows), len(self.places))
        self._exact: ExactRelaxation | None = None
        self._guessed = self._solved_again = self._solved_in_vain = 0

    def close(self) -> None:
        self.guesser.close()
        log(f"highs-nodes: {self._guessed} nodes, {self._solved_again} of them solved again exactly")

    def add_cuts(self, cuts: Sequence[Range]) -> None:
        self._root.program.cuts += cuts
        rows = [({self.places[j]: a for j, a in cut.terms.items()}, cut.sides[0].bound) for cut in cuts]
        self.guesser.add_rows(rows)

    def remove_cuts(self, numbers: set[int]) -> None:
        program = self._root.program
        program.cuts = [cut for number, cut in enumerate(program.cuts) if number not in numbers]
        self.guesser.remove_rows(sorted(len(program.rows) + number for number in numbers))

    def estimate(self) -> Estimate | None:
        domain, places = self._root.domain, self.places
        changes = {
            places[j]: domain.bounds(j) for j in domain.touched if j in places and domain.is_integer[j]
        }
        domain.touched.clear()
        return self.guesser.estimate(changes)

    def solve(self) -> NodeSolution:
        root = self._root
        self._guessed += 1
        if (estimate := self.estimate()) is None:
            return self._solve_exactly()
        duals, derivation = self.proof(estimate)
        if derivation is None and self.guesser.tilt():
            return self.solve()
        if root.prunes(derivation):
            return NodeSolution(derivation)
        if not estimate.x:
            return self._solve_exactly()
        if not (candidates := self.fractional(estimate.x)):
            self.offer(estimate.x)
            if root.prunes(derivation):
                return NodeSolution(derivation)
        solution = NodeSolution(derivation, candidates, duals, partial(self._strong_branch, estimate.value))
        if candidates and estimate.value < self.cutoff() - self.guesser.error_of(estimate):
            return solution
        if root.prunes(derivation := self._proof(self.guesser.simple_multipliers(estimate))[1]):
            return NodeSolution(derivation)
        if candidates and 2 * self._solved_in_vain > self._solved_again + tuning.EXACT_ATTEMPTS:
            return solution
        solution = self._solve_exactly()
        self._solved_in_vain += bool(solution.candidates)
        return solution

    def proof(self, estimate: Estimate) -> tuple[Duals | None, Derivation | None]:
        duals, derivation = self._proof(self.guesser.multipliers(estimate))
        return (duals, derivation) if derivation else self._proof(self.guesser.simple_multipliers(estimate))

    def cutoff(self) -> float:
        """The value of HiGHS's objective from which a node is pruned."""
        root = self._root
        if (value := root.incumbent.value) is None:
            return inf
        objective, unit, fixed = root.objective, root.domain.unit, root.program.offset
        top = (value.numerator * objective.scale - objective.step * value.denominator) * unit
        top -= fixed.bound * value.denominator if fixed else 0
        return quotient(top, value.denominator * unit * self.guesser.cost_unit)

    def _proof(self, multipliers: Multipliers | None) -> tuple[Duals | None, Derivation | None]:
        if multipliers is None:
            return None, None
        program, (weight, by_row) = self._root.program, multipliers
        ranges = program.ranges
        cited = citations([(ranges[i], y) for i, y in by_row])
        reduced = [0] * len(self._root.domain.is_integer)
        for j, cost in program.costs.items() if weight else ():
            reduced[j] = weight * cost
        for fact, multiplier in cited:
            for j, a in fact.terms.items():
                reduced[j] -= multiplier * a
        cited = program.with_offset(weight, cited)
        duals = Duals(weight, cited, {j: cost for j in program.columns if (cost := reduced[j])})
        derivation = self._root.domain.complete(weight, cited, duals.reduced_costs.items())
        return (duals, derivation) if derivation and (weight or derivation.total > 0) else (None, None)

    def _solve_exactly(self) -> NodeSolution:
        self._solved_again += 1
        root, basis = self._root, self.guesser.basis()
        if self._exact is None:
            node = root.domain.node
            root.domain.enter(root.domain.root)
            self._exact = ExactRelaxation(root, root.incumbent.offer)
            root.domain.enter(node)
        return self._exact.solve(basis)

    def offer(self, x: Sequence[float]) -> None:
        root = self._root
        values = root.program.point({j: Fraction(round(x[k])) for k, j in self._integers}, root.domain)
        fixed = {j: values[j] for j in root.problem.integers}
        if (point := completion(root.problem, fixed, root.budget.best_point)) is not None:
            root.incumbent.offer(point)

    def fractional(self, x: Sequence[float]) -> list[Candidate]:
        """Only a split strictly inside the bounds makes progress, and HiGHS may stray past them."""
        domain, candidates = self._root.domain, []
        least, most = tuning.INTEGRALITY_MARGIN, 1 - tuning.INTEGRALITY_MARGIN
        for k, j in self._integers:
            if least < x[k] % 1 < most:
                at, (lower, upper) = floor(x[k]), domain.bounds(j)
                if (lower is None or lower <= at * domain.unit) and (
                    upper is None or at * domain.unit < upper
                ):
                    candidates.append(Candidate(j, at, int(x[k] % 1 * ONE)))
        return candidates

    def _strong_branch(self, value: float, candidate: Candidate) -> list[int | None] | None:
        guesser = self.guesser
        if guesser.strong_iterations > self._strong_allowance + guesser.node_iterations // 2:
            return None
        self._root.budget.clock.tick()
        cutoff, unit = self.cutoff(), self.guesser.cost_unit
        return [
            int(min(max(optimum - value, 0), _HUGE) * ONE) * unit if optimum < cutoff else None
            for optimum in self.guesser.optima(
                self.places[candidate.variable], candidate.at, tuning.STRONG_ITERATIONS
            )
        ]
