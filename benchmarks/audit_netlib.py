"""Audit what GLPK, CLP and HiGHS answer on the Netlib problems, and print the tally.

example:
  python benchmarks/audit_netlib.py path/to/netlib --work audits

Solution files that are already in the work folder are used again.
"""

from __future__ import annotations

import argparse
import subprocess
import sys
import time
import warnings
from collections import Counter
from contextlib import suppress
from pathlib import Path

from nrdp_ref.auditing import AuditReport, audit
from nrdp_ref.errors import InputError, InputWarning
from nrdp_ref.formats.models import read
from nrdp_ref.formats.solutions import read_solution
from nrdp_ref.formats.text import read_text
from nrdp_ref.rationals import format_decimal

_HIGHS = (
    "import highspy, sys; h = highspy.Highs(); h.silent(); h.setOptionValue('threads', 1); "
    "h.readModel(sys.argv[1]); h.run(); h.writeSolution(sys.argv[2], 0)"
)
# Default settings, except that GLPK's presolver would hide the status of an infeasible problem.
COMMANDS = {
    "glpk": ["glpsol", "--mps", "{model}", "--nopresol", "-w", "{solution}"],
    "clp": ["clp", "{model}", "-solve", "-printingOptions", "all", "-solution", "{solution}"],
    "highs": [sys.executable, "-c", _HIGHS, "{model}", "{solution}"],
}
OUTCOMES = ("exact", "within-tolerance", "borderline", "wrong", "no verdict", "no answer")


def solution_file(solver: str, model: Path, work: Path, seconds: float) -> Path:
    """Where the solver wrote its answer. The file is empty if it wrote none."""
    stem = f"{model.parent.name}-{model.name.partition('.')[0]}"
    plain, solution = work / f"{stem}.mps", work / f"{stem}.{solver}.sol"
    if not solution.exists():
        plain.write_text(read_text(model), encoding="utf-8")
        command = [word.format(model=plain, solution=solution) for word in COMMANDS[solver]]
        with suppress(subprocess.TimeoutExpired):
            subprocess.run(command, capture_output=True, timeout=seconds, check=False)
        solution.touch()
    return solution


def outcome(report: AuditReport) -> str:
    if report.verdict == "within-tolerance" and report.borderline:
        return "borderline"
    return report.verdict or "no verdict"


def worst(report: AuditReport) -> str:
    faults = [finding for finding in report.findings if finding.check != "point"]
    if not faults:
        return ""
    fault = max(faults, key=lambda finding: (finding.relative is None, finding.relative or 0))
    return f"{'-' if fault.relative is None else format_decimal(fault.relative, 2)}\t{fault}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("netlib", type=Path, help="a folder that holds */NAME.mps, compressed or not")
    parser.add_argument("--work", type=Path, required=True, help="a folder for the solution files")
    parser.add_argument("--only", nargs="+", metavar="NAME", help="audit just these problems")
    parser.add_argument("--solver-seconds", type=float, default=120, help="the limit for each other solver")
    parser.add_argument("--audit-seconds", type=float, default=600, help="the limit for each audit")
    arguments = parser.parse_args()
    arguments.work.mkdir(parents=True, exist_ok=True)
    warnings.simplefilter("ignore", InputWarning)

    tally: Counter[tuple[str, str]] = Counter()
    print("problem\tsolver\toutcome\tcpu_seconds\tworst_relative\tworst_finding")
    for model in sorted(arguments.netlib.glob("*/*.mps*"), key=lambda path: path.stat().st_size):
        name = model.name.partition(".")[0]
        if arguments.only and name not in arguments.only:
            continue
        problem = read(model)
        for solver in COMMANDS:
            solution = solution_file(solver, model, arguments.work, arguments.solver_seconds)
            began = time.process_time()
            try:
                report = audit(problem, read_solution(solution, problem), time_limit=arguments.audit_seconds)
                result, detail = outcome(report), worst(report)
            except InputError as error:
                result, detail = "no answer", f"-\t{error.cause}"
            tally[solver, result] += 1
            spent = time.process_time() - began
            print(f"{model.parent.name}/{name}\t{solver}\t{result}\t{spent:.2f}\t{detail}", flush=True)

    print("\nsolver", *OUTCOMES, sep="\t")
    for solver in COMMANDS:
        print(solver, *(tally[solver, result] for result in OUTCOMES), sep="\t")


if __name__ == "__main__":
    main()
