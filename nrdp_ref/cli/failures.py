"""Turns whatever a command raises into a message and an exit code."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from contextlib import suppress

from nrdp_ref import __version__
from nrdp_ref.cli.output.terminal import Exit, complain
from nrdp_ref.errors import PLEASE_REPORT, CertificateError, InputError, is_out_of_memory
from nrdp_ref.result import LimitReached
from nrdp_ref.runtime.clock import Overtime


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
    except Overtime as overtime:
        complain(str(overtime.reached or overtime))
        return Exit.LIMIT
    except LimitReached as error:
        complain(str(error))
        return Exit.LIMIT
    except Exception as error:
        if is_out_of_memory(error) or not _is_the_users(error):
            return report_failure(error)
        complain(f"error: {error}")
        if isinstance(error, OSError):
            _discard_output()
        return Exit.BAD_INPUT


def _is_the_users(error: Exception) -> bool:
    """A package that is missing has a name and no path. One that is broken is not bad input."""
    is_missing = isinstance(error, ImportError) and error.name is not None and error.path is None
    return is_missing or isinstance(error, InputError | OSError)


def report_failure(error: BaseException) -> int:
    """For an error that is not the user's."""
    if not is_out_of_memory(error):
        with suppress(MemoryError):
            return _report_fault(error)
    error.__traceback__ = None  # Its frames hold memory that the message needs.
    with suppress(MemoryError):
        complain("error: out of memory, or of threads or processes; allow more, or try a smaller model")
    return Exit.LIMIT


def _report_fault(error: BaseException) -> int:
    is_rejection = isinstance(error, CertificateError)
    if not is_rejection:
        # Importing `traceback` could fail for the very reason that is to be reported.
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
