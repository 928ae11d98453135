"""What does each technique of branch and cut buy? Solve the models with it alone turned off.

example:
  python -m benchmarks.techniques MIPLIB/*.gz --time-limit 10 --jobs 2

Means are geometric, shifted by 1 s or by 10 nodes. A solve that meets the limit counts as the limit.
"""

from __future__ import annotations

import argparse
import gc
import math
import warnings
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from itertools import product, repeat
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

from benchmarks.compare import shifted_mean
from nrdp_ref import LimitReached, read, solve
from nrdp_ref.integer import tuning
from nrdp_ref.modelling.algebra import sense_of


class Trial(NamedTuple):
    seconds: float
    nodes: int
    is_solved: bool
    best: Fraction | float
    """The objective as a minimisation, which is infinite with no point."""


def trial(task: tuple[Path, str], time_limit: float) -> Trial:
    model, technique = task
    tuning.TURNED_OFF = {technique}
    # As the command does.
    gc.set_threshold(1_000_000)
    gc.collect()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        problem = read(model)
    started = perf_counter()
    try:
        result = solve(problem, time_limit=time_limit)
        seconds, nodes, is_solved, objective = perf_counter() - started, result.nodes, True, result.objective
    except LimitReached as stop:
        seconds, nodes, is_solved, objective = time_limit, stop.nodes, False, stop.objective
    return Trial(seconds, nodes, is_solved, math.inf if objective is None else sense_of(problem) * objective)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("models", nargs="+", type=Path)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--techniques", nargs="+", choices=tuning.TECHNIQUES, default=tuning.TECHNIQUES)
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    settings = ["nothing", *arguments.techniques]
    # Each model takes all its turns together, so that a drift in the machine's speed affects them alike.
    tasks = list(product(arguments.models, settings))
    trials: dict[str, list[Trial]] = {setting: [] for setting in settings}
    with ProcessPoolExecutor(arguments.jobs) as pool:
        for (model, setting), done in zip(
            tasks, pool.map(trial, tasks, repeat(arguments.time_limit)), strict=True
        ):
            trials[setting].append(done)
            print(f"{model.name:26}{setting:16}{done.seconds:7.2f} s{done.nodes:8} nodes", flush=True)
    print(f"\n{'turned off':16}{'solved':>8}{'time':>8}{'nodes':>8}{'worse points':>14}{'better':>8}")
    for setting, theirs in trials.items():
        print(f"{setting:16}{_compared(theirs, trials['nothing'])}")


def _compared(trials: list[Trial], usual: list[Trial]) -> str:
    """Time and nodes are ratios to the usual setting. Nodes are of the models that both solve."""
    pairs = list(zip(trials, usual, strict=True))
    both = [pair for pair in pairs if pair[0].is_solved and pair[1].is_solved]
    time, usual_time = (shifted_mean([pair[k].seconds for pair in pairs]) for k in (0, 1))
    nodes, usual_nodes = (shifted_mean([pair[k].nodes / 10 for pair in both] or [1]) for k in (0, 1))
    worse, better = sum(a.best > b.best for a, b in pairs), sum(a.best < b.best for a, b in pairs)
    solved = sum(done.is_solved for done in trials)
    return f"{solved:8}{time / usual_time:8.2f}{nodes / (usual_nodes or 1):8.2f}{worse:14}{better:8}"


if __name__ == "__main__":
    main()
