"""Named problems that are hard for the simplex method or for floating point."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from math import comb, lcm
from typing import Any, Literal, get_args

from nrdp_ref.errors import InputError
from nrdp_ref.modelling.edits import changed
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import quote
from nrdp_ref.testing.generators.kinds import Pick

PhaseName = Literal["primal", "dual", "relaxed", "perturbed"]


def klee_minty(size: int) -> Problem:
    """A squashed cube. From the slack basis, Dantzig's rule visits all 2^size vertices to reach 5^size."""
    _require_size(size)
    costs = [2 ** (size - 1 - j) for j in range(size)]
    matrix = [[2 ** (i - j + 1) if j < i else int(j == i) for j in range(size)] for i in range(size)]
    return _canonical(f"klee-minty-{size}", costs, matrix, [5 ** (i + 1) for i in range(size)])


def hilbert(size: int) -> Problem:
    """max 1·Hx with Hx ≤ H1 and x ≥ 0, for the Hilbert matrix H. The only optimum is x = 1, with duals y = 1.

    H is scaled to integers. Doubles hold them exactly up to size 18, but H is singular to double precision
    from size 12.
    """
    _require_size(size)
    scale = lcm(*range(1, 2 * size))
    matrix = [[scale // (i + j + 1) for j in range(size)] for i in range(size)]
    sums = [sum(row) for row in matrix]
    return _canonical(f"hilbert-{size}", sums, matrix, sums)


def cycling(phase: PhaseName = "primal") -> Problem:
    """A problem on which Dantzig's rule, from the slack basis, returns to a basis in this phase of NRDP.

    "primal" is Beale's example, and the others are built on its dual.
    """
    quarter, half = Fraction(1, 4), Fraction(1, 2)
    name = f"cycles-in-{phase}"
    if phase == "primal":
        beale = [[quarter, -8, -1, 9], [half, -12, -half, 3], [0, 0, 1, 0]]
        return _canonical(name, [3 * quarter, -20, half, -6], beale, [0, 0, 1])
    core: list[list[Fraction | int]] = [[-quarter, -half, 0], [8, 12, 0], [1, half, -1], [-9, -3, 0]]
    rhs = [-3 * quarter, 20, -half, 6]
    if phase == "dual":
        return _canonical(name, [0, 0, -1], core, rhs)
    # A fourth, improving column goes into L. If feasibility needs it, the relaxed problem is infeasible.
    widened = [[*row, 0] for row in core]
    if phase == "relaxed":
        return _canonical(name, [0, 0, -1, 1], [*widened, [0, 0, 0, 1]], [*rhs, 200])
    if phase == "perturbed":
        return _canonical(name, [0, 0, -1, 1], [*widened, [0, 0, 0, -1], [0, 0, 0, 1]], [*rhs, -100, 200])
    raise InputError(f"phase must be one of primal, dual, relaxed, perturbed, not {quote(phase)}")


def _delsarte(length: int, distance: int) -> Problem:
    """Delsarte's bound on the size of a binary code. The coefficients are Krawtchouk polynomials."""
    weights, degrees = range(distance, length + 1), range(1, length + 1)
    matrix = [
        [-sum((-1) ** s * comb(i, s) * comb(length - i, k - s) for s in range(k + 1)) for i in weights]
        for k in degrees
    ]
    rhs = [comb(length, k) for k in degrees]
    return _canonical(f"delsarte-{length}-{distance}", [1] * len(weights), matrix, rhs)


def _minimax(degree: int, points: int) -> Problem:
    """The polynomial that is nearest to 1/(1 + x) on a grid in [0, 1]. The last column is its error."""
    grid = [Fraction(step, points - 1) for step in range(points)]
    matrix = [[*(sign * x**k for k in range(degree + 1)), -1] for x in grid for sign in (1, -1)]
    rhs = [sign / (1 + x) for x in grid for sign in (1, -1)]
    problem = Problem.from_arrays([0] * (degree + 1) + [1], matrix, rhs, bounds=(None, None))
    return changed(problem, name=f"minimax-{degree}-{points}")


def _moments(order: int, top: int) -> Problem:
    """Maximise the mass on the last third of 0..top, given the moments of the uniform distribution."""
    support = range(top + 1)
    matrix = [[i**k for i in support] for k in range(order + 1)]
    costs = [-int(3 * i > 2 * top) for i in support]
    problem = Problem.from_arrays(costs, A_eq=matrix, b_eq=list(map(sum, matrix)))
    return changed(problem, name=f"moments-{order}-{top}")


def _markov(states: int, digits: int) -> Problem:
    """The value of a walk on a ring, by one step or by two, that ends with probability 10^-digits."""
    stay = 1 - Fraction(1, 10**digits)
    moves = [(state, step) for state in range(states) for step in (1, 2)]
    matrix = [
        [stay * (j == (state + step) % states) - (j == state) for j in range(states)] for state, step in moves
    ]
    rewards = [(3 * state + 5 * step) % 7 for state, step in moves]
    return _canonical(f"markov-{states}-{digits}", [-1] * states, matrix, [-reward for reward in rewards])


NAMED: tuple[Callable[[], Problem], ...] = (
    *(partial(cycling, phase) for phase in get_args(PhaseName)),
    partial(klee_minty, 5),
    partial(hilbert, 4),
    partial(klee_minty, 8),
    partial(_delsarte, 12, 4),
    partial(_minimax, 3, 9),
    partial(_moments, 4, 9),
    partial(_markov, 6, 3),
)
"""Hard for the simplex method or for floating point, yet within reach of a sound solver in doubles."""


def small_member(pick: Pick) -> Problem:
    """A member of one of the families, at a size that is about that of the named ones."""
    members: tuple[Callable[[], Problem], ...] = (
        lambda: klee_minty(pick(range(2, 9))),
        lambda: hilbert(pick(range(2, 6))),
        lambda: _delsarte(pick(range(5, 15)), pick(range(2, 6))),
        lambda: _minimax(pick(range(1, 5)), pick(range(5, 13))),
        lambda: _moments(pick(range(1, 5)), pick(range(5, 13))),
        lambda: _markov(pick(range(3, 11)), pick(range(1, 5))),
    )
    return pick(members)()


def _canonical(name: str, costs: Any, matrix: Any, rhs: Any) -> Problem:
    return changed(Problem.from_arrays(costs, matrix, rhs, maximize=True), name=name)


def _require_size(size: object) -> None:
    if not isinstance(size, int) or size < 1:
        raise InputError(f"size must be an integer, 1 or more, not {quote(size)}")
