"""Runs a command in a child process, so that only the command itself can choose the exit code.

Native code that runs out of memory may call exit(1), raise SIGINT or abort. The child therefore reports its
exit code through a pipe, and any other way of ending is a failure. The parent also kills a child that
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
from typing import Literal, NoReturn

from nrdp_ref.errors import has_memory_cap
from nrdp_ref.runtime.clock import seconds_until

Loss = Literal["overrun", "interrupted"] | int
"""Why the child gave no report. A number is its exit code, or minus the signal that ended it."""

KILL_SECONDS = 0.9
"""How long after the time limit the child is killed."""

_CLEANUP_SECONDS = 0.2
_RELAY_SECONDS = 1.0


def continue_in_child(deadline: float, on_loss: Callable[[Loss], NoReturn]) -> Callable[[int], object]:
    """Fork. Only the child returns, with the function by which it reports its exit code."""
    if not hasattr(os, "fork"):
        if deadline < inf:
            from threading import Timer

            timer = Timer(seconds_until(deadline + KILL_SECONDS), on_loss, ["overrun"])
            timer.daemon = True
            timer.start()
        return lambda code: None
    if has_memory_cap():
        # Each of OpenBLAS's threads would reserve tens of megabytes.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    (from_child, to_parent), (from_parent, to_child) = _pipe(), _pipe()
    # Signals are blocked until each process has its handlers.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT, signal.SIGUSR1])
    try:
        if child := os.fork():
            interrupts = _relay_ctrl_c(child)
        else:
            _take_ctrl_c_from_the_parent()
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    if child:
        os.close(to_parent)
        on_loss(_await_child(child, from_child, deadline, interrupts))
    os.close(to_child)
    _end_with_the_parent(from_parent)
    return lambda code: os.write(to_parent, bytes([code]))


def _pipe() -> tuple[int, int]:
    """Both descriptors are above 2, so that neither replaces a standard stream that is closed."""
    import fcntl

    ends = os.pipe()
    reading, writing = (fcntl.fcntl(end, fcntl.F_DUPFD_CLOEXEC, 3) for end in ends)
    for end in ends:
        os.close(end)
    return reading, writing


def _relay_ctrl_c(child: int) -> list[int]:
    """Forward Ctrl-C to the child as SIGUSR1. The list records each one, unless SIGINT is ignored."""
    interrupts: list[int] = []
    is_ignored = signal.getsignal(signal.SIGINT) == signal.SIG_IGN

    def relay(number: int, _: object) -> None:
        if not is_ignored:
            interrupts.append(number)
        os.kill(child, signal.SIGUSR1)

    signal.signal(signal.SIGINT, relay)
    return interrupts


def _take_ctrl_c_from_the_parent() -> None:
    """Ctrl-C always reaches the parent. A SIGINT that it does not relay means that a library aborts."""
    on_ctrl_c, last_relay = signal.getsignal(signal.SIGINT), -inf

    def on_relay(*_: object) -> None:
        nonlocal last_relay
        last_relay = monotonic()
        if callable(on_ctrl_c):
            on_ctrl_c(signal.SIGINT, None)

    def on_sigint(*_: object) -> None:
        heard = monotonic()
        signal.signal(signal.SIGINT, lambda *_: None)
        try:
            while last_relay < heard - _RELAY_SECONDS:
                if monotonic() > heard + _RELAY_SECONDS:
                    signal.signal(signal.SIGINT, signal.SIG_DFL)
                # If both signals came together, Python runs `on_relay` in here only after a new signal.
                signal.raise_signal(signal.SIGINT)
                sleep(0.01)
        finally:
            signal.signal(signal.SIGINT, on_sigint)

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
            os._exit(1)
    else:
        # This may run in the middle of importing `threading`.
        from _thread import start_new_thread

        start_new_thread(lambda: os.read(from_parent, 1) or os._exit(1), ())


def _await_child(child: int, from_child: int, deadline: float, interrupts: list[int]) -> Loss:
    """Exit with the code that the child reports. Return only if it reports none."""
    code, has_ended, moment = None, False, deadline + KILL_SECONDS
    while not has_ended and select([from_child], [], [], seconds_until(moment))[0]:
        message = os.read(from_child, 1)
        has_ended = not message
        if message and code is None:
            # The child may still free a large model or wait for HiGHS, but only briefly past the limit.
            code, moment = message[0], min(moment, max(deadline, monotonic() + _CLEANUP_SECONDS))
    if not has_ended:
        os.kill(child, signal.SIGKILL)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if code is not None:
        os._exit(code)
    if not has_ended:
        return "overrun"
    return "interrupted" if interrupts and status == -signal.SIGINT else status
