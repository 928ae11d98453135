"""The constants that steer branch and bound. They affect its speed and its tree, and never its answer.

*Work* is counted in tableau cells, so that no decision depends on a clock. A million is about a second.
"""

from __future__ import annotations

from nrdp_ref.problem import Problem

# Budget

WORK_OF_AN_EMPTY_NODE = 400
SEARCH_SHARE = 0.85
"""Of a time limit. The rest is for checking the tree, whether it is complete or proves only a bound."""
WORK_ONCE_SETTLED = 1_000_000
"""How long the search goes on once the caller's question is answered, in case the optimum is near."""
SUBPROBLEM_NODES = 500
"""For the integer values that a witness leaves open."""

# Nodes

SMALL_TABLEAU, EXACT_NODES = 1_000, 300
"""A tableau of up to so many cells gets so many exact nodes, which take as long as loading HiGHS."""
INTEGRALITY_MARGIN = 1e-6
"""A double that is this near an integer is not branched on."""
DIVE_SHARE = 2
"""A dive goes on while its bound lies in the lowest 1 / DIVE_SHARE of the gap."""

# Branching

RELIABLE = 32
"""Strong branchings before a pseudocost is trusted. Each costs much less than a node with its proof."""
LOOKAHEAD, MOST_CANDIDATES = 8, 64

# Heuristics

WORK_BEFORE_HEURISTICS = 200_000
"""A search that ends within this much work is over before a heuristic could help it."""
FEW_NODES = 8
"""A tree of up to this size does not wait for HiGHS's MIP solver."""
HIGHS_NODES_PER_NODE = 2
HIGHS_NODES_FOR_A_FIRST_POINT = 1_000
"""HiGHS gets these in advance while there is no incumbent."""
USUAL_TOLERANCE, STRICT_TOLERANCE = 1e-6, 1e-9
"""HiGHS's integrality tolerance at first, and once it has suggested a bad point."""
DIVING_LPS_PER_COLUMN = 2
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


def nodes_in(work: int, problem: Problem) -> int:
    """How many nodes of this problem that much work pays for."""
    return work // (len(problem.rows) * len(problem.columns) + WORK_OF_AN_EMPTY_NODE)
