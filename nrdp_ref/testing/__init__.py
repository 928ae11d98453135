"""Test another LP solver against certified answers."""

from nrdp_ref.testing.families import cycling, hilbert, klee_minty
from nrdp_ref.testing.strategies import problems

__all__ = ["cycling", "hilbert", "klee_minty", "problems"]
