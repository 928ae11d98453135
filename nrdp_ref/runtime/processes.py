"""Worker processes: a supervised worker, and a plain pool. Neither outlives its parent."""

from __future__ import annotations

import multiprocessing
import os
import pickle
import signal
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import suppress
from math import inf
from multiprocessing.connection import Connection, wait
from multiprocessing.context import SpawnContext, SpawnProcess
from typing import Any, Generic, TypeVar

_Request = TypeVar("_Request")
_Reply = TypeVar("_Reply")
_Worker = TypeVar("_Worker", bound="SupervisedWorker[Any, Any]")

_LONGEST_POLL_SECONDS = 1e6


class _WorkerProcess(SpawnProcess):
    """Spawned, since a fork would inherit locks that other threads hold."""

    def start(self) -> None:
        # An alarm or Ctrl-C interrupts only the main thread. A half-started child would print a traceback.
        spawning, abandoned, spawn = threading.Lock(), threading.Event(), super().start

        def spawn_unless_abandoned() -> None:
            with spawning:
                if not abandoned.is_set():
                    spawn()

        try:
            with ThreadPoolExecutor(1) as starter:
                starter.submit(spawn_unless_abandoned).result()
        except BaseException:
            # An executor that is interrupted in `submit` does not wait for its thread.
            abandoned.set()
            with spawning:
                if self.pid is not None:
                    self.kill()
            raise


class _WorkerContext(SpawnContext):
    Process = _WorkerProcess


def new_pool(size: int) -> ProcessPoolExecutor:
    """For short tasks of our own. If one of its processes dies, all of its tasks fail."""
    return ProcessPoolExecutor(size, _WorkerContext(), _prepare_worker)


class WorkerHung(Exception):
    """The worker gave no reply in time, and has been killed."""


class WorkerDied(Exception):
    """`code` is the worker's exit code, or minus the signal that ended it."""

    def __init__(self, code: int) -> None:
        super().__init__(code)
        self.code = code


class SupervisedWorker(Generic[_Request, _Reply]):
    """A process that applies `handle` to one request at a time. The next request replaces a lost process.

    With `runs_foreign_code`, it leads a process group, so that the programs it starts are killed with it.
    """

    def __init__(self, handle: Callable[[_Request], _Reply], *, runs_foreign_code: bool = False) -> None:
        self._arguments = handle, runs_foreign_code
        self.is_running = False

    def send(self, request: _Request) -> None:
        if not self.is_running:
            self._connection, theirs = multiprocessing.Pipe()
            self._process = _WorkerProcess(target=_serve, args=(theirs, *self._arguments))
            with theirs:
                self._process.start()
                self.is_running = True
        # If the process has died since its last reply, `receive` finds that out.
        with suppress(ConnectionError):
            self._connection.send(request)

    def receive(self, timeout: float = inf) -> _Reply:
        """Raises `WorkerHung`, `WorkerDied`, or the exception that `handle` raised."""
        try:
            if not self._connection.poll(min(max(timeout, 0), _LONGEST_POLL_SECONDS)):
                self.close()
                raise WorkerHung
            message = self._connection.recv_bytes()
        except (EOFError, OSError):
            self._process.join(1)
            self.close()
            raise WorkerDied(self._process.exitcode or 0) from None
        reply: _Reply | Exception = pickle.loads(message)
        if isinstance(reply, Exception):
            raise reply
        return reply

    def close(self) -> None:
        if self.is_running:
            _kill_group(self._process.pid)
            self._process.kill()
            self._process.join()
            self._connection.close()
            self.is_running = False

    @staticmethod
    def first_ready(workers: Iterable[_Worker]) -> _Worker:
        """Wait until one of these has replied or died."""
        by_connection: dict[Any, _Worker] = {worker._connection: worker for worker in workers}
        return by_connection[wait(by_connection)[0]]


def _serve(connection: Connection, handle: Callable[[Any], object], runs_foreign_code: bool) -> None:
    _prepare_worker(runs_foreign_code)
    with suppress(EOFError, ConnectionError):
        while True:
            message = connection.recv_bytes()
            try:
                connection.send(handle(pickle.loads(message)))
            except Exception as error:  # The parent raises it.
                connection.send(error)
    _end_with_parent()


def _prepare_worker(runs_foreign_code: bool = False) -> None:
    """Leave Ctrl-C to the parent, and end when the parent does, however that happens."""
    if not runs_foreign_code:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        # OpenBLAS aborts by raising SIGINT if it cannot start its threads, and that is ignored here.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    elif hasattr(os, "setsid"):
        os.setsid()
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        _kill_group(os.getpid())
        os._exit(1)


def _kill_group(leader: int | None) -> None:
    """Does nothing if the process leads no group."""
    if leader is not None and hasattr(os, "killpg"):
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(leader, signal.SIGKILL)
