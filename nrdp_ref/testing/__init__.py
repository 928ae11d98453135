"""Test another LP solver against certified answers. Only `problems` needs Hypothesis."""

from nrdp_ref.testing.assertion import assert_correct
from nrdp_ref.testing.families import cycling, hilbert, klee_minty
from nrdp_ref.testing.marks import each_finding, each_hard_problem
from nrdp_ref.testing.reducing import reduce
from nrdp_ref.testing.reduction import Reduction
from nrdp_ref.testing.strategies import problems

__all__ = [
    "Reduction",
    "assert_correct",
    "cycling",
    "each_finding",
    "each_hard_problem",
    "hilbert",
    "klee_minty",
    "problems",
    "reduce",
]
