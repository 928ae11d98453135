"""Runs the solver under test in its own process, so that a hang or a hard crash is only a finding.

Its answers are judged in another process, so it cannot affect our solves or clash with our copy of HiGHS.
"""

from __future__ import annotations

import os
import sys
import tempfile
import time
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import Any, Protocol

from nrdp_ref.claim import Claim
from nrdp_ref.errors import InputError, has_memory_cap
from nrdp_ref.problem import Problem
from nrdp_ref.rationals.formatting import Direction
from nrdp_ref.runtime.clock import Clock, OutOfTime
from nrdp_ref.runtime.processes import SupervisedWorker, WorkerDied, WorkerHung
from nrdp_ref.testing.harness.commands import ending
from nrdp_ref.testing.harness.trial import Fault

_LOADING_SECONDS = 120.0
_OUTPUT = "output.txt"
_TAIL_BYTES, _TAIL_LINES = 2000, 8


class Solver(Protocol):
    @property
    def model_format(self) -> str:
        """The extension under which a finding is saved."""

    def encoded(self, problem: Problem) -> Problem:
        """The problem in the form that this solver receives. That form is judged, shrunk and saved."""

    def rounded(self, value: Fraction, direction: Direction = 0, /) -> Fraction:
        """A nearby number that the solver's input can represent."""

    def reproducer(self, problem: Problem) -> list[str]:
        """Python code that makes the same call. It is empty for an external program."""

    def load(self, folder: Path) -> Callable[[Problem], Claim | Fault]:
        """Runs in the worker, which may use `folder` for temporary files."""


class Worker:
    """Runs one problem at a time, and replaces a lost process. Any wait raises `OutOfTime` at the limit."""

    def __init__(self, solver: Solver, clock: Clock | None = None) -> None:
        self._solver = self._as_given = solver
        self._clock = clock or Clock()
        self._folder = tempfile.TemporaryDirectory(prefix="nrdp-fuzz-", ignore_cleanup_errors=True)
        self._start()

    @property
    def solver(self) -> Solver:
        """The worker's copy of the solver. Only the worker imports a function and sees its interface."""
        if self._solver is self._as_given:
            self._await_loading()
        return self._solver

    def ask(self, problem: Problem, timeout: float) -> Claim | Fault:
        self.submit(problem, timeout)
        return self.result()

    def submit(self, problem: Problem, timeout: float) -> None:
        self._await_loading()
        self._deadline = time.monotonic() + timeout
        self._process.send(problem)

    def result(self) -> Claim | Fault:
        try:
            answer: Claim | Fault = self._receive(self._deadline - time.monotonic())
        except WorkerHung:
            answer = Fault("hang", "gives no answer within the timeout", is_fatal=True)
        except WorkerDied as death:
            answer = Fault("crash", ending(death.code), is_fatal=True)
        if isinstance(answer, Fault) and (output := self._output()):
            return answer._replace(detail=f"{answer.detail}\nits output ends:\n{output}".lstrip())
        return answer

    def close(self) -> None:
        self._process.close()
        self._folder.cleanup()

    def _start(self) -> None:
        host = _Host(self._solver, Path(self._folder.name))
        self._process = SupervisedWorker(host.handle, runs_foreign_code=True)
        self._is_loaded = False
        self._process.send(None)

    def _await_loading(self) -> None:
        if not self._process.is_running:
            self._start()
        if self._is_loaded:
            return
        try:
            self._receive(_LOADING_SECONDS)
        except (WorkerHung, WorkerDied) as loss:
            if has_memory_cap():
                raise MemoryError from None
            raise InputError(
                f"the solver {ending(loss.code)} while it is being loaded; try importing it by itself"
                if isinstance(loss, WorkerDied)
                else f"the solver was not loaded within {_LOADING_SECONDS:.0f} s; make its import faster"
            ) from None
        self._is_loaded = True

    def _receive(self, timeout: float) -> Any:
        remaining = self._clock.remaining()
        try:
            self._solver, answer = self._process.receive(min(timeout, remaining))
        except WorkerHung:
            if remaining < timeout:
                raise OutOfTime from None
            raise
        return answer

    def _output(self) -> str:
        with open(Path(self._folder.name, _OUTPUT), "rb") as file:
            file.seek(max(file.seek(0, os.SEEK_END) - _TAIL_BYTES, 0))
            lines = file.read(_TAIL_BYTES).decode(errors="replace").splitlines()
        return "\n".join(f"  {line}" for line in [line for line in lines if line.strip()][-_TAIL_LINES:])


class _Host:
    """The solver inside the worker process. The first request is `None`, which loads it."""

    def __init__(self, solver: Solver, folder: Path) -> None:
        self._solver, self._folder = solver, folder
        self._output = -1

    def handle(self, problem: Problem | None) -> tuple[Solver, Claim | Fault | None]:
        """The solver's own exceptions become faults. One that escapes is bad input, or our own bug."""
        if problem is not None:
            os.ftruncate(self._output, 0)
            return self._solver, self._ask(problem)
        self._output = os.open(self._folder / _OUTPUT, os.O_WRONLY | os.O_CREAT | os.O_APPEND)
        for stream in (1, 2):
            os.dup2(self._output, stream)
        # Line buffering lets the output show how far a crashed solver got.
        sys.stdout = open(1, "w", buffering=1, errors="replace", closefd=False)  # noqa: SIM115
        self._ask: Callable[[Problem], Claim | Fault] = self._solver.load(self._folder)
        return self._solver, None
