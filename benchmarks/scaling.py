"""Measure how time and memory grow, on sparse transportation problems.

python -m benchmarks.scaling --variables 20000 200000
"""

from __future__ import annotations

import argparse
import random
import tempfile
from collections.abc import Callable, Sequence
from fractions import Fraction
from pathlib import Path
from timeit import repeat

from benchmarks.programs import run_nrdp
from nrdp_ref.checker import check
from nrdp_ref.formats.models import read, write
from nrdp_ref.problem import Column, Problem, Row
from nrdp_ref.solver import solve

_ROUTES_FROM_A_SOURCE = 20
_CAP_SECONDS = 3600


def transportation(variables: int, seed: int = 0) -> Problem:
    """As many sinks as sources. Each source can serve its own sink alone, so the problem is feasible."""
    generator = random.Random(seed)
    places = variables // _ROUTES_FROM_A_SOURCE
    columns: list[Column] = []
    leaving: list[list[tuple[int, Fraction]]] = [[] for _ in range(places)]
    arriving: list[list[tuple[int, Fraction]]] = [[] for _ in range(places)]
    for source in range(places):
        for offset in [0, *generator.sample(range(1, places), _ROUTES_FROM_A_SOURCE - 1)]:
            sink = (source + offset) % places
            leaving[source].append((len(columns), Fraction(1)))
            arriving[sink].append((len(columns), Fraction(1)))
            columns.append(Column(f"x{source}_{sink}", Fraction(generator.randint(100, 9999), 100)))
    rows = []
    for place in range(places):
        demand = Fraction(generator.randint(10, 99))
        rows.append(Row(f"supply{place}", tuple(leaving[place]), None, demand + generator.randint(0, 30)))
        rows.append(Row(f"demand{place}", tuple(arriving[place]), demand, None))
    return Problem(tuple(columns), tuple(rows))


def measure(variables: int, runs: int) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as scratch:
        model = Path(scratch, "transportation.mps")
        write(transportation(variables), model)
        process = run_nrdp(model, _CAP_SECONDS)
        problem = read(model)
        reading = _best_seconds(lambda: read(model), runs)
    result = solve(problem)
    checking = _best_seconds(lambda: check(problem, result.certificate), runs)
    if result.objective is None or process.answer.objective != result.objective:
        raise SystemExit(f"the two runs on {variables} variables do not give one certified optimum")
    return {
        "read s": reading,
        "check s": checking,
        "process s": process.seconds,
        "peak MB": process.megabytes,
    }


def _best_seconds(work: Callable[[], object], runs: int) -> float:
    """The best of five timings, with the garbage collector off as it nearly is in the command."""
    return min(repeat(work, number=runs, repeat=5)) / runs


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--variables", type=int, nargs=2, default=[20_000, 200_000], help="the two sizes")
    sizes = parser.parse_args(argv).variables
    # Equal work at both sizes, so that a short run gains nothing from a quiet moment.
    small, large = (measure(size, max(sizes) // size) for size in sizes)
    print(f"{'variables':10}{sizes[0]:>10,}{sizes[1]:>10,}{sizes[1] / sizes[0]:>9.1f}x")
    for name in small:
        print(f"{name:10}{small[name]:10.2f}{large[name]:10.2f}{large[name] / small[name]:9.1f}x")


if __name__ == "__main__":
    main()
