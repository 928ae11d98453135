"""Runs each solver as a process of its own, and reads its answer."""

from __future__ import annotations

import json
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Callable, Sequence
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from benchmarks import stopwatch
from nrdp_ref.rationals import parse_number

_SOPLEX_EXACT = ("--readmode=1", "--solvemode=2", "--int:syncmode=1", "--int:checkmode=2", "-f0", "-o0")
_HIGHS = """
import sys, highspy
highs = highspy.Highs()
highs.silent()
highs.setOptionValue("mip_rel_gap", 0)
highs.readModel(sys.argv[1])
highs.run()
print("Status:", highs.getModelStatus().name, "\\nObjective =", highs.getObjectiveValue())
"""


class Answer(NamedTuple):
    status: str
    objective: Fraction | None = None
    precision: Fraction = Fraction(0)
    """The relative rounding error of the objective as the program prints it."""


class Timing(NamedTuple):
    seconds: float
    megabytes: float
    answer: Answer
    """Its status is "capped" at the time cap, and "unread" where the program gave no answer."""


Program = Callable[[Path, float], Timing]


def installed(nrdp_options: Sequence[str] = ()) -> dict[str, Program]:
    """nrdp, and the peers that are on the PATH."""
    programs: dict[str, Program] = {"nrdp": lambda model, cap: run_nrdp(model, cap, nrdp_options)}
    if shutil.which("soplex"):
        programs["SoPlex"] = _run_soplex
    if shutil.which("esolver"):
        programs["QSopt_ex"] = _run_esolver
    return programs


def installed_for_integers(nrdp_options: Sequence[str] = ()) -> dict[str, Program]:
    """nrdp, SCIP's exact mode, and two solvers that prove nothing, as far as they are installed."""
    peers = {
        "SCIP": ("scip", _run_scip),
        "HiGHS": (sys.executable, _run_highs),
        "GLPK": ("glpsol", _run_glpk),
    }
    found: dict[str, Program] = {name: run for name, (command, run) in peers.items() if shutil.which(command)}
    return {"nrdp": installed(nrdp_options)["nrdp"], **found}


def run_nrdp(model: Path, cap: float, options: Sequence[str] = ()) -> Timing:
    """Times the ordinary command. Its objective can be abbreviated, so then a second run has it in full."""
    command = [sys.executable, "-m", "nrdp_ref", "solve", str(model), *options]

    def read(output: str) -> Answer:
        status, objective = _find(r"Status: +(\w+)", output), _find(r"Objective: +(\S+)", output)
        if objective and "..." in objective:
            objective = json.loads(subprocess.check_output([*command, "--json"]))["objective"]
        return Answer(status or "unread", parse_number(objective) if objective else None)

    return _timed(command, model, cap, read)


def _run_soplex(model: Path, cap: float) -> Timing:
    def read(output: str) -> Answer:
        status = _find(r"problem is solved \[(\w+)\]", output)
        objective = _find(r"Objective value +: (\S+)", output) if status == "optimal" else None
        return Answer(status or "unread", parse_number(objective) if objective else None, Fraction(1, 10**8))

    return _timed(["soplex", *_SOPLEX_EXACT, str(model)], model, cap, read)


def _run_esolver(model: Path, cap: float) -> Timing:
    solution = model.with_suffix(".sol")

    def read(_: str) -> Answer:
        text = solution.read_text(errors="replace") if solution.exists() else ""
        status, objective = (
            _find(r"status = (OPTIMAL|INFEASIBLE|UNBOUNDED)", text),
            _find(r"Value = (\S+)", text),
        )
        return Answer((status or "unread").lower(), parse_number(objective) if objective else None)

    notation = ["-L"] if model.suffix == ".lp" else []
    return _timed(["esolver", *notation, "-O", str(solution), str(model)], model, cap, read)


def _run_scip(model: Path, cap: float) -> Timing:
    def read(output: str) -> Answer:
        status = _find(r"problem is solved \[(\w+)", output) if "exact solving mode" in output else None
        objective = _find(r"Exact Primal Bound *: (\S+)", output) if status == "optimal" else None
        return Answer(status or "unread", parse_number(objective) if objective else None)

    script = f'set exact enable TRUE read "{model}" optimize quit'
    return _timed(["scip", "-c", script], model, cap, read)


def _run_highs(model: Path, cap: float) -> Timing:
    return _timed([sys.executable, "-c", _HIGHS, str(model)], model, cap, _rounded_answer)


def _run_glpk(model: Path, cap: float) -> Timing:
    report = model.with_suffix(".out")
    notation = "--lp" if model.suffix == ".lp" else "--freemps"
    command = ["glpsol", notation, str(model), "-o", str(report)]
    return _timed(
        command, model, cap, lambda _: _rounded_answer(report.read_text() if report.exists() else "")
    )


def _rounded_answer(output: str) -> Answer:
    status = _find(r"(?i)Status.*(optimal|infeasible|empty|unbounded)", output)
    status = (status or "unread").lower().replace("empty", "infeasible")
    objective = _find(r"Objective.*= (\S+)", output) if status == "optimal" else None
    return Answer(status, parse_number(objective) if objective else None, Fraction(1, 10**6))


def _timed(command: Sequence[str], model: Path, cap: float, read: Callable[[str], Answer]) -> Timing:
    log = model.with_suffix(".log")
    # An installed package has its bytecode cached.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    timed = [sys.executable, "-S", stopwatch.__file__, str(cap), str(log), *command]
    seconds, kilobytes = map(float, subprocess.check_output(timed, env=environment).split())
    answer = Answer("capped") if seconds >= cap else read(log.read_text(errors="replace"))
    return Timing(min(seconds, cap), kilobytes / 1024, answer)


def _find(pattern: str, text: str) -> str | None:
    match = re.search(pattern, text)
    return match[1] if match else None
