"""Shortcuts for the command's start-up. The library never takes them: they affect the entire process."""

from __future__ import annotations

import sys
from contextlib import suppress
from importlib import import_module
from types import SimpleNamespace
from typing import Any

_METADATA = "importlib.metadata"
_HIGHSPY_NAMES = ("HighsBasis", "HighsBasisStatus", "HighsStatus", "cb")


def preload_gmpy2() -> None:
    """gmpy2 spends most of its import on loading `importlib.metadata`, only to look up its own version.

    If this fails, the ordinary import follows when gmpy2 is needed, and reports what is wrong.
    """
    if _METADATA in sys.modules:
        return
    stand_in: Any = SimpleNamespace(version=lambda _: "unknown")
    sys.modules[_METADATA] = stand_in
    try:
        with suppress(Exception):  # None of our code runs in here.
            import_module("gmpy2")
    finally:
        del sys.modules[_METADATA]


def highspy_without_numpy() -> Any:
    """The part of highspy that we use. Its package imports NumPy, which takes longer than most solves.

    If the compiled module is not in its usual place, the package is imported as usual.
    """
    if "highspy" not in sys.modules and "numpy" not in sys.modules:
        with suppress(ImportError, AttributeError):
            core = _compiled_module()
            return SimpleNamespace(
                Highs=core._Highs, **{name: getattr(core, name) for name in _HIGHSPY_NAMES}
            )
    return import_module("highspy")


def _compiled_module() -> Any:
    from importlib.util import find_spec, module_from_spec

    if (spec := find_spec("highspy")) is None:
        raise ImportError
    sys.modules["highspy"] = module_from_spec(spec)
    try:
        return import_module("highspy._core")
    finally:
        del sys.modules["highspy"]
