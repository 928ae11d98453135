"""A supervised worker tells a hang from a death, replaces its process, and leaves nothing running."""

import operator
import os
import select
import signal
import subprocess
import sys
import time
from contextlib import closing
from functools import partial

import pytest

from nrdp_ref.runtime.processes import SupervisedWorker, WorkerDied, WorkerHung

PATIENCE = 60


def worker_of_calls(**options):
    """Each request is a function, which the worker calls."""
    return closing(SupervisedWorker(operator.methodcaller("__call__"), **options))


def ask(worker, function, *arguments, timeout=PATIENCE):
    worker.send(partial(function, *arguments))
    return worker.receive(timeout)


def test_only_a_hang_or_a_death_costs_the_process():
    with worker_of_calls() as worker:
        first = ask(worker, os.getpid)
        for error, function, argument in ((ValueError, int, "x"), (FileNotFoundError, os.stat, "")):
            with pytest.raises(error):
                ask(worker, function, argument)
        ask(worker, signal.raise_signal, signal.SIGINT)
        assert ask(worker, os.getpid) == first != os.getpid()
        with pytest.raises(WorkerHung):
            ask(worker, time.sleep, 600, timeout=0.01)
        with pytest.raises(ProcessLookupError):
            os.kill(first, 0)
        for code, function, argument in ((7, os._exit, 7), (-9, signal.raise_signal, signal.SIGKILL)):
            with pytest.raises(WorkerDied) as death:
                ask(worker, function, argument)
            assert death.value.code == code
        assert ask(worker, abs, -3) == 3


def test_the_first_worker_to_reply_is_found():
    with worker_of_calls() as slow, worker_of_calls() as quick:
        slow.send(partial(time.sleep, 600))
        quick.send(int)
        assert SupervisedWorker.first_ready([slow, quick]) is quick and quick.receive(0) == 0


def test_programs_started_by_foreign_code_end_with_the_worker(tmp_path):
    os.mkfifo(fifo := tmp_path / "fifo")
    with worker_of_calls(runs_foreign_code=True) as worker:
        worker.send(partial(os.system, f"sleep 600 > '{fifo}'"))
        reading = os.open(fifo, os.O_RDONLY)
    assert select.select([reading], [], [], PATIENCE)[0] and os.read(reading, 1) == b""
    os.close(reading)


def test_a_worker_ends_quietly_when_its_parent_is_killed():
    code = """
import os, signal, time
from nrdp_ref.runtime.processes import SupervisedWorker
idle, busy = SupervisedWorker(time.sleep), SupervisedWorker(time.sleep)
for worker in (idle, busy):
    worker.send(0)
    worker.receive()
busy.send(600)
os.kill(os.getpid(), signal.SIGKILL)
"""
    # The pipes close only once the workers have ended too.
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, timeout=PATIENCE)
    assert (run.returncode, run.stderr) == (-signal.SIGKILL, b"")
