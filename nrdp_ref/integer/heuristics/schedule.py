"""Finds good points for branch and bound. HiGHS suggests their integer values, and failing that, a dive does.

The work is paced by the node count of the exact search and never by a clock, so runs are reproducible.
"""

from __future__ import annotations

import warnings
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, suppress
from fractions import Fraction
from math import isfinite
from typing import TYPE_CHECKING

from nrdp_ref.certificate import Vector
from nrdp_ref.integer import tuning
from nrdp_ref.integer.budget import Budget
from nrdp_ref.integer.heuristics.completion import NOISE, completion, rounded_integers, without_leaks
from nrdp_ref.integer.incumbent import Incumbent
from nrdp_ref.integer.tuning import nodes_in
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import ONE
from nrdp_ref.result import Basis
from nrdp_ref.runtime.clock import OutOfTime
from nrdp_ref.runtime.log import log
from nrdp_ref.simplex.form import Form

if TYPE_CHECKING:
    from nrdp_ref.floating.highs.mip import MipGuesser


_Work = Generator[bool, None, None]
"""It yields `True` where the exact search is due for a node, and `False` only to let progress be shown."""


class Heuristics:
    def __init__(
        self,
        problem: Problem,
        relaxed: Vector,
        basis: Basis,
        incumbent: Incumbent,
        budget: Budget,
        *,
        is_urgent: bool,
    ) -> None:
        """`is_urgent` says that a good point matters more to the caller than the proof does."""
        self._problem, self._relaxed, self._basis = problem, relaxed, basis
        self._incumbent, self._budget = incumbent, budget
        delay = nodes_in(tuning.WORK_BEFORE_HEURISTICS, problem)
        self._head_start = delay if is_urgent else max(delay, tuning.FEW_NODES)
        # Where the search starts with presolve and cuts, HiGHS works beside it from the first.
        self._delay = delay if tuning.is_small(problem) or not budget.allows_floats else 0
        self._guesser: MipGuesser | None = None
        self._is_cancelled = all(relaxed[j].denominator == 1 for j in problem.integers)
        self._was_misled = False
        """Whether HiGHS has suggested a point that is infeasible, or worse than it seemed."""
        self._work = self._all_work()

    def due_work(self) -> Iterator[None]:
        """Do what is due before the next node. It yields often, so that progress can be shown."""
        if self._budget.nodes >= self._delay and self._budget.has_nodes_left:
            while not self._is_cancelled and not next(self._work, True):
                yield
        if self._is_cancelled:
            self.close()

    def take_the_newest_point(self) -> None:
        """At the time limit, use what HiGHS has found while the search was not reading."""
        if not self._is_cancelled and self._guesser is not None and (x := self._guesser.newest_point):
            self._budget.allow_a_last_subproblem()
            with suppress(OutOfTime):
                self._try(x)

    def cancel(self) -> None:
        """Unlike `close`, this may be called while a point is being offered."""
        self._is_cancelled = True

    def close(self) -> None:
        self._work.close()

    def _all_work(self) -> _Work:
        has_asked = self._budget.allows_floats and (yield from self._ask_highs())
        if not has_asked or self._incumbent.x is None:
            from nrdp_ref.integer.heuristics.diving import dive

            for _ in dive(self._problem, self._basis, self._incumbent, self._budget):
                yield False

    def _ask_highs(self) -> Generator[bool, None, bool]:
        """Returns whether HiGHS could be used."""
        from nrdp_ref.floating.highs.mip import MipFailure, is_available
        from nrdp_ref.integer.heuristics.big_m import with_smaller_big_ms

        # Without highspy, the exact search has a warning of its own.
        if not is_available():
            return False
        try:
            if restriction := with_smaller_big_ms(self._problem, self._relaxed):
                yield from self._run_highs(restriction, tuning.USUAL_TOLERANCE)
            yield from self._run_highs(self._problem, tuning.USUAL_TOLERANCE)
            if self._was_misled:
                yield from self._run_highs(self._problem, tuning.STRICT_TOLERANCE)
        except MipFailure as failure:
            message = f"HiGHS's MIP solver {failure}, so integer points are found by slower methods"
            warnings.warn(message, RuntimeWarning, stacklevel=2)
            return False
        return True

    def _run_highs(self, problem: Problem, tolerance: float) -> _Work:
        from nrdp_ref.floating.highs.mip import MipGuesser

        budget, last = self._budget, None
        self._guesser = MipGuesser(Form.of(problem), problem.integers, tolerance, budget.clock)
        with closing(self._guesser) as guesser:
            yield False
            # The search goes on while the process starts, and a very small tree does not wait for it.
            start = budget.nodes + self._head_start
            while budget.nodes < start:
                yield True
            while not guesser.is_finished:
                advance = tuning.HIGHS_NODES_FOR_A_FIRST_POINT if self._incumbent.x is None else 0
                x = guesser.next_point(advance + tuning.HIGHS_NODES_PER_NODE * (budget.nodes - start))
                if x is not None and x != last:
                    self._try(last := x)
                yield x is None and not guesser.is_finished

    def _try(self, suggestion: Sequence[float]) -> None:
        problem, incumbent = self._problem, self._incumbent
        if len(suggestion) != len(problem.columns) or not all(map(isfinite, suggestion)):
            return
        x = tuple(map(Fraction, suggestion))
        promised = incumbent.value_at(x)
        if incumbent.value is not None and promised >= incumbent.value:
            return
        self._offer(rounded_integers(problem, x))
        if incumbent.value is None or incumbent.value - promised > NOISE * max(ONE, abs(promised)):
            self._was_misled = True
            if repaired := without_leaks(problem, x):
                self._offer(repaired)

    def _offer(self, integers: dict[int, Fraction]) -> None:
        point = completion(self._problem, integers, self._budget.best_point)
        if point is not None and self._incumbent.offer(point):
            self._budget.credit("highs-mip")
            log(f"highs-mip: a better point after {self._budget.nodes} nodes")
