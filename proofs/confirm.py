"""Build the checker that is proved in Coq, and have it confirm the certificate of each model.

As a control, it must then reject the same certificate with one number changed.

examples:
  python -m proofs.confirm NETLIB
  python -m proofs.confirm model.mps --certificate model.json
"""

from __future__ import annotations

import argparse
import os
import random
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any, Literal

from nrdp_ref import InputError, Problem, check, read, read_certificate, solve
from nrdp_ref.certificate import Branch, Certificate, Leaf, Lemma
from proofs import build
from proofs.extracted import broken_conditions, statement

SUFFIXES = {".mps", ".lp"}
ATTEMPTS = 200
NUMBER_OF_NODE = {Branch: "at", Lemma: "bound", Leaf: "weight"}

Outcome = Literal["controlled", "confirmed", "failed"]
"""Controlled is confirmed, and also rejected with one number changed."""


def one_number_changed(certificate: Certificate) -> Iterator[Certificate]:
    """The smallest changes come first, because a faulty checker would miss those."""
    generator = random.Random(0)
    names = [name for name in ("x", "y", "ray", "tree") if getattr(certificate, name, ())]
    for attempt in range(ATTEMPTS if names else 0):
        name = generator.choice(names)
        items: list[Any] = list(getattr(certificate, name))
        k = generator.choice([k for k, item in enumerate(items) if item] or range(len(items)))
        share = generator.choice([1, -1]) * Fraction(10) ** min(5 * attempt - 30, 5)
        if name == "tree":
            field = NUMBER_OF_NODE[type(items[k])]
            value = getattr(items[k], field)
            items[k] = items[k]._replace(**{field: value + (int(share * (value or 1)) or 1)})
        else:
            items[k] += share * (items[k] or 1)
        changes: dict[str, Any] = {name: items}
        yield replace(certificate, **changes)


def children_cpu() -> float:
    times = os.times()
    return times.children_user + times.children_system


def confirm(checker: Path, problem: Problem, certificate: Certificate, limit: float) -> tuple[Outcome, str]:
    """The outcome, and the columns of the report."""
    text = statement(problem, certificate)
    wall, cpu = time.perf_counter(), children_cpu()
    broken = broken_conditions(checker, text, limit)
    seconds = f"{time.perf_counter() - wall:.2f}\t{children_cpu() - cpu:.2f}"
    if broken:
        return "failed", f"REJECTED: {', '.join(sorted(broken))}\t{seconds}\t"
    confirmed = f"{certificate.status}\t{seconds}"
    # Many changes leave the certificate valid. The Python checker finds one that does not.
    for changed in one_number_changed(certificate):
        if expected := {violation.condition for violation in check(problem, changed)}:
            found = broken_conditions(checker, statement(problem, changed), limit)
            if found != expected:
                return "failed", f"{confirmed}\tBREAKS {sorted(found)}, but in Python {sorted(expected)}"
            return "controlled", f"{confirmed}\trejected: {', '.join(sorted(found))}"
    return "confirmed", f"{confirmed}\tnot run: every change that was tried left the certificate valid"


def models(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    return sorted(file for file in path.rglob("*") if SUFFIXES & {s.lower() for s in file.suffixes[-2:]})


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("paths", nargs="+", type=Path, metavar="MODEL", help="a model, or a folder of them")
    parser.add_argument("--certificate", type=Path, help="confirm this certificate instead of solving")
    parser.add_argument("--time-limit", type=float, default=60, help="seconds for each check (default: 60)")
    arguments = parser.parse_args(argv)
    files = [file for path in arguments.paths for file in models(path)]
    if not files:
        parser.error("found no .mps or .lp file")
    if arguments.certificate and len(files) > 1:
        parser.error("--certificate goes with one model")

    checker, tally = build.extracted_checker(), Counter[Outcome]()
    print("model\tconfirmed\tseconds\tcpu_seconds\twith one number changed")
    for file in files:
        try:
            problem, stored = read(file), arguments.certificate
            certificate = read_certificate(stored, problem) if stored else solve(problem).certificate
            outcome, report = confirm(checker, problem, certificate, arguments.time_limit)
        except (InputError, OSError, subprocess.TimeoutExpired) as error:
            outcome, report = "failed", f"FAILED: {error}"
        tally[outcome] += 1
        print(f"{file}\t{report}", flush=True)
    confirmed = len(files) - tally["failed"]
    print(f"{confirmed} of {len(files)} confirmed; {tally['controlled']} rejected with one number changed")
    return 1 if tally["failed"] else 0


if __name__ == "__main__":
    sys.exit(main())
