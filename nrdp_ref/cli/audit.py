"""Judge another solver's solution: how wrong it is, where, and what the truth is.

examples:
  glpsol --freemps model.mps -w model.sol && nrdp audit model.mps model.sol
  nrdp audit model.lp values.csv --tolerance 1e-9 --json

exit codes:
  0 exact or within-tolerance    1 wrong    2 bad input    3 no verdict within the time limit
"""

from __future__ import annotations

import argparse

from nrdp_ref.auditing import DEFAULT_TOLERANCE, audit
from nrdp_ref.cli.options import add_model_argument, read_model, seconds
from nrdp_ref.cli.progress import shown_progress
from nrdp_ref.cli.terminal import Exit, say, say_json
from nrdp_ref.errors import InputError
from nrdp_ref.formats.solutions import read_solution


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_argument(parser)
    parser.add_argument(
        "solution",
        metavar="SOLUTION",
        help="a file from HiGHS, GLPK, CLP, CBC, Gurobi, SCIP, SoPlex, QSopt_ex or nrdp, or a list of names "
        "and values; - is standard input",
    )
    parser.add_argument(
        "--tolerance",
        metavar="T",
        default=DEFAULT_TOLERANCE,
        help="the error to allow, relative to the terms of each row; 0 demands exactness (default: 1e-6)",
    )
    parser.add_argument(
        "--time-limit", metavar="S", type=seconds, help="after S seconds, report what is established so far"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object, with exact figures")


def run(arguments: argparse.Namespace) -> int:
    if arguments.model == arguments.solution == "-":
        raise InputError("the model and the solution cannot both come from standard input")
    problem = read_model(arguments)
    claim = read_solution(arguments.solution, problem)
    with shown_progress() as progress:
        report = audit(
            problem, claim, tolerance=arguments.tolerance, time_limit=arguments.time_limit, progress=progress
        )
    if arguments.json:
        say_json(report.to_json())
    else:
        say(*str(report).split("\n"))
    return {"wrong": Exit.FAILED, None: Exit.LIMIT}.get(report.verdict, Exit.OK)
