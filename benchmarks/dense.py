"""Time small dense problems, from Python lists to the result, against the installed libraries.

    python -m benchmarks.dense
    python -m benchmarks.dense --integer --sizes 6 10

The peers are SciPy (floating point), SymPy and pycddlib (both exact).
"""

from __future__ import annotations

import argparse
import math
import random
import sys
from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from importlib.util import find_spec
from statistics import fmean, median
from time import perf_counter
from typing import NamedTuple

from nrdp_ref.problem import Problem
from nrdp_ref.solver import solve

Outcome = Fraction | float | None
"""The minimum, or `None` where there is none."""


class Lists(NamedTuple):
    """Minimise c·x with Ax ≤ b and x ≥ 0."""

    c: list[int]
    a: list[list[int]]
    b: list[int]


def _nrdp(problem: Lists, integrality: int | None = None) -> Outcome:
    return solve(Problem.from_arrays(*problem, integrality=integrality)).objective


def _scipy(problem: Lists, integrality: int | None = None) -> Outcome:
    from scipy.optimize import linprog

    result = linprog(*problem, integrality=integrality)
    return float(result.fun) if result.status == 0 else None


def _sympy(problem: Lists) -> Outcome:
    from sympy.solvers.simplex import InfeasibleLPError, UnboundedLPError, linprog

    try:
        return Fraction(str(linprog(*problem)[0]))
    except (InfeasibleLPError, UnboundedLPError):
        return None


def _cdd(problem: Lists) -> Outcome:
    import cdd.gmp

    c, a, b = problem
    rows = [[rhs, *(-entry for entry in row)] for row, rhs in zip(a, b, strict=True)]
    rows += [[0, *(int(j == k) for k in range(len(c)))] for j in range(len(c))]
    program = cdd.gmp.linprog_from_array([*rows, [0, *c]], cdd.LPObjType.MIN)
    cdd.gmp.linprog_solve(program)
    return Fraction(program.obj_value) if program.status == cdd.LPStatusType.OPTIMAL else None


_PEERS = {"scipy": _scipy, "sympy": _sympy, "cdd": _cdd}
# SymPy takes minutes on larger problems.
_SYMPY_MAX_SIZE = 10


def random_problem(generator: random.Random, size: int, with_optimum: bool) -> Lists:
    def entries(lowest: int = -9) -> list[int]:
        return [generator.randint(lowest, 9) for _ in range(size)]

    if not with_optimum:
        return Lists(entries(), [entries() for _ in range(size)], entries())
    # The origin is feasible, and the positive last row bounds the region.
    return Lists(entries(), [*(entries() for _ in range(size - 1)), entries(1)], entries(1))


def _agree(ours: Outcome, theirs: Outcome) -> bool:
    if ours is not None and isinstance(theirs, float):
        return math.isclose(ours, theirs, rel_tol=1e-7, abs_tol=1e-7)
    return ours == theirs


def _race(solvers: dict[str, Callable[[Lists], Outcome]], problems: Sequence[Lists]) -> int:
    seconds: dict[str, list[float]] = {name: [] for name in solvers}
    differences: Counter[str] = Counter()
    for solver in solvers.values():
        solver(problems[0])  # Imports are not timed.
    for problem in problems:
        outcomes = {}
        for name, solver in solvers.items():
            started = perf_counter()
            outcomes[name] = solver(problem)
            seconds[name].append(perf_counter() - started)
        differences.update(
            name for name, outcome in outcomes.items() if not _agree(outcomes["nrdp"], outcome)
        )
    for name, times in seconds.items():
        note = f", disagrees on {differences[name]}" if differences[name] else ""
        milliseconds = f"{1000 * fmean(times):9.2f} ms, median {1000 * median(times):.2f}"
        print(f"  {name:6}{milliseconds}   our ratio {sum(seconds['nrdp']) / sum(times):.3f}{note}")
    return differences.total()


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--sizes", type=int, nargs="+", default=[10, 60], help="rows, and as many columns")
    parser.add_argument("--count", type=int, default=50, help="problems of each size and family")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument(
        "--integer", action="store_true", help="every variable is integer; only SciPy takes part"
    )
    arguments = parser.parse_args(argv)
    differences = 0
    for size in arguments.sizes:
        solvers: dict[str, Callable[[Lists], Outcome]] = {"nrdp": _nrdp}
        solvers |= {name: peer for name, peer in _PEERS.items() if find_spec(name)}
        if size > _SYMPY_MAX_SIZE:
            solvers.pop("sympy", None)
        if arguments.integer:
            solvers = {"nrdp": partial(_nrdp, integrality=1), "scipy": partial(_scipy, integrality=1)}
        for with_optimum in (False, True):
            generator = random.Random(arguments.seed)
            problems = [random_problem(generator, size, with_optimum) for _ in range(arguments.count)]
            print(f"{size}x{size}, {'built to have an optimum' if with_optimum else 'all entries random'}")
            differences += _race(solvers, problems)
    return 1 if differences else 0


if __name__ == "__main__":
    sys.exit(main())
