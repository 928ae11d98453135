"""Have other programs write random models, compare what we read with what was built, and print the tally.

examples:
  python -m benchmarks.writers --models 1000
  python -m benchmarks.writers GLPK PuLP --work files

It fails if a file is read as another model with no warning that names the difference.
"""

from __future__ import annotations

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
import warnings
from collections import Counter
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

from benchmarks.writers.comparison import differences
from benchmarks.writers.models import random_model
from benchmarks.writers.programs import PROGRAMS
from nrdp_ref import InputError, Problem, read

OUTCOMES = ("same", "warned", "refused", "not written", "silent")

# What a warning must say to account for each difference.
_LOST_NAME = r"it holds a name that|it is one name|it is a name|a name with blanks|two (then )?share the name"
_NAMED_BY = {
    "sense": r"--maximize|writes a maximization",
    "constant": rf"objective's constant|a constant is lost|{_LOST_NAME}",
    "costs": rf"negating the costs; if|in place of the objective|five decimals|{_LOST_NAME}",
    "constraints": rf"in place of the objective|five decimals|empty rows|{_LOST_NAME}",
}


def is_installed(name: str) -> bool:
    needs = PROGRAMS[name].needs
    return bool(shutil.which(needs) if PROGRAMS[name].is_command else find_spec(needs))


def outcome(built: Problem, path: Path) -> str:
    if not path.exists():
        return "not written"
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            problem = read(path)
        except InputError:
            return "refused"
    said = "\n".join(str(warning.message).replace(str(path), "") for warning in caught)
    found = differences(built, problem)
    if not found:
        return "same"
    return "warned" if all(re.search(_NAMED_BY[difference], said) for difference in found) else "silent"


def outcomes(name: str, models: int, work: Path) -> Iterator[tuple[str, int, str]]:
    """The format, the seed and the outcome of each file."""
    folder = work / name
    folder.mkdir(parents=True)
    # Some of the libraries cannot share a process.
    command = [sys.executable, "-m", "benchmarks.writers.programs", name, str(models), str(folder.resolve())]
    with open(folder / "log.txt", "wb") as log:
        subprocess.run(command, check=True, stdout=log, stderr=log, cwd=Path(__file__).parents[2])
    for format in PROGRAMS[name].formats:
        for seed in range(models):
            yield format, seed, outcome(random_model(seed), folder / f"{seed}.{format}")


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("writers", nargs="*", help=f"of {', '.join(PROGRAMS)} (default: those installed)")
    parser.add_argument("--models", type=int, default=200, help="how many to build (default: 200)")
    parser.add_argument("--work", type=Path, help="a new folder in which to keep the files and logs")
    arguments = parser.parse_args()
    for name in arguments.writers:
        if name not in PROGRAMS or not is_installed(name):
            parser.error(f"{name} is not an installed writer")
    if arguments.work and arguments.work.exists():
        parser.error(f"{arguments.work} exists already")
    silent = []
    print(
        f"| Writer | Format | {' | '.join(map(str.capitalize, OUTCOMES))} |\n|{'---|' * (len(OUTCOMES) + 2)}"
    )
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.writers or PROGRAMS:
            if not is_installed(name):
                print(f"{name} is not installed", file=sys.stderr)
                continue
            results = list(outcomes(name, arguments.models, arguments.work or Path(scratch)))
            silent += [f"{name}/{seed}.{format}" for format, seed, found in results if found == "silent"]
            tally = Counter((format, found) for format, _, found in results)
            for format in PROGRAMS[name].formats:
                counts = " | ".join(str(tally[format, found]) for found in OUTCOMES)
                print(f"| {name} | {format} | {counts} |", flush=True)
    if silent:
        print("Read as another model in silence:", *silent, file=sys.stderr)
    return 1 if silent else 0


if __name__ == "__main__":
    sys.exit(main())
