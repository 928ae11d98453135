"""Shares time, processes and known points among the pairs of a folder. One failure loses no other result."""

from __future__ import annotations

import time
import traceback
import warnings
from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from fractions import Fraction
from math import ceil
from pathlib import Path
from typing import NamedTuple

from nrdp_ref.auditing.folders.pair_audit import AuditOptions, PairResult, audit_pair
from nrdp_ref.auditing.folders.pairing import Pair
from nrdp_ref.claim import Claim
from nrdp_ref.errors import InputError, InputWarning
from nrdp_ref.runtime.alarm import alarm_at
from nrdp_ref.runtime.clock import time_left, until_alarm
from nrdp_ref.runtime.processes import SupervisedWorker, WorkerDied

# A pair that overruns its share of the time is interrupted, early enough to leave time for the report.
_OVERRUN_SECONDS = 0.35
_UNSETTLED = ("time-limit", "refused")
_KILLED = PairResult("fault", "the process that audited this pair was killed, perhaps for lack of memory")


class _Task(NamedTuple):
    pair: Pair
    options: AuditOptions
    witnesses: Sequence[Claim] = ()
    node_limit: int | None = None


_Worker = SupervisedWorker[_Task, PairResult]


class FolderAudit:
    """`results` fills as the pairs finish, so that an interrupt loses none of them."""

    def __init__(self, pairs: Sequence[Pair], options: AuditOptions, jobs: int) -> None:
        self._pairs, self._options, self._jobs = pairs, options, jobs
        self.results: dict[Pair, PairResult] = {}

    def run(self) -> None:
        with ExitStack() as stack:
            workers = [stack.enter_context(closing(_Worker(_attempt))) for _ in range(self._jobs)]
            for tasks in self._rounds():
                for pair, new in (
                    self._in_parallel(tasks, workers) if self._jobs > 1 else self._in_turn(tasks)
                ):
                    old = self.results.get(pair)
                    if old is None or old.result in _UNSETTLED or new.result != "time-limit":
                        self.results[pair] = new

    def mark_the_rest_interrupted(self) -> None:
        """Give a result to each pair that the time limit has left without one."""
        for pair in self._pairs:
            if pair not in self.results:
                self.results[pair] = PairResult.interrupted(self._options)

    def _rounds(self) -> Iterator[list[_Task]]:
        """Each round is planned from the results of those before it."""
        results, solutions = self.results, Counter(pair.model for pair in self._pairs)
        # Where a model has several solutions, they are first audited without branching, to collect points.
        yield [
            _Task(pair, self._options, node_limit=0 if solutions[pair.model] > 1 else None)
            for pair in self._pairs
        ]
        rivals = [pair for pair in self._pairs if solutions[pair.model] > 1]
        yield self._with_witnesses([pair for pair in rivals if _may_gain_from_branching(results[pair])])
        # A pair with no verdict runs again if it can now have more time than before.
        stopped = [pair for pair in results if results[pair].result == "time-limit"]
        yield self._with_witnesses(
            [pair for pair in stopped if (self._share(len(stopped)) or 0) > results[pair].seconds]
        )

    def _with_witnesses(self, pairs: list[Pair]) -> list[_Task]:
        points: defaultdict[Path, dict[Fraction, Claim]] = defaultdict(dict)
        for pair, result in self.results.items():
            if result.best is not None and not result.is_of_a_linear_program:
                points[pair.model][result.best.objective] = result.best
        # The sense of the objective is not known here, so both extremes are passed on.
        ends = {model: [by_value[end(by_value)] for end in (min, max)] for model, by_value in points.items()}
        return [_Task(pair, self._options, ends.get(pair.model, ())) for pair in pairs]

    def _share(self, pairs_left: int) -> float | None:
        """The seconds for the next pair."""
        left = time_left(self._options.deadline)
        return None if left is None else left / ceil(pairs_left / self._jobs)

    def _timed(self, task: _Task, pairs_left: int) -> _Task:
        if (deadline := task.options.deadline) is not None:
            deadline = min(time.monotonic() + (self._share(pairs_left) or 0), deadline)
        return task._replace(options=task.options._replace(deadline=deadline))

    def _in_turn(self, tasks: list[_Task]) -> Iterator[tuple[Pair, PairResult]]:
        for k, task in enumerate(tasks):
            yield task.pair, _attempt(self._timed(task, len(tasks) - k))

    def _in_parallel(self, tasks: list[_Task], idle: list[_Worker]) -> Iterator[tuple[Pair, PairResult]]:
        waiting, busy = deque(tasks), dict[_Worker, Pair]()
        while waiting or busy:
            while waiting and idle:
                task, worker = waiting.popleft(), idle.pop()
                worker.send(self._timed(task, len(waiting) + 1))
                busy[worker] = task.pair
            idle.append(worker := SupervisedWorker.first_ready(busy))
            try:
                result = worker.receive()
            except WorkerDied:
                result = _KILLED
            yield busy.pop(worker), result


def _may_gain_from_branching(result: PairResult) -> bool:
    return result.result != "fault" and not result.is_of_a_linear_program


def _attempt(task: _Task) -> PairResult:
    started = time.monotonic()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        try:
            result = _audit_until_alarm(task)
        except InputError as error:
            result = PairResult("refused", str(error))
        except Exception as error:  # It is shown in full, and sets the exit code.
            result = PairResult("fault", f"internal error: {error!r}", traceback.format_exc())
    messages = tuple(str(warning.message) for warning in caught)
    return result._replace(warnings=messages, seconds=time.monotonic() - started)


def _audit_until_alarm(task: _Task) -> PairResult:
    (model, solution), options, witnesses, node_limit = task
    with until_alarm(), alarm_at(options.deadline and options.deadline + _OVERRUN_SECONDS):
        return audit_pair(str(model), str(solution), options, lambda _: witnesses, node_limit=node_limit)
    return PairResult.interrupted(options)
