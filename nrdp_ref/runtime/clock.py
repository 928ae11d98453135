"""Time limits, progress and tolerances. Every stage that can run long ticks the clock."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from math import inf
from numbers import Real
from time import monotonic
from typing import Any, Generic, TypeVar

from nrdp_ref.errors import InputError
from nrdp_ref.rationals import quote, to_bound

Progress = Callable[[str, int], object]
_Stop = TypeVar("_Stop", bound=Exception)

PATIENCE_SECONDS = 0.2


class OutOfTime(Exception):
    pass


class Overtime(BaseException):
    """The command's alarm, which can interrupt any line. As with Ctrl-C, no work goes on after it."""

    reached: Exception | None = None
    """The `LimitReached` with what an interrupted solve had found."""

    def __str__(self) -> str:
        return " ".join(["the time limit was reached", *self.args])


class at_time_limit:
    """If time runs out in the block, what `known` then returns is raised, or carried out by the alarm."""

    def __init__(self, known: Callable[[], Exception]) -> None:
        self._known = known

    def __enter__(self) -> None:
        pass

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> None:
        if isinstance(error, OutOfTime):
            raise self._known() from None
        if isinstance(error, Overtime):
            error.reached = self._known()


class until_stopped(Generic[_Stop]):
    """Ends the block quietly at an exception of this kind, or at the alarm. `reached` has what was known."""

    def __init__(self, kind: type[_Stop]) -> None:
        self._kind = kind
        self.reached: _Stop | None = None

    def __enter__(self) -> until_stopped[_Stop]:
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> bool:
        known = error.reached if isinstance(error, Overtime) else error
        self.reached = known if isinstance(known, self._kind) else None
        return isinstance(error, (self._kind, Overtime))


class Clock:
    """One time limit and one progress report. Several solves may share them."""

    def __init__(self, time_limit: object = None, progress: Progress | None = None) -> None:
        self._deadline = inf if time_limit is None else monotonic() + to_seconds(time_limit)
        self.progress = progress

    def remaining(self) -> float:
        return max(0.0, self._deadline - monotonic())

    def is_overdue(self) -> bool:
        """Whether work that should have stopped by itself is not worth waiting for."""
        return monotonic() >= self._deadline + PATIENCE_SECONDS

    def tick(self) -> None:
        if monotonic() >= self._deadline:
            raise OutOfTime

    def report(self, stage: str, pivots: int = 0) -> None:
        if self.progress is not None:
            self.progress(stage, pivots)


def to_seconds(limit: object) -> float:
    """A time limit, given as any kind of number or as its text. Infinity means none."""
    # InputError is a ValueError, and so is what an interval raises when it is taken for one number.
    with suppress(ValueError):
        if (seconds := _comparable(limit)) >= 0:
            try:
                return float(seconds)
            except OverflowError:
                return inf
    raise InputError(f"time_limit must be a number of seconds, 0 or more, not {quote(limit)}")


def _comparable(limit: object) -> Any:
    if isinstance(limit, Real):
        return limit
    if isinstance(limit, str | Decimal):
        with suppress(ValueError):
            return float(limit)
    exact = to_bound(limit, "upper")
    return inf if exact is None else exact
