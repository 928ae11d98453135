"""A search that lets HiGHS solve the nodes, and makes exact proofs of its rounded duals.

Any multipliers prove some bound (Neumaier and Shcherbina, 2004). If that bound does not prune the node, and
HiGHS's point has no fractional column, NRDP solves the node from HiGHS's basis.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import floor
from typing import TYPE_CHECKING

from nrdp_ref.errors import warn_of_library
from nrdp_ref.integer import tuning
from nrdp_ref.integer.branching import ONE, Candidate
from nrdp_ref.integer.budget import Budget
from nrdp_ref.integer.domain import Bounds, Domain
from nrdp_ref.integer.incumbent import Incumbent
from nrdp_ref.integer.search import NodeSolution, TreeSearch
from nrdp_ref.problem import Problem
from nrdp_ref.result import Basis
from nrdp_ref.runtime.log import log

if TYPE_CHECKING:
    from nrdp_ref.floating.highs.nodes import NodeGuesser


class GuidedSearch(TreeSearch):
    """Exact until `floats_from` nodes are done, or throughout if that is `None`."""

    def __init__(
        self, problem: Problem, basis: Basis, incumbent: Incumbent, budget: Budget, floats_from: int | None
    ) -> None:
        super().__init__(problem, basis, incumbent, budget)
        self._floats_from = floats_from
        self._guesser: NodeGuesser | None = None
        self._guessed = self._solved_again = 0

    def close(self) -> None:
        if self._guesser is not None:
            self._guesser.close()
            log(f"highs-nodes: {self._guessed} nodes, {self._solved_again} of them solved again exactly")
        self._guesser = self._floats_from = None

    def step(self) -> None:
        if self._floats_from is None or self._budget.nodes < self._floats_from:
            super().step()
            return
        with self._library():
            if self._guesser is None:
                self._start_guessing()
            super().step()

    @contextmanager
    def _library(self) -> Iterator[None]:
        from nrdp_ref.floating.highs.library import LibraryFailure

        try:
            yield
        except LibraryFailure as failure:
            self.close()
            warn_of_library("highspy", failure.error, "every node is solved by slower exact pivots")

    def _start_guessing(self) -> None:
        from nrdp_ref.floating.highs.nodes import NodeGuesser

        form = replace(self.program.form, lower=self.program.lower, upper=self.program.upper)
        self._guesser = NodeGuesser(form, self._relaxation.run.basis, self._budget.clock)
        if self._guesser.accepts_the_model:
            self._budget.credit("highs-nodes")
        else:
            log("highs-nodes: HiGHS refuses the numbers, so every node is solved by slower exact pivots")
            self.close()

    def _solve(self, domain: Domain, start: Basis | None = None) -> NodeSolution:
        if (guesser := self._guesser) is None:
            return super()._solve(domain)
        self._guessed += 1
        guesser.restrict(bounds := self.program.bounds(domain))
        solution = None
        if estimate := guesser.estimate():
            multipliers = self.program.completed(estimate.weight, estimate.multipliers, domain)
            if proof := self.program.proof(estimate.weight, multipliers, domain):
                if self._incumbent.prunes(proof.bound):
                    return NodeSolution(proof)
                if not self._may_prune(proof.bound, guesser.value_at(estimate.x)):
                    solution = NodeSolution(proof, self._fractional(estimate.x, bounds))
        if solution is None or not solution.candidates:
            self._solved_again += 1
            solution = super()._solve(domain, guesser.basis())
        return solution._replace(strong_branch=partial(self._strong_branch, guesser, solution.proof.bound))

    def _may_prune(self, bound: Fraction | None, primal: Fraction) -> bool:
        """Whether the exact optimum might prune the node, taking |primal − bound| as the error."""
        return bound is None or self._incumbent.prunes(primal + abs(primal - bound))

    def _fractional(self, x: Sequence[float], bounds: Bounds) -> list[Candidate]:
        """Only a split strictly inside the bounds makes progress, and HiGHS may stray past them."""
        program, candidates = self.program, []
        for j in self._variables:
            if tuning.INTEGRALITY_MARGIN < x[j] % 1 < 1 - tuning.INTEGRALITY_MARGIN:
                at, unit = floor(x[j]), program.unit(j)
                lower, upper = bounds.get(j) or (program.lower[j], program.upper[j])
                if (lower is None or lower <= at * unit) and (upper is None or at * unit < upper):
                    candidates.append(Candidate(j, at, int(x[j] % 1 * ONE)))
        return candidates

    def _strong_branch(
        self, guesser: NodeGuesser, bound: Fraction | None, candidate: Candidate
    ) -> list[int | None]:
        assert bound is not None, "an empty node is not split"
        self._budget.clock.tick()
        return [
            None if value is None or self._incumbent.prunes(value) else self._fixed_point(value - bound)
            for value in guesser.optima(candidate.variable, candidate.at)
        ]
