"""Test another LP solver against certified answers. Only `problems` needs Hypothesis."""

from nrdp_ref.testing.assertion import assert_correct
from nrdp_ref.testing.families import cycling, hilbert, klee_minty
from nrdp_ref.testing.strategies import problems

__all__ = ["assert_correct", "cycling", "hilbert", "klee_minty", "problems"]
