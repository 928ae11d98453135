"""Test another LP solver against certified answers. Only `problems` needs Hypothesis."""

import sys

from nrdp_ref.testing.assertion import assert_correct
from nrdp_ref.testing.generators.families import cycling, hilbert, klee_minty
from nrdp_ref.testing.generators.strategies import problems
from nrdp_ref.testing.harness import trial as _trial
from nrdp_ref.testing.marks import each_finding, each_hard_problem
from nrdp_ref.testing.reducing import reduce
from nrdp_ref.testing.reduction import Reduction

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

# Pickles of version 0.2 look for a trial here.
sys.modules[f"{__name__}.trial"] = _trial
