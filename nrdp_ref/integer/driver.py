"""From the answer for the relaxation to the answer for the integer program."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing
from fractions import Fraction
from time import monotonic
from typing import Literal

from nrdp_ref.certificate import Certificate, IntegerInfeasible, IntegerOptimal, Optimal, Unbounded, Vector
from nrdp_ref.errors import CertificateError
from nrdp_ref.integer.effort import Effort, OutOfNodes, nodes_in
from nrdp_ref.integer.guided import GuidedSearch
from nrdp_ref.integer.heuristics import Heuristics
from nrdp_ref.integer.incumbent import Incumbent
from nrdp_ref.integer.search import Search
from nrdp_ref.integer.stopping import limit_reached
from nrdp_ref.limits import OutOfTime, at_time_limit
from nrdp_ref.problem import Problem, without_costs
from nrdp_ref.rationals import format_decimal
from nrdp_ref.result import Basis, LimitReached
from nrdp_ref.simplex.run import OutOfPivots
from nrdp_ref.tree_checker import flaws

Settles = Callable[[Vector | None], bool]
"""Whether the caller's question is answered once this is the best point, or while there is none."""

# A small tableau is pivoted exactly for this many nodes, which takes as long as loading HiGHS.
_SMALL_TABLEAU, _EXACT_NODES = 1_000, 300
# The search on thin directions joins after this many repeated splits, and one more for each cell of the
# tableau. Its exact nodes then get about as much time as the others.
_FEW_REPEATS, _CELLS_A_NODE = 20, 500
_WORK_ONCE_SETTLED = 1_000_000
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
    effort: Effort,
    point: Vector | None,
    is_settled_by: Settles | None,
) -> Certificate:
    """`point`, if given, is a feasible integer point."""
    if isinstance(relaxed, Optimal):
        return _Driver(problem, relaxed, basis, effort, is_settled_by).run(point)
    # With rational data, one whole point makes the problem as unbounded as its relaxation.
    found = _Driver(without_costs(problem), relaxed, basis, effort, is_settled_by).run(point)
    return Unbounded(found.x, relaxed.ray) if isinstance(found, IntegerOptimal) else found


class _Driver:
    def __init__(
        self,
        problem: Problem,
        relaxed: Optimal | Unbounded,
        basis: Basis,
        effort: Effort,
        is_settled_by: Settles | None,
    ) -> None:
        self._problem, self._basis, self._effort = problem, basis, effort
        self._relaxed_optimum = relaxed.objective if isinstance(relaxed, Optimal) else None
        self._is_settled_by = is_settled_by
        self._incumbent = Incumbent(problem, self._stop_soon_if_settled)
        is_urgent = is_settled_by is not None
        self._heuristics = Heuristics(problem, relaxed.x, basis, self._incumbent, effort, is_urgent=is_urgent)
        self._cells = len(problem.rows) * len(problem.columns)
        self._search: GuidedSearch | None = None
        self._next_report = 0.0

    def run(self, point: Vector | None) -> IntegerOptimal | IntegerInfeasible:
        # The alarm may leave the tree half updated, so only the relaxation's bound stands then.
        with at_time_limit(lambda: self._limit_reached("time", None)):
            return self._proved(point)

    def _proved(self, point: Vector | None) -> IntegerOptimal | IntegerInfeasible:
        incumbent, effort = self._incumbent, self._effort
        if point is not None:
            incumbent.offer(point)
        else:
            self._stop_soon_if_settled(None)
        floats_from = _EXACT_NODES if self._cells <= _SMALL_TABLEAU else 0
        try:
            self._search = GuidedSearch(
                self._problem, self._basis, incumbent, effort, floats_from if effort.allows_floats else None
            )
            with closing(self._search), closing(self._heuristics):
                finished = self._first_to_finish(self._search)
        except (OutOfTime, OutOfPivots, OutOfNodes) as stop:
            if isinstance(stop, OutOfTime):
                self._heuristics.take_the_newest_point()
            raise self._limit_reached(_LIMITS[type(stop)], self._search) from None
        tree = incumbent.tree(finished.root, incumbent.value)
        if incumbent.x is None or incumbent.value is None:
            return IntegerInfeasible(tree)
        return IntegerOptimal(incumbent.x, tree, incumbent.objective(incumbent.value))

    def _first_to_finish(self, search: Search) -> Search:
        """Either search alone would do where it ends. They take turns, and share the incumbent."""
        while not search.is_finished and search.repeats <= _FEW_REPEATS + self._cells:
            self._step(search)
        if search.is_finished:
            return search
        from nrdp_ref.integer.thin_directions import ThinSearch

        thin = None
        while not search.is_finished:
            if thin is None or thin.is_outdated():
                thin = ThinSearch(self._problem, self._basis, self._incumbent, self._effort)
            if thin.is_finished:
                return thin
            self._step(thin)
            for _ in range(1 + self._cells // _CELLS_A_NODE):
                if not search.is_finished:
                    self._step(search)
        return search

    def _step(self, search: Search) -> None:
        for _ in self._heuristics.due_work():
            self._report_progress()
        search.step()
        self._report_progress()

    def _stop_soon_if_settled(self, x: Vector | None) -> None:
        """The nodes that remain let a small problem finish, so that its optimum is known too."""
        if self._is_settled_by is not None and self._is_settled_by(x):
            self._is_settled_by = None
            self._heuristics.cancel()
            self._effort.allow_only(nodes_in(_WORK_ONCE_SETTLED, self._problem))

    def _report_progress(self) -> None:
        if self._effort.progress is not None and monotonic() >= self._next_report:
            self._effort.progress(self._stage(), self._effort.pivots)
            self._next_report = monotonic() + _REPORT_SECONDS

    def _stage(self) -> str:
        parts = [f"branching, {self._effort.nodes:,} nodes"]
        for name, value in (("best", self._incumbent.value), ("bound", self._bound())):
            if value is not None and self._relaxed_optimum is not None:
                parts.append(f"{name} {format_decimal(self._incumbent.objective(value))}")
        return ", ".join(parts)

    def _bound(self) -> Fraction | None:
        open_bound = None if self._search is None else self._search.bound
        bounds = [self._incumbent.value, None if open_bound is None else self._incumbent.rounded(open_bound)]
        return min((bound for bound in bounds if bound is not None), default=None)

    def _limit_reached(self, limit: Literal["time", "pivot", "node"], search: Search | None) -> LimitReached:
        """The bound is checked, as an answer is. Under an unbounded relaxation there is none."""
        problem, incumbent, effort = self._problem, self._incumbent, self._effort
        if (bound := self._relaxed_optimum) is None:
            return limit_reached(problem, limit, self._basis, effort.statistics, None, None, effort.nodes)
        if search is not None and (cutoff := self._bound()) is not None:
            for flaw in flaws(problem, incumbent.tree(search.root, cutoff), cutoff):
                raise CertificateError(f"the solver's bound failed its check:\n{': '.join(flaw)}")
            bound = incumbent.objective(cutoff)
        return limit_reached(problem, limit, self._basis, effort.statistics, incumbent.x, bound, effort.nodes)
