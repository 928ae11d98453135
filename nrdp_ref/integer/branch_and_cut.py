"""The search with presolve, cuts and propagation.

A small problem first gets some plain nodes, which are often enough. Then the root is *prepared*: it is
presolved, and its LP gets cuts. That is done again whenever better points have narrowed many columns.
"""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

from nrdp_ref.certificate import Tree
from nrdp_ref.integer import tuning
from nrdp_ref.integer.budget import Budget
from nrdp_ref.integer.domain import RootClosed
from nrdp_ref.integer.incumbent import Incumbent
from nrdp_ref.integer.proof.log import Derivation, Node
from nrdp_ref.integer.proof.writer import written
from nrdp_ref.integer.reduced_costs import fix_by_reduced_costs
from nrdp_ref.integer.relaxations.solution import NodeSolution
from nrdp_ref.integer.search import TreeSearch
from nrdp_ref.problem import Problem
from nrdp_ref.result import Basis

if TYPE_CHECKING:
    from nrdp_ref.integer.preparation import Preparation


class BranchAndCut(TreeSearch):
    def __init__(
        self, problem: Problem, basis: Basis, incumbent: Incumbent, budget: Budget, plain_nodes: int
    ) -> None:
        super().__init__(problem, basis, incumbent, budget)
        self._plain_nodes = plain_nodes
        self._preparation: Preparation | None = None
        self._propagation_credit = tuning.PROPAGATION_AT_FIRST
        self._nodes_before_the_tree, self._patience = 0, list(tuning.STUCK_NODES)
        self._earlier: tuple[Fraction, Node] | None = None
        """The best bound of a tree that was given up, and that tree."""

    @property
    def bound(self) -> Fraction | None:
        bounds = super().bound, None if self._earlier is None else self._earlier[0]
        return max((bound for bound in bounds if bound is not None), default=None)

    def tree(self, cutoff: Fraction | None) -> Tree:
        if self._earlier and not self.is_finished and self._earlier[0] == self.bound:
            return written(self._root.domain, self._earlier[1], self._root.objective, cutoff)
        return super().tree(cutoff)

    def close(self) -> None:
        if self._preparation is not None:
            self._preparation.close()

    def step(self) -> None:
        if self._budget.nodes < self._plain_nodes or not self._budget.has_nodes_left:
            super().step()
            return
        # A small solve never loads it.
        from nrdp_ref.integer.preparation import Preparation

        preparation = self._preparation = self._preparation or Preparation(self._root)
        try:
            with preparation.falling_back_on_exact_pivots():
                preparation.use_the_incumbent()
                if self._is_stuck():
                    preparation.ask_for_more_cuts()
                while preparation.is_due():
                    self._prepare(preparation)
                preparation.look_for_a_point(self._next_open().node)
                super().step()
        except RootClosed as closed:
            self._close_the_root(closed.contradiction)

    def _is_stuck(self) -> bool:
        """Whether a young tree has hardly moved its root's bound, as happens if the LP has many optima."""
        if not self._patience or self._budget.nodes - self._nodes_before_the_tree < self._patience[0]:
            return False
        del self._patience[0]
        best, bound, derivation = self._incumbent.value, super().bound, self._top.derivation
        first = derivation and self._root.objective.bound_of(derivation)
        if best is None or bound is None or first is None or not tuning.uses("restarts"):
            return False
        return (bound - first) * tuning.LEAST_PROGRESS < best - first

    def _prepare(self, preparation: Preparation) -> None:
        """The tree starts afresh, unless much work has gone into it."""
        is_afresh = self._budget.nodes - self._nodes_before_the_tree <= tuning.RESTART_NODES
        if is_afresh:
            if (bound := super().bound) is not None and bound == self.bound:
                self._earlier = bound, self._top
            self._start_afresh()
            self._nodes_before_the_tree = self._budget.nodes
        self._relaxation, derivation = preparation.prepare(has_branches=bool(self._top.children))
        self._shortest_plunge = tuning.SHORTEST_PLUNGE
        if is_afresh:
            self._top.derivation = derivation

    def _solve(self, node: Node) -> NodeSolution:
        """Propagate, solve the LP and fix by its reduced costs, until that leaves its candidates alone."""
        if self._preparation is None:
            return super()._solve(node)
        domain = self._root.domain
        while not (contradiction := self._propagate()):
            solution, mark = super()._solve(node), len(domain.trail)
            if not (solution.candidates and solution.duals):
                return solution
            if contradiction := fix_by_reduced_costs(self._root, solution.duals):
                break
            changed = {side >> 1 for side, _ in domain.trail[mark:]}
            if not any(candidate.variable in changed for candidate in solution.candidates):
                return solution
        return NodeSolution(contradiction)

    def _propagate(self) -> Derivation | None:
        """Below the root, propagation goes on only as far as the nodes that it prunes pay for it."""
        domain = self._root.domain
        self._propagation_credit += tuning.PROPAGATION_PER_NODE
        if self._propagation_credit < 0:
            return None
        before, contradiction = domain.work, domain.propagate()
        self._propagation_credit += before - domain.work
        self._propagation_credit += tuning.PROPAGATION_PER_PRUNING if contradiction else 0
        return contradiction
