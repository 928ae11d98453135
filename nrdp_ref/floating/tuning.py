"""The constants that choose between the floating-point steps, and limit their effort.

They affect the time, and never the answer. Each limit is a count, so runs are reproducible.
"""

# The choice of a step

MAX_DENSE_CELLS, MIN_DENSITY = 2_000_000, 0.1
"""Within these, a problem counts as dense, and is pivoted on a rounded tableau."""
SMALL_DENSE_BASIS = 100
"""A dense basis of up to this size is searched for a Farkas ray when HiGHS gives up."""
COSTLY_SOLVE = 2_500_000_000
"""Past this estimate of work, a basis is tested in multiprecision before it is solved exactly."""
FEW_INFEASIBILITIES = 30
"""Pivoting these away is faster than asking HiGHS again."""
MAX_REFINEMENTS = 4
MAX_FARKAS_ROWS = 200
"""How many violated rows are tried as a Farkas ray."""

# HiGHS

HIGHS_ITERATIONS_PER_VARIABLE = 4
"""A sound run takes about one."""
INTERIOR_POINT_ROWS, INTERIOR_POINT_NONZEROS = 800, 20_000
"""From both of these on, the interior point method is used."""
SIMPLEX_FIRST_ROWS, SHORT_SIMPLEX_RUN = 4_000, 150_000_000
"""From this many rows on, the simplex method first gets so many iterations times rows."""
NO_PRESOLVE_COLUMNS_PER_ROW = 1_000
INTERRUPTIBLE_ROWS, INTERRUPTIBLE_NONZEROS = 4_000, 20_000
"""From either of these on, HiGHS polls for an interrupt. Polling slows each iteration."""
MAX_MIP_NODES = 50_000

# Our own simplex methods. Only rounding errors can make them reach these limits.

DENSE_PIVOTS_PER_VARIABLE = 50
REVISED_PIVOTS_PER_VARIABLE = 30
MAX_PHASES = 6
