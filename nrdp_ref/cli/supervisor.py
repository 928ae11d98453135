"""Runs a command in a child process, so that only the command itself can choose the exit code.

Native code that runs out of memory may call exit(1), raise SIGINT or abort. The child therefore reports its
exit code through a pipe, and any ending without that report is a failure. The parent also kills a child that
overruns its time limit.
"""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Callable
from math import inf
from select import select
from time import monotonic, sleep
from typing import NoReturn

from nrdp_ref.cli.output.terminal import Exit, complain
from nrdp_ref.errors import PLEASE_REPORT, has_memory_cap

KILL_SECONDS = 0.9
"""After the time limit."""

_TIDYING_SECONDS = 0.2
_RELAY_SECONDS = 1.0
_LONGEST_SECONDS = 1e8
_KILLED = "the time limit was reached in a step that cannot be interrupted, so the output may be incomplete"
_RESTORE_THE_LINE = "\r\x1b[2K\x1b[?25h"


def seconds_until(moment: float) -> float:
    return min(max(moment - monotonic(), 1e-6), _LONGEST_SECONDS)


def go_on_in_a_child(deadline: float) -> Callable[[int], object]:
    """Only the child returns. It gets the function with which to report its exit code."""
    if not hasattr(os, "fork"):
        _end_by_a_timer(deadline)
        return lambda code: None
    if has_memory_cap():
        # Each of OpenBLAS's threads would reserve tens of megabytes.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    (from_child, to_parent), (from_parent, to_child) = _pipe(), _pipe()
    # Signals wait until each process has its handlers.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT, signal.SIGUSR1])
    try:
        if child := os.fork():
            interrupts = _relay_ctrl_c(child)
        else:
            _hear_ctrl_c_from_the_parent()
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    if child:
        os.close(to_parent)
        _supervise(child, from_child, deadline, interrupts)
    os.close(to_child)
    _end_with_the_parent(from_parent)
    return lambda code: os.write(to_parent, bytes([code]))


def _end_by_a_timer(deadline: float) -> None:
    if deadline < inf:
        from threading import Timer

        timer = Timer(seconds_until(deadline + KILL_SECONDS), _end, [Exit.LIMIT, _KILLED])
        timer.daemon = True
        timer.start()


def _pipe() -> tuple[int, int]:
    """Neither end takes the place of a closed standard stream."""
    import fcntl

    ends = os.pipe()
    reading, writing = (fcntl.fcntl(end, fcntl.F_DUPFD_CLOEXEC, 3) for end in ends)
    for end in ends:
        os.close(end)
    return reading, writing


def _relay_ctrl_c(child: int) -> list[int]:
    """The list gains an entry for each Ctrl-C that is not to be ignored."""
    interrupts: list[int] = []
    is_ignored = signal.getsignal(signal.SIGINT) == signal.SIG_IGN

    def relay(number: int, _: object) -> None:
        if not is_ignored:
            interrupts.append(number)
        os.kill(child, signal.SIGUSR1)

    signal.signal(signal.SIGINT, relay)
    return interrupts


def _hear_ctrl_c_from_the_parent() -> None:
    """Ctrl-C reaches the parent or both. A SIGINT that only the child gets is a library's way to give up."""
    on_ctrl_c, last_relay = signal.getsignal(signal.SIGINT), -inf

    def on_relay(*_: object) -> None:
        nonlocal last_relay
        last_relay = monotonic()
        if callable(on_ctrl_c):
            on_ctrl_c(signal.SIGINT, None)

    def on_sigint(*_: object) -> None:
        heard = monotonic()
        while last_relay < heard - _RELAY_SECONDS:
            if monotonic() > heard + _RELAY_SECONDS:
                signal.signal(signal.SIGINT, signal.SIG_DFL)
                signal.raise_signal(signal.SIGINT)
            sleep(0.01)

    signal.signal(signal.SIGUSR1, on_relay)
    signal.signal(signal.SIGINT, on_sigint)


def _end_with_the_parent(from_parent: int) -> None:
    """The pipe closes when the parent ends, however that happens."""
    if sys.platform == "linux":
        import fcntl

        # SIGIO ends a process even in native code, and unlike a thread it takes no memory.
        signal.signal(signal.SIGIO, signal.SIG_DFL)
        fcntl.fcntl(from_parent, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(from_parent, fcntl.F_SETFL, os.O_ASYNC)
        if select([from_parent], [], [], 0)[0]:
            os._exit(Exit.LIMIT)
    else:
        # The import of `threading` may be the very step that has led here.
        from _thread import start_new_thread

        start_new_thread(lambda: os.read(from_parent, 1) or os._exit(Exit.LIMIT), ())


def _supervise(child: int, from_child: int, deadline: float, interrupts: list[int]) -> NoReturn:
    code, has_ended, moment = None, False, deadline + KILL_SECONDS
    while not has_ended and select([from_child], [], [], seconds_until(moment))[0]:
        message = os.read(from_child, 1)
        has_ended = not message
        if message and code is None:
            # Freeing a large model, or waiting for HiGHS to stop, gets only a moment past the limit.
            code, moment = message[0], min(moment, max(deadline, monotonic() + _TIDYING_SECONDS))
    if not has_ended:
        os.kill(child, signal.SIGKILL)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if code is not None:
        os._exit(code)
    if not has_ended:
        _end(Exit.LIMIT, _KILLED)
    if interrupts and status == -signal.SIGINT:
        _end(Exit.INTERRUPTED, "interrupted")
    _end(*_failure(status))


def _failure(status: int) -> tuple[int, str]:
    """The exit code and the message for a child that has ended with no report."""
    how = f"with exit code {status}" if status >= 0 else f"by signal {-status} ({signal.strsignal(-status)})"
    fact = f"the work was ended {how} before it had a result"
    if status == -signal.SIGXCPU:
        return Exit.LIMIT, f"error: {fact}; allow more processor time"
    if status == -signal.SIGKILL or has_memory_cap():
        return Exit.LIMIT, f"error: {fact}, probably out of memory; allow more, or try a smaller model"
    return Exit.FAULT, f"internal error: {fact}; unless a limit of the system caused that, {PLEASE_REPORT}"


def _end(code: int, message: str) -> NoReturn:
    try:
        # Standard error may be the very pipe that has stalled.
        if sys.stderr is not None and (os.name == "nt" or select([], [sys.stderr], [], 0)[1]):
            sys.stderr.write(_RESTORE_THE_LINE if sys.stderr.isatty() else "")
            complain(message)
    finally:
        os._exit(code)
