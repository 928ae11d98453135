"""Time limits and progress reports. Every stage that can run long calls `Clock.tick`."""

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
_LONGEST_TIMER_SECONDS = 1e8


class OutOfTime(Exception):
    """The work has read the clock, and the time limit has passed."""


class Overtime(BaseException):
    """Raised by the command's alarm, at any line. Like Ctrl-C, it is caught only to report results."""

    reached: Exception | None = None
    """What the interrupted work had to report, such as a `LimitReached` with its basis."""

    def __str__(self) -> str:
        return str(self.reached or "the time limit was reached")


class at_time_limit:
    """If time runs out in the block, `known()` replaces `OutOfTime`, or is attached to `Overtime`."""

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
    """Suppresses this kind of exception, and the alarm. `reached` is the one raised or attached."""

    def __init__(self, kind: type[_Stop]) -> None:
        self._kind = kind
        self.reached: _Stop | None = None

    def __enter__(self) -> until_stopped[_Stop]:
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> bool:
        known = error.reached if isinstance(error, Overtime) else error
        self.reached = known if isinstance(known, self._kind) else None
        return isinstance(error, (self._kind, Overtime))


def until_alarm() -> suppress:
    """The alarm ends the block, and the code after it reports what is known."""
    return suppress(Overtime)


class Clock:
    """One time limit and one progress report. Several solves may share them."""

    def __init__(self, time_limit: object = None, progress: Progress | None = None) -> None:
        self._deadline = inf if time_limit is None else monotonic() + to_seconds(time_limit)
        self.progress = progress

    def remaining(self) -> float:
        return max(0.0, self._deadline - monotonic())

    def is_overdue(self) -> bool:
        """Whether the grace period after the limit is over too, so that we stop waiting for other threads."""
        return monotonic() >= self._deadline + PATIENCE_SECONDS

    def tick(self) -> None:
        if monotonic() >= self._deadline:
            raise OutOfTime

    def report(self, stage: str, pivots: int = 0) -> None:
        if self.progress is not None:
            self.progress(stage, pivots)


def seconds_until(moment: float) -> float:
    """For a system timer, which 0 would switch off and infinity would overflow."""
    return min(max(moment - monotonic(), 1e-6), _LONGEST_TIMER_SECONDS)


def time_left(deadline: float | None) -> float | None:
    """The `time_limit` that ends at this reading of the monotonic clock."""
    return None if deadline is None else max(0.0, deadline - monotonic())


def to_seconds(limit: object) -> float:
    """A time limit, given as any kind of number or as its text. Infinity means none."""
    # InputError is a ValueError, and so is the error of converting an interval to one number.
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
