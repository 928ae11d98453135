"""Branch and cut, from the answer for the relaxation to a certificate for the integer program."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing
from fractions import Fraction
from time import monotonic
from typing import Literal

from nrdp_ref.certificate import Certificate, IntegerInfeasible, IntegerOptimal, Optimal, Unbounded, Vector
from nrdp_ref.checking.tree import flaws
from nrdp_ref.errors import CertificateError
from nrdp_ref.integer import tuning
from nrdp_ref.integer.branch_and_cut import BranchAndCut
from nrdp_ref.integer.budget import Budget, OutOfNodes
from nrdp_ref.integer.heuristics.schedule import Heuristics
from nrdp_ref.integer.incumbent import Incumbent
from nrdp_ref.integer.search import TreeSearch
from nrdp_ref.integer.stopping import limit_reached
from nrdp_ref.integer.tuning import nodes_in
from nrdp_ref.modelling.edits import without_costs
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import format_decimal
from nrdp_ref.result import Basis, LimitReached
from nrdp_ref.runtime.clock import OutOfTime, at_time_limit
from nrdp_ref.simplex.run import OutOfPivots

Settles = Callable[[Vector | None], bool]
"""Whether the caller's question is answered once this is the best point, or while there is none."""

_REPORT_SECONDS = 0.1
_LIMITS: dict[type[Exception], Literal["time", "pivot", "node"]] = {
    OutOfTime: "time",
    OutOfPivots: "pivot",
    OutOfNodes: "node",
}


def branch_and_bound(
    problem: Problem,
    relaxed: Optimal | Unbounded,
    basis: Basis,
    budget: Budget,
    point: Vector | None,
    is_settled_by: Settles | None,
) -> Certificate:
    """`point`, if given, is a feasible integer point."""
    if isinstance(relaxed, Optimal):
        return _Driver(problem, relaxed, basis, budget, is_settled_by).run(point)
    # With rational data, one integer point makes the problem as unbounded as its relaxation.
    found = _Driver(without_costs(problem), relaxed, basis, budget, is_settled_by).run(point)
    return Unbounded(found.x, relaxed.ray) if isinstance(found, IntegerOptimal) else found


class _Driver:
    def __init__(
        self,
        problem: Problem,
        relaxed: Optimal | Unbounded,
        basis: Basis,
        budget: Budget,
        is_settled_by: Settles | None,
    ) -> None:
        self._problem, self._basis, self._budget = problem, basis, budget
        self._relaxed_optimum = relaxed.objective if isinstance(relaxed, Optimal) else None
        self._is_settled_by = is_settled_by
        self._incumbent = Incumbent(problem, self._stop_soon_if_settled)
        is_urgent = is_settled_by is not None
        self._heuristics = Heuristics(problem, relaxed.x, basis, self._incumbent, budget, is_urgent=is_urgent)
        self._cells = len(problem.rows) * len(problem.columns)
        is_integral = all(relaxed.x[j].denominator == 1 for j in problem.integers)
        self._plain_nodes = tuning.EXACT_NODES if tuning.is_small(problem) else int(is_integral)
        self._search: BranchAndCut | None = None
        self._next_report = 0.0

    def run(self, point: Vector | None) -> IntegerOptimal | IntegerInfeasible:
        # The alarm may leave the tree half updated, so only the relaxation's bound stands then.
        with at_time_limit(lambda: self._limit_reached("time", None)):
            return self._proved(point)

    def _proved(self, point: Vector | None) -> IntegerOptimal | IntegerInfeasible:
        incumbent, budget = self._incumbent, self._budget
        if point is not None:
            incumbent.offer(point)
        else:
            self._stop_soon_if_settled(None)
        try:
            self._search = BranchAndCut(self._problem, self._basis, incumbent, budget, self._plain_nodes)
            with closing(self._search), closing(self._heuristics):
                finished = self._first_to_finish(self._search)
        except (OutOfTime, OutOfPivots, OutOfNodes) as stop:
            if isinstance(stop, OutOfTime):
                self._heuristics.take_the_newest_point()
            raise self._limit_reached(_LIMITS[type(stop)], self._search) from None
        tree = finished.tree(incumbent.value)
        if incumbent.x is None or incumbent.value is None:
            return IntegerInfeasible(tree)
        return IntegerOptimal(incumbent.x, tree, incumbent.objective(incumbent.value))

    def _first_to_finish(self, search: TreeSearch) -> TreeSearch:
        """Column and lattice branching take turns and share the incumbent. Either tree is a full proof."""
        while not search.is_finished and search.repeats <= tuning.FEW_REPEATS + self._cells:
            self._step(search)
        if search.is_finished:
            return search
        from nrdp_ref.integer.lattice.search import LatticeSearch

        lattice = None
        while not search.is_finished:
            if lattice is None or lattice.is_outdated():
                lattice = LatticeSearch(self._problem, self._basis, self._incumbent, self._budget)
            if lattice.is_finished:
                return lattice
            self._step(lattice)
            for _ in range(1 + self._cells // tuning.CELLS_PER_TURN):
                if not search.is_finished:
                    self._step(search)
        return search

    def _step(self, search: TreeSearch) -> None:
        for _ in self._heuristics.due_work():
            self._report_progress()
        search.step()
        self._report_progress()

    def _stop_soon_if_settled(self, x: Vector | None) -> None:
        """The nodes that remain let a small problem finish, so that its optimum is known too."""
        if self._is_settled_by is not None and self._is_settled_by(x):
            self._is_settled_by = None
            self._heuristics.cancel()
            self._budget.allow_only(nodes_in(tuning.WORK_ONCE_SETTLED, self._problem))

    def _report_progress(self) -> None:
        if self._budget.progress is not None and monotonic() >= self._next_report:
            self._budget.progress(self._stage(), self._budget.pivots)
            self._next_report = monotonic() + _REPORT_SECONDS

    def _stage(self) -> str:
        parts = [f"branching, {self._budget.nodes:,} nodes"]
        if (relaxed := self._relaxed_optimum) is not None:
            best, bound, objective = self._incumbent.value, self._bound(), self._incumbent.objective
            parts += [] if best is None else [f"best {format_decimal(objective(best))}"]
            parts.append(f"bound {format_decimal(relaxed if bound is None else objective(bound))}")
        return ", ".join(parts)

    def _bound(self) -> Fraction | None:
        """What the tree proves, if that is better than the relaxation's bound."""
        if self._search is None or self._relaxed_optimum is None or (bound := self._search.bound) is None:
            return None
        bound = self._incumbent.rounded(bound)
        return bound if bound > self._incumbent.value_of(self._relaxed_optimum) else None

    def _limit_reached(
        self, limit: Literal["time", "pivot", "node"], search: TreeSearch | None
    ) -> LimitReached:
        """The bound is checked, as an answer is. Under an unbounded relaxation there is none."""
        problem, incumbent, budget = self._problem, self._incumbent, self._budget
        if (bound := self._relaxed_optimum) is None:
            return limit_reached(problem, limit, self._basis, budget.statistics, None, None, budget.nodes)
        if search is not None and (cutoff := self._bound()) is not None:
            for flaw in flaws(problem, search.tree(cutoff), cutoff):
                raise CertificateError(f"the solver's bound failed its check:\n{': '.join(flaw)}")
            bound = incumbent.objective(cutoff)
        return limit_reached(problem, limit, self._basis, budget.statistics, incumbent.x, bound, budget.nodes)
