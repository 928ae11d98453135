"""Reduce Netlib models of 300 to 1,000 rows under planted bugs, and print the sizes and times.

    python -m benchmarks.reduce_netlib NETLIB_FOLDER [BUG:MODEL ...]

The bugs are those of tests/testing/planted.py. Run it from the root of a clone.
"""

from __future__ import annotations

import re
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from nrdp_ref import read

CASES = (
    "drops_the_last_row:sctap1",
    "loses_the_sign_of_an_equation:scagr25",
    "ignores_negative_lower_bounds:boeing1",
    "releases_fixed_columns:etamacro",
    "truncates_bounds:finnis",
    "drops_small_coefficients:agg",
    "calls_infeasible_unbounded:bgetam",
    "negates_equation_duals:25fv47",
    "rounds_the_point:bandm",
    "misstates_the_objective:ship08s",
)


def main(netlib: str, *cases: str) -> None:
    print("| Bug | Model | Size | Reduced | Calls | Seconds |\n|---|---|---|---|---|---|")
    for bug, name in (case.split(":") for case in cases or CASES):
        model = next(Path(netlib).rglob(f"{name}.mps*"))
        with tempfile.TemporaryDirectory() as folder:
            small = Path(folder, "small.lp")
            command = ["reduce", str(model), f"tests.testing.planted:{bug}", "-o", str(small)]
            started, cpu = time.monotonic(), _cpu_seconds()
            run = subprocess.run(
                [sys.executable, "-m", "nrdp_ref", *command, "--time-limit", "120"],
                capture_output=True,
                text=True,
            )
            seconds = f"{time.monotonic() - started:.0f} ({_cpu_seconds() - cpu:.0f} of CPU)"
            calls = re.search(r"in ([\d,]+) calls? ", run.stdout)
            outcome = f"{_size(small)} | {calls[1]}" if calls else f"exit code {run.returncode} | "
        print(f"| {bug} | {name} | {_size(model)} | {outcome} | {seconds} |", flush=True)


def _size(model: Path) -> str:
    problem = read(model)
    return f"{len(problem.rows):,} × {len(problem.columns):,}"


def _cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


if __name__ == "__main__":
    if len(sys.argv) < 2 or sys.argv[1].startswith("-"):
        raise SystemExit(__doc__)
    main(*sys.argv[1:])
