"""A process of its own for the solver under test, so that a hang or a hard crash is only a finding.

Its answers are judged elsewhere. So it cannot disturb the truth, and it never meets our own copy of HiGHS.
"""

from __future__ import annotations

import multiprocessing
import os
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, Protocol

from nrdp_ref.claim import Claim
from nrdp_ref.errors import InputError, has_memory_cap
from nrdp_ref.problem import Problem
from nrdp_ref.rationals.formatting import Direction
from nrdp_ref.runtime.processes import WorkerProcess, follow_the_parent, kill_group
from nrdp_ref.testing.harness.commands import ending
from nrdp_ref.testing.harness.trial import Fault

_LOADING_SECONDS = 120.0
_LONGEST_WAIT_SECONDS = 1e6
_OUTPUT = "output.txt"
_TAIL_BYTES, _TAIL_LINES = 2000, 8


class Solver(Protocol):
    @property
    def model_format(self) -> str:
        """The extension under which a finding is saved."""

    def encoded(self, problem: Problem) -> Problem:
        """The problem as this solver is given it. That one is judged, shrunk and saved."""

    def rounded(self, value: Fraction, direction: Direction = 0, /) -> Fraction:
        """A number near this one that the solver can be given."""

    def reproducer(self, problem: Problem) -> list[str]:
        """Python code that makes the same call. There is none for a program."""

    def load(self, folder: Path) -> Callable[[Problem], Claim | Fault]:
        """Runs in the worker, which has `folder` to itself."""


class Worker:
    """Runs one problem at a time. A process that is lost is replaced when the next problem needs it."""

    def __init__(self, solver: Solver) -> None:
        self._solver = self._as_given = solver
        self._folder = tempfile.TemporaryDirectory(prefix="nrdp-fuzz-", ignore_cleanup_errors=True)
        self._start()

    @property
    def solver(self) -> Solver:
        """The solver as the process has come to know it. Only there can a function's interface be seen."""
        if self._solver is self._as_given:
            self._await_loading()
        return self._solver

    @property
    def lost(self) -> bool:
        """Whether the last problem cost the process."""
        return self._connection.closed

    def ask(self, problem: Problem, timeout: float) -> Claim | Fault:
        self.submit(problem, timeout)
        return self.result()

    def submit(self, problem: Problem, timeout: float) -> None:
        if self.lost:
            self._start()
        if not self._loaded:
            self._await_loading()
        self._deadline = time.monotonic() + timeout
        # If the process has died since its last answer, `result` finds that out.
        with suppress(ConnectionError):
            self._connection.send(problem)

    def result(self) -> Claim | Fault:
        try:
            answer: Claim | Fault = self._receive(self._deadline - time.monotonic())
        except TimeoutError:
            self._stop()
            answer = Fault("hang", "gives no answer within the timeout", is_fatal=True)
        except (EOFError, ConnectionError):
            answer = Fault("crash", self._last_breath(), is_fatal=True)
        if isinstance(answer, Fault) and (output := self._output()):
            return answer._replace(detail=f"{answer.detail}\nits output ends:\n{output}".lstrip())
        return answer

    def close(self) -> None:
        if not self.lost:
            self._stop()
        self._folder.cleanup()

    def _start(self) -> None:
        self._connection, theirs = multiprocessing.Pipe()
        self._process = WorkerProcess(target=_serve, args=(theirs, self._solver, Path(self._folder.name)))
        self._process.start()
        self._loaded = False
        theirs.close()

    def _await_loading(self) -> None:
        try:
            self._receive(_LOADING_SECONDS)
        except TimeoutError:
            if has_memory_cap():
                raise MemoryError from None
            raise InputError(
                f"the solver was not loaded within {_LOADING_SECONDS:.0f} s; "
                "make its module do less on import"
            ) from None
        except (EOFError, ConnectionError):
            if has_memory_cap():
                raise MemoryError from None
            raise InputError(
                f"the solver {self._last_breath()} while it is being loaded; try its import by itself"
            ) from None
        self._loaded = True

    def _receive(self, timeout: float) -> Any:
        if not self._connection.poll(min(max(timeout, 0), _LONGEST_WAIT_SECONDS)):
            raise TimeoutError
        if isinstance(message := self._connection.recv(), Exception):
            raise message
        self._solver, answer = message
        return answer

    def _last_breath(self) -> str:
        self._process.join(1)
        self._stop()
        return ending(self._process.exitcode or 0)

    def _stop(self) -> None:
        kill_group(self._process.pid)
        self._process.kill()
        self._process.join()
        self._connection.close()

    def _output(self) -> str:
        with open(Path(self._folder.name, _OUTPUT), "rb") as file:
            file.seek(max(file.seek(0, os.SEEK_END) - _TAIL_BYTES, 0))
            lines = file.read(_TAIL_BYTES).decode(errors="replace").splitlines()
        return "\n".join(f"  {line}" for line in [line for line in lines if line.strip()][-_TAIL_LINES:])


def _serve(connection: Connection, solver: Solver, folder: Path) -> None:
    """Send the solver once it is loaded, and again with the answer to each problem."""
    if hasattr(os, "setsid"):
        os.setsid()
    follow_the_parent()
    output = os.open(folder / _OUTPUT, os.O_WRONLY | os.O_CREAT | os.O_APPEND)
    for stream in (1, 2):
        os.dup2(output, stream)
    # With no line left in a buffer, the output shows how far a crashed solver got.
    sys.stdout = open(1, "w", buffering=1, errors="replace", closefd=False)  # noqa: SIM115
    try:
        ask = solver.load(folder)
        connection.send((solver, None))
        while True:
            problem = connection.recv()
            os.ftruncate(output, 0)
            connection.send((solver, ask(problem)))
    except Exception as error:
        # Whatever the solver raises is a fault by now. This is bad input, or a fault of ours.
        connection.send(error)
