"""Which integer programs have a checked feasible point when the time limit comes?

example:
  python -m benchmarks.points MIPLIB/*.gz --time-limit 20 --scip scip

The limit includes reading the file. SCIP, if it is named, runs in its exact mode with the same limit.
"""

from __future__ import annotations

import argparse
import json
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path


def our_objective(model: Path, time_limit: float) -> float | None:
    command = [sys.executable, "-m", "nrdp_ref", "solve", str(model), "--json", f"--time-limit={time_limit}"]
    output = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    objective = json.loads(output)["objective"] if output else None
    return None if objective is None else float(Fraction(objective))


def scips_objective(program: str, model: Path, time_limit: float) -> float | None:
    steps = [
        "set exact enable TRUE",
        f"set limits time {time_limit}",
        f"read {model} mps",
        "optimize",
        "quit",
    ]
    output = subprocess.run(
        [program, "-c", " ".join(steps)], capture_output=True, text=True, check=True
    ).stdout
    found = re.search(r"^Primal Bound +: (\S+) \((\d+) solutions", output, re.MULTILINE)
    if found is None:
        raise RuntimeError(f"SCIP did not solve {model}:\n{output[-500:]}")
    return float(found[1]) if int(found[2]) else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("models", nargs="+", type=Path, help="MPS files")
    parser.add_argument("--time-limit", type=float, default=20)
    parser.add_argument("--scip", metavar="PROGRAM")
    arguments = parser.parse_args()
    rows = []
    for model in arguments.models:
        row = [our_objective(model, arguments.time_limit)]
        row += [scips_objective(arguments.scip, model, arguments.time_limit)] if arguments.scip else []
        rows.append(row)
        print(f"{model.name:24}", *(f"{'none' if v is None else f'{v:.9g}':>16}" for v in row), flush=True)
    print(f"{'with no point':24}", *(f"{column.count(None):>16}" for column in zip(*rows, strict=True)))


if __name__ == "__main__":
    main()
