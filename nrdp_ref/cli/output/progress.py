"""A progress line on a terminal, for runs that last over a second."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from nrdp_ref.cli.output.terminal import complain
from nrdp_ref.runtime.log import LOGGER

if TYPE_CHECKING:
    from threading import Event

_DELAY_SECONDS = 1.0
_REFRESH_SECONDS = 0.1
_LOG_SECONDS = 10.0


class SolveStatus:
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
def shown_progress() -> Iterator[SolveStatus | None]:
    """Show the progress of a solve while the block runs. `None` unless standard error is a terminal."""
    if not _on_terminal():
        yield None
        return
    status = SolveStatus()
    with shown_status(status.__str__, delay=_DELAY_SECONDS):
        yield status


@contextmanager
def shown_status(describe: Callable[[], str], *, delay: float = 0.0) -> Iterator[None]:
    """On a terminal, a line that is redrawn and finally erased. Elsewhere, it is printed periodically."""
    from threading import Event, Thread

    finished = Event()

    def show() -> None:
        if not finished.wait(delay):
            (_draw if _on_terminal() else _log)(describe, finished)

    thread = Thread(target=show, daemon=True)
    thread.start()
    try:
        yield
    finally:
        finished.set()
        thread.join()


def _on_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


def _log(describe: Callable[[], str], finished: Event) -> None:
    while not finished.wait(_LOG_SECONDS):
        complain(describe())


def _draw(describe: Callable[[], str], finished: Event) -> None:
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
            spinner.update(text=describe())
            live.refresh()
            finished.wait(_REFRESH_SECONDS)


@contextmanager
def shown_log() -> Iterator[None]:
    """Print the package's log while the block runs. It takes the place of the progress line."""
    import logging

    logger, handler = logging.getLogger(LOGGER), logging.StreamHandler()
    handler.setFormatter(logging.Formatter("nrdp: %(message)s"))
    level = logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        logger.setLevel(level)
        logger.removeHandler(handler)
