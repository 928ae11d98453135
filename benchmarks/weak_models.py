"""Writes integer models whose plain formulation is weak, in a way that presolve or cuts can repair.

python -m benchmarks.weak_models FOLDER
"""

from __future__ import annotations

import random
import sys
from itertools import combinations, product
from pathlib import Path
from typing import Any

from nrdp_ref import Problem, write


def independent_set(draw: random.Random, size: int = 90) -> Problem:
    """An interval graph with some more edges. Each edge has a row of its own, and no clique has one."""
    starts = {f"v{k}": draw.randrange(100) for k in range(size)}
    edges = [
        (a, b) for a, b in combinations(starts, 2) if abs(starts[a] - starts[b]) < 6 or draw.random() < 0.01
    ]
    rows = {f"{a}_{b}": ({a: 1, b: 1}, "<=", 1) for a, b in edges}
    costs = {name: draw.randint(10, 30) for name in starts}
    return Problem.from_named(costs, rows, dict.fromkeys(starts, (0, 1)), integers=starts, maximize=True)


def warehouses(draw: random.Random, sites: int = 25, customers: int = 50) -> Problem:
    """One big-M row closes all the routes from a site."""
    opened = [f"open{i}" for i in range(sites)]
    costs = {name: draw.randint(150, 300) for name in opened}
    costs |= {f"serve{i}_{j}": draw.randint(10, 200) for i, j in product(range(sites), range(customers))}
    rows: dict[str, Any] = {
        f"customer{j}": ({f"serve{i}_{j}": 1 for i in range(sites)}, "==", 1) for j in range(customers)
    }
    for i, name in enumerate(opened):
        rows[f"site{i}"] = ({f"serve{i}_{j}": 1 for j in range(customers)} | {name: -(10**6)}, "<=", 0)
    return Problem.from_named(costs, rows, dict.fromkeys(opened, (0, 1)), integers=opened)


def main() -> None:
    (folder := Path(sys.argv[1])).mkdir(parents=True, exist_ok=True)
    for seed in range(2):
        write(independent_set(random.Random(seed)), folder / f"independent-set-{seed}.lp")
        write(warehouses(random.Random(seed)), folder / f"warehouses-{seed}.lp")


if __name__ == "__main__":
    main()
