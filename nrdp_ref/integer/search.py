"""Best-bound search with plunges: take the open node with the least bound, and go on depth first below it."""

from __future__ import annotations

from fractions import Fraction
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from nrdp_ref.certificate import Tree
from nrdp_ref.integer import tuning
from nrdp_ref.integer.branching import ONE, Candidate, Pseudocosts
from nrdp_ref.integer.budget import Budget
from nrdp_ref.integer.domain import RootClosed
from nrdp_ref.integer.incumbent import Incumbent
from nrdp_ref.integer.presolve.rounding import round_bounds, round_rows
from nrdp_ref.integer.proof.log import Derivation, Fact, Node
from nrdp_ref.integer.proof.writer import written
from nrdp_ref.integer.relaxations.exact import ExactRelaxation
from nrdp_ref.integer.relaxations.solution import NodeSolution, Relaxation
from nrdp_ref.integer.root import Root
from nrdp_ref.problem import Problem
from nrdp_ref.result import Basis


class _Open(NamedTuple):
    """Sorts by the parent's bound, and then the newest first."""

    priority: int
    age: int
    node: Node
    origin: tuple[Candidate, int] | None = None
    branched: frozenset[int] = frozenset()
    """The variables that have been branched on above it, and could be again."""


class TreeSearch:
    """Plain branch and bound in exact arithmetic. `basis` must be one of a relaxation that has an optimum."""

    def __init__(self, problem: Problem, basis: Basis, incumbent: Incumbent, budget: Budget) -> None:
        self.repeats = 0
        """How many branches were on a variable that an ancestor had already branched on."""
        self._root = root = Root(problem, basis, incumbent, budget)
        self._incumbent, self._budget = incumbent, budget
        self._relaxation: Relaxation | None = None
        self._pseudocosts = Pseudocosts()
        self._ages = count(0, -1)
        self._heap: list[_Open] = []
        self._plunge: list[_Open] = []
        self._plunge_nodes = self._shortest_plunge = 0
        self._start_afresh()
        try:
            round_bounds(root.domain)
            round_rows(root.program, root.domain)
        except RootClosed as closed:
            self._close_the_root(closed.contradiction)

    @property
    def is_finished(self) -> bool:
        return not self._plunge and not self._heap

    @property
    def bound(self) -> Fraction | None:
        """The least f that the tree allows, if it proves any."""
        derivations = [entry.node.derivation for entry in (*self._plunge, *self._heap)]
        if not all(derivations):
            return None
        bounds = [self._incumbent.value, *(self._root.objective.bound_of(d) for d in derivations if d)]
        return min((bound for bound in bounds if bound is not None), default=None)

    def tree(self, cutoff: Fraction | None) -> Tree:
        """The proof that f ≥ cutoff, given that `bound` is at least that once it is rounded up."""
        return written(self._root.domain, self._top, self._root.objective, cutoff)

    def step(self) -> None:
        """Prune or branch one node. If a limit stops this, the node stays open."""
        entry = self._next_open()
        node, root = entry.node, self._root
        if root.prunes(node.derivation):
            self._plunge.pop()
            return
        self._budget.before_node()
        contradiction = root.domain.enter(node)
        solution = NodeSolution(contradiction) if contradiction else self._solve(node)
        derivation, priority = solution.derivation, entry.priority
        if derivation and derivation.weight:
            priority = self._fixed_point(derivation)
            if entry.origin:
                self._pseudocosts.learn(*entry.origin, priority - entry.priority)
        if not solution.candidates:
            node.derivation = derivation
            self._plunge.pop()
            return
        # A proof from rounded duals can be weaker than the parent's.
        if derivation and (node.derivation is None or _is_stronger(derivation, node.derivation)):
            node.derivation = derivation
        self._branch(entry._replace(priority=priority), self._choose(node, solution))

    def _next_open(self) -> _Open:
        """It is left on top of the plunge."""
        if self._plunge and not self._is_worth_plunging():
            while self._plunge:
                heappush(self._heap, self._plunge.pop())
        if not self._plunge:
            self._plunge, self._plunge_nodes = [heappop(self._heap)], 0
        return self._plunge[-1]

    def _is_worth_plunging(self) -> bool:
        """Only while the bound lies in the lower half of the gap, since better points are rare above that."""
        if self._plunge_nodes >= tuning.LONGEST_PLUNGE:
            return False
        if self._plunge_nodes < self._shortest_plunge or (value := self._incumbent.value) is None:
            return True
        least = min([entry.priority for entry in (self._plunge[0], *self._heap[:1])])
        best = value.numerator * self._root.objective.scale * ONE // value.denominator
        return 2 * self._plunge[-1].priority <= least + best

    def _solve(self, node: Node) -> NodeSolution:
        """The domain is at the node."""
        if self._relaxation is None:
            self._relaxation = ExactRelaxation(self._root, self._incumbent.offer)
        return self._relaxation.solve()

    def _choose(self, node: Node, solution: NodeSolution) -> Candidate:
        return self._pseudocosts.choose(solution.candidates, solution.strong_branch)

    def _halves(self, candidate: Candidate) -> tuple[Fact, Fact]:
        return self._root.domain.halves(candidate.variable, candidate.at)

    def _branch(self, entry: _Open, candidate: Candidate) -> None:
        variable, branched, domain = candidate.variable, entry.branched, self._root.domain
        self.repeats += (is_repeat := variable in branched)
        if not (variable < len(domain.is_integer) and domain.is_binary(variable)):
            branched |= {variable}
        children = entry.node.split(*self._halves(candidate))
        near = int(2 * candidate.part >= ONE)
        self._plunge[-1:] = [
            _Open(entry.priority, next(self._ages), children[side], (candidate, side), branched)
            for side in (1 - near, near)
        ]
        # A plunge along one variable might go on for long, and find nothing.
        self._plunge_nodes += tuning.LONGEST_PLUNGE if is_repeat else 2

    def _fixed_point(self, derivation: Derivation) -> int:
        return int(derivation.total * ONE // (derivation.weight * self._root.domain.unit))

    def _start_afresh(self) -> None:
        self._top = Node(self._root.domain.root)
        self._heap, self._plunge = [_Open(0, next(self._ages), self._top)], []

    def _close_the_root(self, contradiction: Derivation) -> None:
        self._top = Node(self._root.domain.root, contradiction)
        self._heap, self._plunge = [], []


def _is_stronger(first: Derivation, second: Derivation) -> bool:
    return first.total * second.weight > second.total * first.weight
