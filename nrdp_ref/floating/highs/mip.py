"""Asks HiGHS's own MIP solver for integer points.

On some small models that solver crashes, or loops and cannot be interrupted. So it gets a process of its own.
It runs ahead of its reader, who takes the points by HiGHS's node count, so timing does not affect the result.
"""

from __future__ import annotations

import json
import os
import pickle
import subprocess
import sys
from collections.abc import Iterable
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Thread
from time import monotonic

from nrdp_ref.floating import tuning
from nrdp_ref.floating.highs.library import presolve_for
from nrdp_ref.floating.models import in_callers_units
from nrdp_ref.runtime.clock import Clock
from nrdp_ref.simplex.form import Form

_SCRIPT = Path(__file__).with_name("mip_process.py")
_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "mip_max_nodes": tuning.MAX_MIP_NODES,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.0,
    "small_matrix_value": 1e-12,
    "large_matrix_value": float("inf"),
}
# HiGHS is taken to hang if it is silent for this long, plus the second figure for each nonzero.
_SILENT_SECONDS, _SILENT_SECONDS_PER_NONZERO = 10.0, 0.005

_Event = tuple[int, list[float] | None]


class MipFailure(Exception):
    """HiGHS could not be started, crashed or hung. The message says which."""


def is_available() -> bool:
    if "highspy" in sys.modules:
        return sys.modules["highspy"] is not None
    return find_spec("highspy") is not None


class MipGuesser:
    """One run of the MIP solver, which `close` ends. `tolerance` is its integrality tolerance."""

    def __init__(self, form: Form, integers: Iterable[int], tolerance: float, clock: Clock) -> None:
        self.is_finished = False
        self._clock = clock
        model, _ = in_callers_units(form)
        self._patience = _SILENT_SECONDS + _SILENT_SECONDS_PER_NONZERO * sum(map(len, model.columns))
        options = {**_OPTIONS, **presolve_for(model), "mip_feasibility_tolerance": tolerance}
        request = pickle.dumps((list(map(str, sys.path)), options, model[:4], set(integers)))
        self._events: SimpleQueue[bytes] = SimpleQueue()
        self._unread: _Event | None = None
        self._newest: bytes | None = None
        self._process = _started()
        self._reader = Thread(target=self._converse, args=[request], daemon=True)
        try:
            self._reader.start()
        except RuntimeError as error:
            self.close()
            raise MipFailure(f"could not be started ({error})") from error

    def next_point(self, node_count: int) -> list[float] | None:
        """Wait for the next improving point. `None` if HiGHS ends, or passes that many nodes, without one."""
        while (event := self._unread or self._next_event()) is not None:
            self._unread = event if event[0] > node_count else None
            if self._unread is not None:
                break
            if event[1] is not None:
                return event[1]
        return None

    @property
    def newest_point(self) -> list[float] | None:
        """The best that HiGHS has found by now, read or not. Unlike `next_point`, this depends on timing."""
        return None if self._newest is None else json.loads(self._newest)[1]

    def close(self) -> None:
        self._process.kill()
        if self._reader.is_alive():
            self._reader.join()
        with suppress(OSError):  # A request that was cut short cannot be flushed.
            self._process.__exit__(None, None, None)
        self._process.wait()

    def _converse(self, request: bytes) -> None:
        requests, replies = self._process.stdin, self._process.stdout
        assert requests is not None and replies is not None
        try:
            with suppress(OSError):  # The process has ended, and its exit code tells why.
                requests.write(request)
                requests.flush()
            for line in replies:
                if line.endswith(b"]]\n"):
                    self._newest = line
                self._events.put(line)
        finally:
            self._events.put(b"")

    def _next_event(self) -> _Event | None:
        deadline = monotonic() + self._patience
        while not self.is_finished:
            self._clock.tick()
            try:
                line = self._events.get(timeout=0.05)
            except Empty:
                if monotonic() > deadline:
                    raise MipFailure(f"gave no sign of life for {self._patience:.0f} s") from None
                continue
            if line.endswith(b"\n"):
                node_count, point = json.loads(line)
                return node_count, point
            self.is_finished = True
            if code := self._process.wait():
                raise MipFailure(f"ended with the exit code {code}")
        return None


def _started() -> subprocess.Popen[bytes]:
    # In a frozen application, `sys.executable` is the application itself.
    if not sys.executable or getattr(sys, "frozen", False):
        raise MipFailure("needs a Python interpreter to run in")
    try:
        return subprocess.Popen(
            [sys.executable, "-I", _SCRIPT],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
            # Ctrl-C is left to this process.
            start_new_session=True,
        )
    except OSError as error:
        raise MipFailure(f"could not be started ({error})") from error
