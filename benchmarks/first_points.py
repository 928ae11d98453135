"""How soon does each integer program have a checked feasible point?

example:
  python -m benchmarks.first_points MIPLIB/*.gz --time-limit 20

The time includes reading the file and solving the relaxation.
"""

from __future__ import annotations

import argparse
import warnings
from math import inf
from pathlib import Path
from time import monotonic

from nrdp_ref import InputWarning, LimitReached, read
from nrdp_ref.certificate import Vector
from nrdp_ref.limits import Clock
from nrdp_ref.solver import solve_within


def seconds_to_a_point(model: Path, time_limit: float) -> float:
    """Infinity if there is none within the limit."""
    clock, started, found = Clock(time_limit), monotonic(), []

    def note(x: Vector | None) -> bool:
        found.extend([] if x is None else [monotonic() - started])
        return x is not None

    try:
        values = solve_within(clock, read(model), is_settled_by=note).values
    except LimitReached as stop:
        values = stop.values
    return inf if values is None else min(found, default=monotonic() - started)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("models", nargs="+", type=Path)
    parser.add_argument("--time-limit", type=float, default=20)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", InputWarning)
    times = []
    for model in arguments.models:
        times.append(seconds_to_a_point(model, arguments.time_limit))
        print(f"{model.name:28}{'none' if times[-1] == inf else f'{times[-1]:.2f} s':>10}", flush=True)
    print(f"{sum(time < inf for time in times)} of {len(times)} have a point")


if __name__ == "__main__":
    main()
