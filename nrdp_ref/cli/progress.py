"""A progress line on a terminal, for runs that last over a second."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from threading import Event

_DELAY_SECONDS = 1.0
_REFRESH_SECONDS = 0.1


class Progress:
    """Pass it as `solve(progress=...)`. A call only stores its figures; another thread draws them."""

    def __init__(self) -> None:
        self.stage = "reading"
        self.pivots = 0
        self.started = time.monotonic()

    def __call__(self, stage: str, pivots: int) -> None:
        self.stage, self.pivots = stage, pivots

    def __str__(self) -> str:
        return f"{self.stage}: {self.pivots:,} pivots, {time.monotonic() - self.started:.0f} s"


@contextmanager
def shown_progress() -> Iterator[Progress | None]:
    """Show progress while the block runs, and erase it after. `None` unless standard error is a terminal."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield None
        return
    from threading import Event, Thread

    progress, finished = Progress(), Event()
    thread = Thread(target=_draw, args=(progress, finished), daemon=True)
    thread.start()
    try:
        yield progress
    finally:
        finished.set()
        thread.join()


def _draw(progress: Progress, finished: Event) -> None:
    if finished.wait(_DELAY_SECONDS):
        return
    try:
        from rich.console import Console
        from rich.live import Live
        from rich.spinner import Spinner
    except ImportError:
        return
    spinner = Spinner("line")
    with Live(
        spinner, console=Console(stderr=True), auto_refresh=False, transient=True, redirect_stdout=False
    ) as live:
        while not finished.is_set():
            spinner.update(text=str(progress))
            live.refresh()
            finished.wait(_REFRESH_SECONDS)
