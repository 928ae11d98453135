"""What it takes to run the tests of the installed SciPy on our functions."""

import importlib
from fractions import Fraction
from unittest import mock

import numpy as np
import pytest
from scipy.optimize import OptimizeResult


class KnownMarks:
    """pytest's own marks. Those of SciPy's plugins do nothing."""

    def __init__(self, marks):
        self._marks = marks

    def __getattr__(self, name):
        if name in ("parametrize", "skip", "skipif", "xfail", "filterwarnings"):
            return getattr(self._marks, name)
        return lambda *given, **_: given[0] if given and callable(given[0]) else lambda test: test


def imported(name):
    with mock.patch.object(pytest, "mark", KnownMarks(pytest.mark)):
        return importlib.import_module(f"scipy.optimize.tests.{name}")


def in_floats(value):
    """NumPy's assertions cannot take fractions."""
    if isinstance(value, dict):
        return OptimizeResult({key: in_floats(item) for key, item in value.items()})
    if isinstance(value, list):
        return np.array(value, dtype=float)
    return float(value) if isinstance(value, Fraction) else value
