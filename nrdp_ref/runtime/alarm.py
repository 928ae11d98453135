"""The second of the three steps that enforce the command's `--time-limit`.

1. At the limit, the work stops by itself when it next reads the clock.
2. Soon after, an alarm raises `Overtime` wherever Python is, and the command saves and prints what it has.
3. Native code cannot be interrupted by the alarm, so the supervisor finally kills the process.
"""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from math import inf
from time import monotonic
from typing import NoReturn

from nrdp_ref.runtime.clock import Overtime, seconds_until

ALARM_SECONDS = 0.5
"""The delay of the alarm after the time limit."""
EARLIEST_ALARM_SECONDS = 0.75
"""Even a limit of 0 leaves this long to read the model, so that there is a basis to save."""


@contextmanager
def alarm_at(moment: float | None) -> Iterator[None]:
    """Raise `Overtime` in the block at that moment, if the platform can. An outer alarm must be later."""
    is_main = threading.current_thread() is threading.main_thread()
    if moment is None or moment == inf or not (is_main and hasattr(signal, "setitimer")):
        yield
        return
    handler = signal.signal(signal.SIGALRM, _interrupt)
    started, (outer, _) = monotonic(), signal.setitimer(signal.ITIMER_REAL, seconds_until(moment))
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, outer and seconds_until(started + outer))
        signal.signal(signal.SIGALRM, handler)


def _interrupt(*_: object) -> NoReturn:
    raise Overtime
