"""The constants that steer the generators. A change to any of them changes the problems of a seed.

The numbers that each kind of problem is made of are with that kind, in `kinds` and `integer_kinds`.
"""

from __future__ import annotations

from fractions import Fraction

# The examples of a run

PLAIN_AT_FIRST = 25
"""The first examples are plain, so that a logic error is first seen where rounding cannot be the cause."""
NAMED_EVERY = 15
"""Every 15th example is a named problem, until all have been used."""
NAMED_IN_VECTORS = 6
"""How many of the named problems the test vectors include."""
FIRST_SIZE, EXAMPLES_TO_FULL_SIZE = 6, 150
"""The limit on rows and on columns starts at the first, and reaches the recipe's within so many examples."""
USUAL_SIZE = 10
"""Most problems have at most this many rows and columns, or a sixth of the recipe's limit if that is more."""
MAY_BE_LARGE = (*[False] * 11, True)
"""One problem in twelve may exceed the usual size, unless its kind is numerical."""

# One problem

MAX_INTEGERS = 12
TINY_GAPS = tuple(Fraction(1, 2**bits) for bits in (14, 17, 20, 23, 26))
"""The margins by which a `nearly_infeasible` problem is feasible or infeasible."""
SCALES = tuple(Fraction(2) ** bits for bits in (0, 0, 5, -5, 10, -10, 20, -20))
"""The row and column factors of a `badly_scaled` problem."""
MAX_CHOICES = 300
"""The choices that Hypothesis makes: enough for 8 rows and 8 columns. Many more would exceed its buffer."""

# Rejecting problems

ATTEMPTS = 8
"""After this many rejected problems of one kind, a plain problem is used."""
MAX_NODES = 500
"""An integer program that needs a larger branch-and-bound tree is rejected."""
MAX_CANCELLATION = 10**5
"""Each sum in the certificate must have Σ|term| ≤ MAX_CANCELLATION · max(1, |Σ term|)."""
NEAR_MISSES = ((Fraction(1, 10**5), Fraction(1, 10**3)), (Fraction(1, 10**11), Fraction(1, 10**7)))
"""Pairs (ε, δ): widening the rows by a relative ε may change an integer optimum by at most a relative δ.

The first ε is a solver's feasibility tolerance, and the second is rounding error.
"""
