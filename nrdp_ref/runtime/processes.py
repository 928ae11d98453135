"""Worker processes that never outlive their parent."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import suppress
from multiprocessing.context import SpawnContext, SpawnProcess


class WorkerProcess(SpawnProcess):
    """It is spawned, since a fork would inherit locks that other threads hold."""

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
    Process = WorkerProcess


def new_pool(size: int) -> ProcessPoolExecutor:
    """Ctrl-C is left to the parent."""
    return ProcessPoolExecutor(size, _WorkerContext(), _prepare_a_worker)


def _prepare_a_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # OpenBLAS gives up by raising SIGINT if it cannot start its threads, and that is ignored here.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    follow_the_parent()


def follow_the_parent() -> None:
    """Make this process end when its parent does, however that happens."""
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        kill_group(os.getpid())
        os._exit(1)


def kill_group(leader: int | None) -> None:
    """A worker may lead a process group, which holds every program that it has started."""
    if leader is not None and hasattr(os, "killpg"):
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(leader, signal.SIGKILL)
