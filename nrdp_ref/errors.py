"""The exceptions and the warnings that every part of the package shares."""

from __future__ import annotations

import warnings
from importlib import import_module
from typing import Any


def _located(cause: str, source: str | None, line: int | None) -> str:
    place = ", ".join(filter(None, [source, None if line is None else f"line {line}"]))
    return f"{place}: {cause}" if place else cause


PLEASE_REPORT = "this is a fault in nrdp-ref, please report it with the model"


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


def optional(module: str, package: str, consequence: str) -> Any:
    """A library that only makes a solve faster. `None`, after a warning, if it cannot be imported."""
    try:
        return import_module(module)
    except MemoryError:
        raise
    except Exception as error:  # None of our code runs in here.
        warn_of_library(package, error, consequence)
        return None


def warn_of_library(package: str, error: Exception, consequence: str) -> None:
    state = "is not installed" if isinstance(error, ModuleNotFoundError) else f"failed with {error!r}"
    remedy = f"pip install --force-reinstall {package}"
    warnings.warn(f"{package} {state}, so {consequence}; run: {remedy}", RuntimeWarning, stacklevel=2)
