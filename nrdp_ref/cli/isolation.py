"""Puts a command under the supervisor before anything can end it in silence: native code, or a thread."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from math import inf
from typing import Any, NoReturn

from nrdp_ref.cli.failures import report_failure, reporting_errors
from nrdp_ref.cli.output.terminal import Exit
from nrdp_ref.errors import is_out_of_memory

_SMALL_MODEL_BYTES = 20_000


def isolated(work: Callable[[], int], deadline: float, model: str | None) -> int:
    """The work's exit code.

    A fork would slow a tiny solve by a sixth, so for a small model it waits until a library is imported.
    For a large one it comes first, or the two processes would each hold a copy.
    """
    process = _Process(deadline)
    sys.unraisablehook = process.on_unraisable
    if deadline == inf and _is_small(model) and "threading" not in sys.modules:
        sys.meta_path.insert(0, process)
    else:
        process.fork()
        import threading

        threading.excepthook = process.on_thread_failure
    try:
        return process.reported(reporting_errors(work))
    finally:
        process.stop_watching_imports()


def _is_small(model: str | None) -> bool:
    if model is None or model == "-":
        return False
    return os.path.isfile(model) and os.path.getsize(model) <= _SMALL_MODEL_BYTES


class _Process:
    def __init__(self, deadline: float) -> None:
        self._deadline = deadline
        self._report: Callable[[int], object] = lambda code: None

    def fork(self) -> None:
        from nrdp_ref.cli.supervisor import go_on_in_a_child

        self._report = go_on_in_a_child(self._deadline)

    def reported(self, code: int) -> int:
        self._report(code)
        return code

    def find_spec(self, name: str, *_: object, **__: object) -> None:
        """As an import finder, it finds nothing. A fork must come before the first thread."""
        package = name.partition(".")[0]
        if package == "threading" or (package != "nrdp_ref" and package not in sys.stdlib_module_names):
            self.fork()
            self.stop_watching_imports()

    def stop_watching_imports(self) -> None:
        # An import that is under way goes on through the old list.
        sys.meta_path = [finder for finder in sys.meta_path if finder is not self]

    def on_thread_failure(self, failure: Any) -> None:
        """Nothing waits for a daemon, such as the one that draws the progress line."""
        if failure.thread is not None and failure.thread.daemon:
            sys.__excepthook__(failure.exc_type, failure.exc_value, failure.exc_traceback)
        else:
            self._end(failure.exc_value)

    def on_unraisable(self, failure: Any) -> None:
        """A thread may run out of memory before it says that it has started."""
        if is_out_of_memory(failure.exc_value):
            self._end(failure.exc_value)
        sys.__unraisablehook__(failure)

    def _end(self, error: BaseException) -> NoReturn:
        """The main thread would wait for ever."""
        code = Exit.FAULT
        try:
            code = report_failure(error)
        finally:
            os._exit(self.reported(code))
