"""Turns each way in which a command can fail into a message and an exit code."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, NoReturn

from nrdp_ref import __version__
from nrdp_ref.cli.output.terminal import Exit, complain
from nrdp_ref.errors import PLEASE_REPORT, CertificateError, InputError, has_memory_cap, is_out_of_memory
from nrdp_ref.result import LimitReached
from nrdp_ref.runtime.clock import Overtime

if TYPE_CHECKING:
    from nrdp_ref.runtime.supervisor import Loss

_OVERRUN = "the time limit was reached in a step that cannot be interrupted, so the output may be incomplete"
_CLEAR_LINE_AND_SHOW_CURSOR = "\r\x1b[2K\x1b[?25h"


def reporting_errors(work: Callable[[], int]) -> int:
    try:
        code = work()
        if sys.stdout is not None:
            sys.stdout.flush()
        return code
    except KeyboardInterrupt:
        complain("interrupted")
        return Exit.INTERRUPTED
    except BrokenPipeError:
        _discard_output()
        return Exit.CLOSED_PIPE
    except (Overtime, LimitReached) as error:
        complain(str(error))
        return Exit.LIMIT
    except Exception as error:
        if is_out_of_memory(error) or not _is_bad_input(error):
            return _report_failure(error)
        complain(f"error: {error}")
        if isinstance(error, OSError):
            _discard_output()
        return Exit.BAD_INPUT


def _is_bad_input(error: Exception) -> bool:
    """A missing package counts, but a broken one does not. Only the error of a broken one has a path."""
    is_missing = isinstance(error, ImportError) and error.name is not None and error.path is None
    return is_missing or isinstance(error, InputError | OSError)


def _report_failure(error: BaseException) -> int:
    """For a lack of memory, or a bug of ours."""
    if not is_out_of_memory(error):
        with suppress(MemoryError):
            return _report_fault(error)
    error.__traceback__ = None  # Its frames hold memory that the message needs.
    with suppress(MemoryError):
        complain("error: out of memory, threads or processes; allow more, or try a smaller model")
    return Exit.LIMIT


def _report_fault(error: BaseException) -> int:
    is_rejection = isinstance(error, CertificateError)
    if not is_rejection:
        # Importing `traceback` could fail for the same reason as the command did.
        sys.__excepthook__(type(error), error, error.__traceback__)
    advice = "" if is_rejection else f"; {PLEASE_REPORT}"
    complain(f"internal error: {error}{advice} and the version, {__version__}")
    return Exit.FAULT


def _discard_output() -> None:
    """Python flushes standard output once more at exit, and would report the same failure again."""
    try:
        if sys.stdout is not None:
            sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def exit_after_thread_failure(error: BaseException, exit_with: Callable[[int], NoReturn]) -> NoReturn:
    code = Exit.FAULT
    try:
        code = _report_failure(error)
    finally:
        exit_with(code)


def exit_after_loss(loss: Loss) -> NoReturn:
    """Runs in the supervisor, when the command's process has ended without reporting an exit code."""
    from select import select

    code, message = _describe_loss(loss)
    try:
        # Standard error may be the full pipe that has blocked the command.
        if sys.stderr is not None and (os.name == "nt" or select([], [sys.stderr], [], 0)[1]):
            sys.stderr.write(_CLEAR_LINE_AND_SHOW_CURSOR if sys.stderr.isatty() else "")
            complain(message)
    finally:
        os._exit(code)


def _describe_loss(loss: Loss) -> tuple[int, str]:
    import signal

    if isinstance(loss, str):
        return (Exit.LIMIT, _OVERRUN) if loss == "overrun" else (Exit.INTERRUPTED, "interrupted")
    how = f"with exit code {loss}" if loss >= 0 else f"by signal {-loss} ({signal.strsignal(-loss)})"
    fact = f"the process was ended {how} before it had a result"
    if loss == -signal.SIGXCPU:
        return Exit.LIMIT, f"error: {fact}; allow more processor time"
    if loss == -signal.SIGKILL or has_memory_cap():
        return Exit.LIMIT, f"error: {fact}, probably out of memory; allow more, or try a smaller model"
    return Exit.FAULT, f"internal error: {fact}; unless a system limit caused that, {PLEASE_REPORT}"
