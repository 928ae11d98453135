"""The time limit and the progress report. Every stage that can run long ticks the clock."""

from __future__ import annotations

from collections.abc import Callable
from math import inf
from time import monotonic

Progress = Callable[[str, int], object]


class OutOfTime(Exception):
    pass


class Clock:
    def __init__(self, seconds: float | None = None, progress: Progress | None = None) -> None:
        self._deadline = inf if seconds is None else monotonic() + seconds
        self._progress = progress

    def remaining(self) -> float:
        return self._deadline - monotonic()

    def tick(self) -> None:
        if monotonic() >= self._deadline:
            raise OutOfTime

    def report(self, stage: str, pivots: int = 0) -> None:
        if self._progress is not None:
            self._progress(stage, pivots)
