"""Which violated rows count as big-M leaks."""

from fractions import Fraction

import pytest

from nrdp_ref import (
    Problem,
)
from nrdp_ref.testing.harness.leaks import worst_leak


@pytest.mark.parametrize(
    ("big_m", "x", "is_leak"),
    [
        (-(10**7), (100, 0), True),
        (-(10**7), (100, Fraction(1, 10**5)), True),
        (-(10**7), (5000, 0), False),  # z would be far from 0.
        (10**7, (100, 0), False),  # z would be negative.
        (-10, (Fraction(1, 10**4), 0), False),  # Nothing is big.
    ],
)
def test_a_leak_is_a_row_that_a_nearly_integer_value_would_mend(big_m, x, is_leak):
    problem = Problem.from_arrays([0, 0], [[1, big_m]], [0], bounds=[(0, None), (0, 1)], integrality=[0, 1])
    assert bool(worst_leak(problem, tuple(map(Fraction, x)), [problem.rows[0].name])) == is_leak
