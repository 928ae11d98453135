"""The log of a solve's stages."""

from __future__ import annotations

import sys
from time import perf_counter
from typing import Any

LOGGER = "nrdp_ref"


def log(message: str) -> None:
    if logger := _listening_logger():
        logger.info("%s", message)


def _listening_logger() -> Any:
    # Until a program has imported `logging`, no handler can exist, and the import is slow.
    if (logging := sys.modules.get("logging")) and hasattr(logging, "getLogger"):
        return logger if (logger := logging.getLogger(LOGGER)).isEnabledFor(logging.INFO) else None
    return None


class logged:
    """Log the stage with its time when it ends, and with any notes that are added to the list.

    It is a class because `contextmanager` would add 5% to a small solve.
    """

    def __init__(self, stage: str) -> None:
        self._stage = stage
        self._notes: list[str] = []

    def __enter__(self) -> list[str]:
        self._started = perf_counter()
        return self._notes

    def __exit__(self, *_: object) -> None:
        if _listening_logger():
            log(f"{self._stage}: {', '.join([f'{perf_counter() - self._started:.3f} s', *self._notes])}")
