"""A fuzzing run: many trials, and a shrunk problem for the first failure of each kind that is not known."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack, closing
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from nrdp_ref.auditing.measuring.tolerance import Tolerance
from nrdp_ref.certificate import Status
from nrdp_ref.problem import Problem
from nrdp_ref.runtime.clock import Clock
from nrdp_ref.runtime.processes import new_pool
from nrdp_ref.testing.campaign.findings import SavedFinding, Signature
from nrdp_ref.testing.generators.recipe import Recipe
from nrdp_ref.testing.generators.sequence import Example
from nrdp_ref.testing.harness.judging import judge
from nrdp_ref.testing.harness.trial import Fault, FaultKind, Trial, is_short
from nrdp_ref.testing.harness.worker import Solver, Worker
from nrdp_ref.testing.restating import ObjectiveChange, has_plain_numbers, renumbered
from nrdp_ref.testing.shrinking import tuning
from nrdp_ref.testing.shrinking.reducer import Reducer

_UNLIMITED = 10**9


class Cell(NamedTuple):
    """A key of the tally."""

    kind: str
    status: Status
    fault: FaultKind | None


@dataclass
class Counterexample:
    """The smallest failure of one kind so far, the example that it came from, and where it recurred."""

    trial: Trial
    signature: Signature
    example: int
    counts: Counter[str] = field(default_factory=Counter)
    """By kind of problem."""
    reproducer: Sequence[str] = ()


@dataclass
class Known:
    """A kind of failure that does not fail the run."""

    findings: Sequence[SavedFinding]
    count: int = 0
    is_gone: bool = False
    """Whether it did not occur in this run, and the solver is now right on its saved models."""


class Replay(NamedTuple):
    path: Path
    trial: Trial
    is_known: bool

    @property
    def fails(self) -> bool:
        return self.trial.fault is not None and not self.is_known


@dataclass
class Campaign:
    solver: Solver
    tolerance: Tolerance
    timeout: float
    recipe: Recipe = field(default_factory=Recipe)
    known: Mapping[Signature, Known] = field(default_factory=dict)
    on_counterexample: Callable[[Counterexample], None] = lambda counterexample: None
    """Called once for each counterexample, when its shrinking has ended or was interrupted."""
    tally: Counter[Cell] = field(default_factory=Counter)
    counterexamples: list[Counterexample] = field(default_factory=list)
    replays: list[Replay] = field(default_factory=list)
    shrinking: bool = False

    @property
    def has_failed(self) -> bool:
        return bool(self.counterexamples) or any(replay.fails for replay in self.replays)

    def run(self, examples: Iterable[Example], *, jobs: int = 1, keep_going: bool = False) -> None:
        """A new hang or hard crash ends the run unless `keep_going`, as each costs a timeout or restart."""
        with ExitStack() as stack:
            workers = [stack.enter_context(closing(Worker(self.solver))) for _ in range(jobs)]
            judges = stack.enter_context(new_pool(jobs)) if jobs > 1 else None
            for example, trial, worker in self._trials(examples, workers, judges):
                is_new = self._record(example, trial, worker)
                if is_new and trial.fault and trial.fault.is_fatal and not keep_going:
                    return
            # A run can miss a fault by chance, so only its saved models can show that it is gone.
            for known in self.known.values():
                if not known.count:
                    trials = [self._replayed(finding, workers[0]).trial for finding in known.findings]
                    known.is_gone = all(trial.fault is None for trial in trials)

    def replay(self, findings: Iterable[SavedFinding]) -> None:
        with closing(Worker(self.solver)) as worker:
            for finding in findings:
                replay = self._replayed(finding, worker)
                self._count("saved", replay.trial)
                if known := self._known(_signature(replay.trial, finding)):
                    known.count += 1
        passed = {replay.path.resolve() for replay in self.replays if replay.trial.fault is None}
        for known in self.known.values():
            known.is_gone = not known.count and all(each.path.resolve() in passed for each in known.findings)

    def _replayed(self, finding: SavedFinding, worker: Worker) -> Replay:
        problem = worker.solver.encoded(finding.problem)
        trial = judge(problem, worker.ask(problem, self.timeout), self.tolerance)
        trial = trial._replace(change=ObjectiveChange.between(finding.problem, problem))
        self.replays.append(Replay(finding.path, trial, self._known(_signature(trial, finding)) is not None))
        return self.replays[-1]

    def _trials(
        self, examples: Iterable[Example], workers: list[Worker], judges: Executor | None
    ) -> Iterator[tuple[Example, Trial, Worker]]:
        """Each example with its trial and an idle worker. The order does not depend on `workers`."""
        waiting = deque[tuple[Example, Callable[[], Trial]]]()
        worker = workers[0]
        for example, worker in self._in_turn(examples, workers):
            answer = worker.result()
            verdict = partial(judge, example.problem, answer, self.tolerance)
            waiting.append((example, judges.submit(verdict).result if judges else verdict))
            # A fault may end the run, so nothing more is begun until it is recorded.
            while len(waiting) > (0 if judges is None or isinstance(answer, Fault) else 4 * len(workers)):
                oldest, trial = waiting.popleft()
                yield oldest, trial(), worker
        yield from ((example, trial(), worker) for example, trial in waiting)

    def _in_turn(
        self, examples: Iterable[Example], workers: list[Worker]
    ) -> Iterator[tuple[Example, Worker]]:
        idle, busy = workers.copy(), deque[tuple[Example, Worker]]()
        for example in examples:
            problem = _encoded(workers[0].solver, example.problem)
            if not idle:
                yield busy[0]
                idle.append(busy.popleft()[1])
            busy.append((example._replace(problem=problem), idle.pop()))
            busy[-1][1].submit(problem, self.timeout)
        yield from busy

    def _count(self, kind: str, trial: Trial) -> None:
        assert trial.status is not None, "each example is solved to the end"
        self.tally[Cell(kind, trial.status, trial.fault.kind if trial.fault else None)] += 1

    def _known(self, signature: Signature) -> Known | None:
        covering = (known for kind, known in self.known.items() if kind.covers(signature))
        return self.known.get(signature) or next(covering, None)

    def _record(self, example: Example, trial: Trial, worker: Worker) -> bool:
        """Whether this is a failure that is not known."""
        self._count(example.kind, trial)
        if trial.fault is None:
            return False
        signature = Signature.of(trial, example.is_numerical and not has_plain_numbers(trial.problem))
        if known := self._known(signature):
            known.count += 1
        elif found := next((c for c in self.counterexamples if c.signature.covers(signature)), None):
            found.counts[example.kind] += 1
        else:
            self.counterexamples.append(
                Counterexample(trial, signature, example.number, Counter([example.kind]))
            )
            self._shrink(self.counterexamples[-1], worker)
        return known is None

    def _shrink(self, counterexample: Counterexample, worker: Worker) -> None:
        # Encoding may split a ranged row in two, so an encoded problem can exceed the size limit.
        recipe = replace(self.recipe, max_rows=_UNLIMITED, max_columns=_UNLIMITED)
        reducer = Reducer(
            best=counterexample.trial,
            ask=worker.ask,
            encoded=partial(_encoded, worker.solver),
            rounded=self.solver.rounded,
            tolerance=self.tolerance,
            timeout=self.timeout,
            clock=Clock(tuning.FUZZ_SECONDS),
            work_limit=tuning.FUZZ_WORK,
            admits=recipe.admits,
            needs_truth=True,
        )
        self.shrinking = True
        try:
            reducer.run()
        finally:
            self.shrinking = False
            counterexample.trial = reducer.best
            if has_plain_numbers(reducer.best.problem):
                counterexample.signature = counterexample.signature._replace(is_numerical=False)
            if is_short(reducer.best.problem):
                counterexample.reproducer = worker.solver.reproducer(reducer.best.problem)
            self.on_counterexample(counterexample)


def _encoded(solver: Solver, problem: Problem) -> Problem:
    return renumbered(solver.encoded(problem))


def _signature(trial: Trial, finding: SavedFinding) -> Signature:
    return Signature.of(trial, finding.signature is not None and finding.signature.is_numerical)
