"""Loading and running HiGHS."""

from __future__ import annotations

import sys
from contextlib import suppress
from importlib import import_module
from importlib.util import LazyLoader, find_spec, module_from_spec
from threading import Event, Thread
from typing import Any

from nrdp_ref.simplex.clock import Clock


def load() -> Any:
    """highspy's compiled module. Its package imports NumPy, which takes longer than most solves.

    So the package is entered as a lazy module, and runs when anyone first asks it for a name.
    """
    spec = None if "highspy" in sys.modules or "numpy" in sys.modules else find_spec("highspy")
    if spec is None or spec.loader is None:
        return import_module("highspy._core")
    package = sys.modules["highspy"] = module_from_spec(spec)
    try:
        return import_module("highspy._core")
    finally:
        LazyLoader(spec.loader).exec_module(package)


def run(core: Any, highs: Any, clock: Clock) -> None:
    """Run in a thread of its own, so that Ctrl-C is heard and a caller's own HiGHS keeps its settings."""
    clock.tick()
    stop, done = Event(), Event()

    def poll(_kind: object, _message: object, _output: object, control: Any, _data: object) -> None:
        control.user_interrupt = stop.is_set()

    def work() -> None:
        try:
            with suppress(Exception):
                highs.run()
        finally:
            done.set()

    highs.setOptionValue("time_limit", highs.getRunTime() + clock.remaining())
    highs.setCallback(poll, None)
    highs.startCallback(core.cb.HighsCallbackType.kCallbackSimplexInterrupt)
    highs.startCallback(core.cb.HighsCallbackType.kCallbackIpmInterrupt)
    worker = Thread(target=work)
    worker.start()
    try:
        done.wait()
    finally:
        stop.set()
        worker.join()
