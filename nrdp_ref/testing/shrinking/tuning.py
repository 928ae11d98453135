"""The constants that steer the reducer. They affect its speed and its result, and never a verdict.

*Size* is rows + columns. *Work* is the size plus the nonzeros of the problems that the solver is given.
"""

from __future__ import annotations

from fractions import Fraction

# Budget

WORK_OF_A_CALL = 100
"""The fixed cost of calling the solver, whatever the problem's size."""
FUZZ_SECONDS, FUZZ_WORK = 60.0, 500_000
"""The limits on shrinking one finding of `nrdp fuzz`."""
SHORT_TIMEOUT_SECONDS = 1.0
"""The timeout while a hang is shrunk. The result is then confirmed under the full timeout."""

# Judging a step

NODES_OF_A_STEP, STEP_PROOF_SECONDS = 200, 20.0
"""The limits on proving the true answer after one edit."""
LAST_PROOF_SECONDS = 120.0
"""The limit on proving the true answer of the final problem."""
CHEAP_SIZE = 24
"""Up to this size every answer is audited, even if it cannot have the same fault."""
FINAL_SIZE = 12
"""Up to this size a problem may be the final one, so an edit must not make it borderline."""

# Edits

NOISE = Fraction(1, 10**10)
"""A sum with |Σ term| ≤ NOISE · max |term| is taken for rounding error, and becomes 0."""
MAX_NUMBERS_TO_SIMPLIFY = 400
"""With more numbers, simplifying them one by one would take hours, and the result would still be long."""
DIGITS = (1, 2, 3, 6, 10)
"""The numbers of significant digits to which rounding is tried."""
WEIGHT_OF_AN_INEXACT_DECIMAL = 100
"""A penalty, so that 0.25 counts as simpler than 0.3, which a double holds only approximately."""
