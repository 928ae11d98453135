"""Runs HiGHS in its own thread, so that Ctrl-C is heard and the caller's own HiGHS keeps its settings."""

from __future__ import annotations

from collections.abc import Callable
from math import inf
from queue import Empty, SimpleQueue
from threading import Event, Thread, current_thread
from typing import Any, TypeVar, cast

from nrdp_ref.floating.highs import library
from nrdp_ref.floating.highs.library import call
from nrdp_ref.runtime.clock import PATIENCE_SECONDS, Clock, OutOfTime

_Answer = TypeVar("_Answer")

# On Windows, only a wait with a timeout lets Ctrl-C through.
_POLL_SECONDS = 0.1


class Runner:
    """One instance of HiGHS and its thread, which `close` ends. Any method may raise `LibraryFailure`."""

    def __init__(self, highspy: Any, highs: Any, clock: Clock) -> None:
        self._highs, self._clock = highs, clock
        self._tasks: SimpleQueue[Callable[[], object] | None] = SimpleQueue()
        self._outcomes: SimpleQueue[tuple[object, BaseException | None]] = SimpleQueue()
        self._stop, self._is_busy = Event(), False
        if call(library.is_large, highs):
            call(library.listen, highspy, highs, self._stop)
        self._owner, self._thread = current_thread(), Thread(target=self._serve)
        self._thread.start()

    def perform(self, task: Callable[[], _Answer]) -> _Answer:
        """Do the task in HiGHS's thread, and wait for it until the clock is overdue."""
        self._is_busy = True
        self._tasks.put(task)
        while True:
            try:
                answer, error = self._outcomes.get(timeout=_POLL_SECONDS)
            except Empty:
                if self._clock.is_overdue():
                    raise OutOfTime from None
                continue
            self._is_busy = False
            if error is not None:
                raise error
            return cast(_Answer, answer)

    def run(self) -> str:
        """Solve the model as it stands, and give its status. Call this only within a task."""
        if (remaining := self._clock.remaining()) < inf:
            # HiGHS counts its time limit over all runs.
            self._highs.setOptionValue("time_limit", self._highs.getRunTime() + remaining)
        self._highs.run()
        return library.status_of(self._highs)

    def close(self) -> None:
        self._stop.set()
        self._tasks.put(None)
        # HiGHS can go for many seconds without a look at the clock. It is then left to end by itself.
        patience = 0 if self._clock.is_overdue() else PATIENCE_SECONDS
        self._thread.join(patience if self._is_busy else None)

    def _serve(self) -> None:
        while (task := self._next_task()) is not None:
            try:
                self._outcomes.put((call(task), None))
            except BaseException as error:  # The waiting thread raises it.
                self._outcomes.put((None, error))
        library.release_thread(self._highs)

    def _next_task(self) -> Callable[[], object] | None:
        """If an interrupt has skipped `close`, the thread must still not keep the program from ending."""
        while True:
            try:
                return self._tasks.get(timeout=_POLL_SECONDS)
            except Empty:
                if not self._owner.is_alive():
                    return None
