"""The constants that choose a start, an engine and its arithmetic. They affect the time, never the answer."""

SMALL_TABLEAU = 1_000
"""Up to this many cells, the dense engine is used."""
FEW_VARIABLES = 200
"""With a small tableau and so few variables, exact pivots take less time than loading and asking HiGHS."""
MANY_NONZEROS = 5_000
"""Past this, exact pivots from a caller's basis can take minutes, so floating point improves it first."""
WORK_FOR_GMP = 20_000_000
"""Past this much work in a solve, GMP saves more time than its import takes."""
ROWS_FOR_GMP = 100
"""Likewise for ranging, which solves once for each row."""
LIFTING_THRESHOLD = 20_000_000
"""Past this product of elimination steps and bits in a number, a rational LU costs more than lifting."""
MAX_UPDATES = 50
"""Of an LU factorisation, before it is computed afresh."""
