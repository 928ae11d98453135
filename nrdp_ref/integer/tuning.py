"""The constants that steer branch and cut. They affect its speed and its tree, and never its answer.

*Work* is always a count, so that no decision depends on a clock. For nodes it is in tableau cells, of which a
million take about a second.
"""

from __future__ import annotations

from nrdp_ref.problem import Problem

TECHNIQUES = (
    *("propagation", "tightening", "substitution", "probing", "reduced-costs", "restarts"),
    *("gomory", "aggregation", "implied-bounds", "cliques", "diving"),
)
TURNED_OFF: set[str] = set()
"""The techniques that a benchmark or a test does without."""

# Budget

WORK_OF_AN_EMPTY_NODE = 400
SEARCH_SHARE = 0.85
"""Of a time limit. The rest is for checking the tree, whether it is complete or proves only a bound."""
WORK_ONCE_SETTLED = 1_000_000
"""How long the search goes on once the caller's question is answered, in case the optimum is near."""
SUBPROBLEM_NODES = 500
"""For the integer values that a witness leaves open."""

# Nodes

SMALL_TABLEAU, EXACT_NODES = 1_000, 500
"""A tableau of up to so many cells first gets so many plain nodes. Presolve and cuts would take as long."""
INTEGRALITY_MARGIN = 1e-6
"""A double that is this near an integer is not branched on."""
SHORTEST_PLUNGE, LONGEST_PLUNGE = 30, 200
"""Nodes between two returns to the least bound. Plain nodes have no minimum, since they return cheaply."""
EXACT_ATTEMPTS = 3
"""Past so many, near ties are solved exactly only while that prunes at least half of them."""

# Branching

RELIABLE = 8
"""Strong branchings before a pseudocost is trusted."""
LOOKAHEAD, MOST_CANDIDATES = 8, 64
STRONG_ITERATIONS = 100
"""For one side of one candidate."""
STRONG_WORK = 10_000_000
"""Iterations times the size of the LP. Beyond this, strong branching gets half as many as the nodes take."""

# Propagation, whose work is counted in coefficients

CONTINUOUS_GRID = 1 << 20
"""The bounds of continuous columns are rounded outwards, to a grid that is this much finer than the data."""
LEAST_TIGHTENING = 20
"""A new bound must cut off 1 / LEAST_TIGHTENING of a column's range."""
HUGE_BOUND = 10**15
"""A larger bound is of no use to a column whose range stays infinite."""
PROPAGATION_ROUNDS = 50
PROPAGATION_AT_FIRST, PROPAGATION_PER_NODE, PROPAGATION_PER_PRUNING = 100_000, 30, 2_000
FIXINGS_PER_ROW = 8
"""More than these are proved by way of their sum."""
LEAST_LOCAL_FIXINGS = 3
"""Reduced costs are used below the root only if they may fix so many columns."""

# Presolve

PRESOLVE_ROUNDS = 10
LONGEST_DEFINITION, MOST_FILL_IN = 30, 20
TIGHTENED_PRECISION = 1 << 20
"""A row is scaled until a tightened coefficient is exact, or is about this large."""
PROBING_WORK = 300_000
RESTART_SHARE, NARROWING = 5, 3
"""The root is prepared again once 1 / RESTART_SHARE of the ranges have shrunk by the factor NARROWING."""
STUCK_NODES, LEAST_PROGRESS = (100, 200, 400), 100
"""The same holds if a tree of one of these sizes has closed less than 1 / LEAST_PROGRESS of the gap."""
RESTART_NODES = 500
"""A larger tree survives when the root is prepared again."""

# Cuts

CUT_ROUNDS, LEAST_CUT_ROUNDS = 20, 3
"""Each restart gets half as many rounds as the one before."""
STALLED_ROUNDS, STALL = 5, 0.05
"""Separation ends when so many rounds gain less than this share of the gap, or of the gain so far."""
CUTS_PER_ROUND = 200
CUT_AGE = 5
"""A cut leaves the LP when it has been slack for so many rounds."""
LEAST_EFFICACY, MOST_PARALLEL = 1e-6, 0.8
LEAST_FRACTION = 0.001
"""A right-hand side that is nearer an integer is not rounded."""
SHORT_CUT, DENSITY = 100, 0.15
"""A cut may have so many terms, and more for this share of the columns."""
CUT_NONZEROS, CUT_NONZEROS_PER_NONZERO = 3_000, 2
"""The same for all the cuts in the LP together."""
EXACT_CUT_BITS, CUT_BITS, CUT_RANGE = 40, 26, 10**6
"""Coefficients that are longer, or span a wider range, are shortened to CUT_BITS."""
LONGEST_NUMBER = 1 << 150
"""Beyond this, the separators' doubles could overflow."""
GOMORY_WORK, AGGREGATION_WORK, CASES_WORK = 100_000, 50_000, 60_000
"""Coefficients, in each round."""
AGGREGATED_ROWS, MOST_SLACK = 8, 0.1
"""A row is aggregated only if its slack is at most this share of its largest coefficient."""

# Heuristics

WORK_BEFORE_HEURISTICS = 200_000
"""A search that ends within this much work is over before a heuristic could help it."""
FEW_NODES = 8
"""A tree of up to this size does not wait for HiGHS's MIP solver."""
HIGHS_NODES_PER_NODE = 1
HIGHS_NODES_FOR_A_FIRST_POINT = 1_000
"""HiGHS gets these in advance while there is no incumbent."""
USUAL_TOLERANCE, STRICT_TOLERANCE = 1e-6, 1e-9
"""HiGHS's integrality tolerance at first, and once it has suggested a bad point."""
DIVING_LPS_PER_COLUMN = 2
"""For the exact dives."""
DIVING_LPS, NODES_BETWEEN_DIVES = 100, 50
"""For the dives from open nodes. The interval doubles each time."""
BIG_M = 10**5
"""A coefficient is a big M from this many times the others in its row, where 1e-6 of it starts to matter."""
BIG_M_HEADROOM = 20
"""Columns are expected to stay within this many times the largest value in the relaxation's solution."""

# Lattice branching

FEW_REPEATS = 20
"""It starts after this many repeated branches on a column, plus one for each cell of the tableau."""
CELLS_PER_TURN = 500
"""For each of its nodes, the ordinary search gets one more for so many cells, and so about equal time."""
GAP_SHRINKAGE = 4
"""It starts afresh when the gap to the relaxation has shrunk by this factor."""
EQUATION_WEIGHT = 1 << 32
"""An equation counts as this much thinner than any inequality."""


def uses(technique: str) -> bool:
    return technique not in TURNED_OFF


def is_small(problem: Problem) -> bool:
    return len(problem.rows) * len(problem.columns) <= SMALL_TABLEAU


def iterations_in(work: int, rows: int, columns: int) -> int:
    """How many simplex iterations that much work pays for."""
    return work // (rows + columns // 4 + 100)


def nodes_in(work: int, problem: Problem) -> int:
    """How many nodes of this problem that much work pays for."""
    return work // (len(problem.rows) * len(problem.columns) + WORK_OF_AN_EMPTY_NODE)
