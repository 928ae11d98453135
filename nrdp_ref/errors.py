"""The exceptions and the warnings that every part of the package shares."""

from __future__ import annotations

import errno
import sys
import warnings
from importlib import import_module
from typing import Any


def _located(cause: str, source: str | None, line: int | None) -> str:
    place = ", ".join(filter(None, [source, None if line is None else f"line {line}"]))
    return f"{place}: {cause}" if place else cause


PLEASE_REPORT = "this is a fault in nrdp-ref, please report it with the model"

_AMPLE_BYTES = 2**36
_OUT_OF_MEMORY_ERRNOS = (errno.ENOMEM, errno.EAGAIN)
# The dynamic loader, Python's threads and C++ report these failures without an errno.
_OUT_OF_MEMORY_MESSAGES = (
    "failed to map segment",
    "cannot map zero-fill pages",
    "cannot allocate memory",
    "out of memory",
    "can't start new thread",
    "can't allocate lock",
    "bad_alloc",
)


class InputError(ValueError):
    """A problem, file or argument that cannot be used. The message names the place and the cause."""

    def __init__(self, cause: str, source: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, source, line)
        self.cause = cause
        self.source = source
        self.line = line

    def __str__(self) -> str:
        return _located(self.cause, self.source, self.line)


class InputWarning(UserWarning):
    """Input that other solvers read differently. The message says which reading was taken."""

    def __init__(self, cause: str, source: str | None = None, line: int | None = None) -> None:
        super().__init__(_located(cause, source, line))


class CertificateError(RuntimeError):
    """The checker rejected the solver's own answer. This is always a fault in nrdp-ref."""

    def __str__(self) -> str:
        return f"{super().__str__()}; {PLEASE_REPORT}"


def missing_extra(package: str, extra: str) -> ImportError:
    """The error to raise where an optional dependency is absent."""
    return ImportError(
        f'{package} is not installed; in a clone of nrdp-ref, run: pip install ".[{extra}]"', name=package
    )


def is_out_of_memory(error: BaseException | None) -> bool:
    """Whether the system refused memory, a thread or a process, here or in the error that led to this one."""
    while error is not None:
        if isinstance(error, MemoryError):
            return True
        # A full pipe also gives EAGAIN, but its error has `characters_written`.
        if (
            isinstance(error, OSError)
            and error.errno in _OUT_OF_MEMORY_ERRNOS
            and not hasattr(error, "characters_written")
        ):
            return True
        # Other errors may quote a user's text, which could match by accident.
        is_system_error = isinstance(error, ImportError) or type(error) is RuntimeError
        if is_system_error and any(words in str(error).lower() for words in _OUT_OF_MEMORY_MESSAGES):
            return True
        error = error.__cause__ or error.__context__
    return False


def has_memory_cap() -> bool:
    """Whether `ulimit -v` or `-d` is low enough to be the likely cause of a crash."""
    if sys.platform == "win32":
        return False
    import resource

    limits = (resource.RLIMIT_AS, resource.RLIMIT_DATA)
    return any(0 <= resource.getrlimit(limit)[0] < _AMPLE_BYTES for limit in limits)


def optional(module: str, package: str, consequence: str) -> Any:
    """Import a library that is needed only for speed. If that fails, warn and return `None`."""
    try:
        return import_module(module)
    except MemoryError:
        raise
    except Exception as error:  # Only the library's code runs here, so this hides no bug of ours.
        warn_of_library(package, error, consequence)
        return None


def warn_of_library(package: str, error: Exception, consequence: str) -> None:
    state = "is not installed" if isinstance(error, ModuleNotFoundError) else f"failed with {error!r}"
    remedy = f"run: pip install --force-reinstall {package}"
    if is_out_of_memory(error):
        state, remedy = "does not fit in memory", "allow more memory"
    warnings.warn(f"{package} {state}, so {consequence}; {remedy}", RuntimeWarning, stacklevel=2)
