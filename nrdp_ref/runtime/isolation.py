"""Starts the supervisor before native code or a thread can end the command without a message."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from math import inf
from typing import TYPE_CHECKING, Any, NoReturn

from nrdp_ref.errors import is_out_of_memory

if TYPE_CHECKING:
    from nrdp_ref.runtime.supervisor import Loss


class Isolation:
    """The callbacks print a message and end the process.

    `on_loss` runs in the parent. `on_failure` runs when a thread has failed, since the main thread would wait
    for it forever; it is given the function to exit with.
    """

    def __init__(
        self,
        deadline: float,
        on_loss: Callable[[Loss], NoReturn],
        on_failure: Callable[[BaseException, Callable[[int], NoReturn]], NoReturn],
    ) -> None:
        self._deadline, self._on_loss, self._on_failure = deadline, on_loss, on_failure
        self._report: Callable[[int], object] = lambda code: None

    def run(self, work: Callable[[], int], *, is_small: bool) -> int:
        """Return the work's exit code.

        A fork would slow a tiny solve by a sixth, so small work forks only when it imports a library. Large
        work forks first, or both processes would hold a copy of the model.
        """
        sys.unraisablehook = self._on_unraisable
        if is_small and self._deadline == inf and "threading" not in sys.modules:
            sys.meta_path.insert(0, self)
        else:
            self._fork()
            import threading

            threading.excepthook = self._on_thread_failure
        try:
            code = work()  # It may fork, which replaces `_report`.
            self._report(code)
            return code
        finally:
            self._stop_watching_imports()

    def find_spec(self, name: str, *_: object, **__: object) -> None:
        """An import hook that finds nothing, but forks before the first library or thread."""
        package = name.partition(".")[0]
        if package == "threading" or (package != "nrdp_ref" and package not in sys.stdlib_module_names):
            self._fork()
            self._stop_watching_imports()

    def _fork(self) -> None:
        from nrdp_ref.runtime.supervisor import continue_in_child

        self._report = continue_in_child(self._deadline, self._on_loss)

    def _stop_watching_imports(self) -> None:
        # A new list, because an import in progress is iterating over the old one.
        sys.meta_path = [finder for finder in sys.meta_path if finder is not self]

    def _on_thread_failure(self, failure: Any) -> None:
        """Nothing waits for a daemon, such as the one that draws the progress line, so the work goes on."""
        if failure.thread is not None and failure.thread.daemon:
            sys.__excepthook__(failure.exc_type, failure.exc_value, failure.exc_traceback)
        else:
            self._on_failure(failure.exc_value, self._exit)

    def _on_unraisable(self, failure: Any) -> None:
        """A thread may run out of memory before it signals that it has started."""
        if is_out_of_memory(failure.exc_value):
            self._on_failure(failure.exc_value, self._exit)
        sys.__unraisablehook__(failure)

    def _exit(self, code: int) -> NoReturn:
        self._report(code)
        os._exit(code)
