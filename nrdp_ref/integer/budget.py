"""The time, pivots and nodes that one solve may spend, and has spent, over all its trees."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from functools import partial

from nrdp_ref.integer import tuning
from nrdp_ref.integer.heuristics.completion import Subsolver
from nrdp_ref.problem import Problem
from nrdp_ref.result import Basis, Pivot, Statistics
from nrdp_ref.runtime.clock import PATIENCE_SECONDS, Clock
from nrdp_ref.simplex.engines.choice import new_tableau
from nrdp_ref.simplex.form import Form
from nrdp_ref.simplex.run import Observer, OutOfPivots, Run


class OutOfNodes(Exception):
    pass


class Budget(Observer):
    def __init__(
        self,
        problem: Problem,
        root: Run,
        engine: str,
        node_limit: int | None,
        subsolver: Callable[..., Subsolver],
        *,
        allows_floats: bool,
    ) -> None:
        # The search reports its own progress, in place of each relaxation's.
        remaining = root.clock.remaining()
        self.clock = Clock(min(remaining, tuning.SEARCH_SHARE * remaining + PATIENCE_SECONDS))
        self.progress = root.clock.progress
        self.allows_floats = allows_floats
        self._subsolver = partial(subsolver, allows_floats=allows_floats)
        self.best_point = self._subsolver(self.clock)
        self.nodes = 0
        self.pivots = root.statistics.pivots
        self.guesses: list[str] = []
        self._problem, self._engine = problem, engine
        self._node_limit = node_limit
        self._runs = [root]

    def form_of(self, problem: Problem) -> Form:
        """The caller must not change it. The first run's is used again if it is of this problem."""
        first = self._runs[0].form
        return first if problem is self._problem and not first.originals else Form.of(problem)

    def new_run(self, form: Form) -> Run:
        engine = partial(new_tableau, self._engine, form, self.clock)
        run = Run(form, engine, self._runs[0].rule, self.clock, pivot_limit=None, trace=False, observer=self)
        self._runs.append(run)
        return run

    def restart(self, run: Run, basis: Basis) -> None:
        """As `start_from`, but with no line in the log."""
        run.tableau = new_tableau(self._engine, run.form, self.clock, basis)

    def before_pivot(self, run: Run, pivot: Pivot) -> None:
        if self.pivots == self._runs[0].pivot_limit:
            raise OutOfPivots
        self.pivots += 1

    def before_node(self) -> None:
        if not self.has_nodes_left:
            raise OutOfNodes
        self.clock.tick()
        self.nodes += 1

    @property
    def has_nodes_left(self) -> bool:
        return self.nodes != self._node_limit

    def allow_only(self, more_nodes: int) -> None:
        if self._node_limit is None or self.nodes + more_nodes < self._node_limit:
            self._node_limit = self.nodes + more_nodes

    def allow_a_last_subproblem(self) -> None:
        """Give it a part of the time that was held back from the search."""
        self.best_point = self._subsolver(Clock(self._runs[0].clock.remaining() / 3))

    def credit(self, guess: str) -> None:
        if guess not in self.guesses:
            self.guesses.append(guess)

    @property
    def statistics(self) -> Statistics:
        phases, *counts = zip(*(run.statistics for run in self._runs), strict=True)
        return Statistics(dict(sum(map(Counter, phases), Counter[str]())), *map(sum, counts))
