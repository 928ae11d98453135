"""Reduces a problem while keeping one fault of a solver. The fault is proved again at each step."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from math import inf

from nrdp_ref.auditing.measuring.tolerance import Tolerance
from nrdp_ref.certificate import IntegerInfeasible
from nrdp_ref.claim import Claim
from nrdp_ref.errors import InputWarning
from nrdp_ref.modelling.edits import relaxation
from nrdp_ref.problem import Problem
from nrdp_ref.runtime.clock import Clock, OutOfTime
from nrdp_ref.testing.harness.judging import examine, may_be_beaten, with_truth
from nrdp_ref.testing.harness.trial import Cause, Fault, Trial
from nrdp_ref.testing.restating import Rounding
from nrdp_ref.testing.shrinking import tuning
from nrdp_ref.testing.shrinking.passes import shrink
from nrdp_ref.testing.shrinking.simplifying import complexity, size

Ask = Callable[[Problem, float], Claim | Fault]
"""Calls the solver on a problem, with a timeout in seconds."""


@dataclass(kw_only=True)
class Reducer:
    """`best` always has the fault, so an interrupt loses nothing."""

    best: Trial
    ask: Ask
    encoded: Callable[[Problem], Problem]
    rounded: Rounding
    tolerance: Tolerance
    timeout: float
    clock: Clock = field(default_factory=Clock)
    work_limit: float = inf
    """A limit on the total size of what the solver is given. Unlike a time limit, it is reproducible."""
    admits: Callable[[Problem], bool] = lambda problem: True
    needs_truth: bool = False
    """Whether a step counts only if its true answer is proved too."""
    reserve: float = 0
    """The seconds to leave on the clock for a last proof, if the best problem has none."""
    on_better: Callable[[Trial], object] = lambda trial: None
    calls: int = 0
    work: int = 0
    needs_integers: bool = False
    """Whether the fault disappears on the LP relaxation. If so, each step must keep that property."""
    _others: dict[tuple[str, Cause | None], Trial] = field(default_factory=dict)
    """The simplest problem that was met for each other kind of fault."""

    @property
    def other_faults(self) -> tuple[Trial, ...]:
        return tuple(other for other in self._others.values() if not self._is_the_same(other))

    def run(self) -> bool:
        """Whether it ended because no simpler neighbour has the fault, and not at a limit."""
        hangs = self.best.fault is not None and self.best.fault.kind == "hang"
        with suppress(OutOfTime):
            self.needs_integers = self._depends_on_integers(self.best, self.timeout)
            if not (
                hangs
                and self.timeout > tuning.SHORT_TIMEOUT_SECONDS
                and self._shrinks_under_a_short_timeout()
            ):
                shrink(self.best, self.keeps, encoded=self.encoded, rounded=self.rounded)
            return True
        return False

    def keeps(self, problem: Problem) -> Trial | None:
        """The trial of a problem that has the fault, which is then the best."""
        if trial := self._attempt(problem, self.timeout):
            self.best = trial
            self.on_better(trial)
        return trial

    def relax_the_other_faults(self) -> None:
        """Drop their integer columns where the fault stays, to show that it is a different one."""
        with suppress(OutOfTime):
            for other in self.other_faults:
                self._depends_on_integers(other, self.timeout)

    def _shrinks_under_a_short_timeout(self) -> bool:
        """Each step of a hang takes the full timeout, so use a short one and then confirm the result."""
        smallest, is_minimal = self.best, False

        def attempt(problem: Problem) -> Trial | None:
            nonlocal smallest
            if self.clock.remaining() < self.timeout + 3 * tuning.SHORT_TIMEOUT_SECONDS:
                raise OutOfTime
            trial = self._attempt(problem, tuning.SHORT_TIMEOUT_SECONDS)
            smallest = trial or smallest
            return trial

        with suppress(OutOfTime):
            shrink(self.best, attempt, encoded=self.encoded, rounded=self.rounded)
            is_minimal = True
        return (smallest is self.best or self.keeps(smallest.problem) is not None) and is_minimal

    def _attempt(self, problem: Problem, timeout: float) -> Trial | None:
        if not self.admits(problem):
            return None
        trial = self._trial(problem, self._answer(problem, timeout))
        if trial is None or trial.fault is None or (self.needs_truth and trial.truth is None):
            return None
        if not trial.has_the_fault_of(self.best):
            # Under a shortened timeout, a hang is not confirmed.
            if timeout == self.timeout or trial.fault.kind != "hang":
                self._note(trial)
            return None
        # Rounding can make a problem borderline. That is a valid step, but an unconvincing final example.
        if trial.is_borderline and not self.best.is_borderline and size(problem) <= tuning.FINAL_SIZE:
            return None
        return None if self.needs_integers and not self._depends_on_integers(trial, timeout) else trial

    def _answer(self, problem: Problem, timeout: float) -> Claim | Fault:
        self.work += tuning.WORK_OF_A_CALL + size(problem) + problem.nonzeros
        if self.work > self.work_limit or (self.best.truth is None and self.clock.remaining() < self.reserve):
            raise OutOfTime
        answer = ask_within(self.ask, problem, timeout, self.clock)
        self.calls += 1
        return answer

    def _trial(self, problem: Problem, answer: Claim | Fault) -> Trial | None:
        """`None` if the answer cannot have the fault, or if the limits of a step leave no verdict."""
        # A small problem is judged in full, since that is cheap and may show another fault.
        is_small = size(problem) <= tuning.CHEAP_SIZE
        if not (is_small or isinstance(answer, Fault) or self.best.could_recur(answer)):
            return None
        clock = Clock(min(self.clock.remaining(), tuning.STEP_PROOF_SECONDS))
        witness, nodes = self._witness(problem), self._node_limit()
        with warnings.catch_warnings():
            # An edit may cut the witness off.
            warnings.simplefilter("ignore", InputWarning)
            if (
                self._is_a_missed_optimum
                and not is_small
                and not may_be_beaten(problem, answer, witness, clock)
            ):
                return None
            try:
                trial = examine(
                    problem,
                    answer,
                    self.tolerance,
                    witness=witness,
                    time_limit=clock.remaining(),
                    node_limit=nodes if is_small or self._needs_a_tree() else 0,
                )
            except OutOfTime:
                # An edit can make a problem far harder to solve exactly. Other edits will do.
                self.clock.tick()
                return None
            if trial.fault is None or not (is_small or trial.resembles(self.best)):
                return trial
            return with_truth(trial, witness=witness, time_limit=clock.remaining(), node_limit=nodes)

    def _witness(self, problem: Problem) -> dict[str, Fraction] | None:
        """The last feasible point, on the columns that are left."""
        if not problem.integers or (point := self.best.point) is None:
            return None
        values = zip((column.name for column in self.best.problem.columns), point, strict=True)
        names = {column.name for column in problem.columns}
        return {name: value for name, value in values if name in names}

    @property
    def _is_a_missed_optimum(self) -> bool:
        return self.best.fault is not None and self.best.fault.cause == "a missed optimum"

    def _needs_a_tree(self) -> bool:
        """Whether proving the fault needs branch and bound, and not just the solver's point or a witness."""
        fault = self.best.fault
        if fault is None or self._is_a_missed_optimum:
            return False
        return self.best.point is None if fault.is_about_status else fault.symptom.endswith("gap")

    def _node_limit(self) -> int:
        """Infeasibility can only be proved by a tree, so such a step also gets twice the last one's nodes."""
        truth = self.best.truth
        return tuning.NODES_OF_A_STEP + (2 * len(truth.tree) if isinstance(truth, IntegerInfeasible) else 0)

    def _depends_on_integers(self, trial: Trial, timeout: float) -> bool:
        if not trial.problem.integers:
            return False
        relaxed = relaxation(trial.problem)
        other = self._trial(relaxed, self._answer(relaxed, timeout))
        if other is None or str(other.fault) != str(trial.fault):
            return True
        self._note(other)
        return False

    def _note(self, trial: Trial) -> None:
        """Remember another fault, unless it is borderline, or a wrong answer whose true status is unknown."""
        if trial.fault and not trial.is_borderline and (trial.status or trial.fault.kind != "wrong"):
            known = self._others.setdefault(kind := (str(trial.fault), trial.fault.cause), trial)
            self._others[kind] = min(known, trial, key=lambda each: complexity(each.problem))

    def _is_the_same(self, other: Trial) -> bool:
        if self.needs_integers and not other.problem.integers:
            return False
        # A leak is one fault, whatever its symptom.
        is_leak = all(each.fault and each.fault.cause == "a big-M leak" for each in (other, self.best))
        return is_leak or other.has_the_fault_of(self.best)


def ask_within(ask: Ask, problem: Problem, timeout: float, clock: Clock) -> Claim | Fault:
    """Raises `OutOfTime` if the time limit comes before the timeout, since that is not a hang."""
    clock.tick()
    allowed = min(timeout, clock.remaining())
    answer = ask(problem, allowed)
    if allowed < timeout and isinstance(answer, Fault) and answer.kind == "hang":
        raise OutOfTime
    return answer
