"""Say why a model is infeasible and how to repair it, why it is unbounded, or what limits its optimum.

examples:
  nrdp explain model.mps
  nrdp explain model.mps --repair --keep demand 'flow_*'
  nrdp explain model.mps --ranges steel labour --json
"""

from __future__ import annotations

import argparse

from nrdp_ref.cli.arguments.common import add_model_argument, add_time_limit, read_model
from nrdp_ref.cli.output.progress import shown_progress
from nrdp_ref.cli.output.terminal import Exit, say, say_json
from nrdp_ref.explaining import IntegerOptimum, Sensitivity, explain
from nrdp_ref.presentation.screen import paragraph
from nrdp_ref.runtime.clock import time_left


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_argument(parser)
    parser.add_argument(
        "--repair",
        action="store_true",
        help="find the smallest total change to right-hand sides and bounds that makes the model feasible",
    )
    parser.add_argument(
        "--keep",
        metavar="NAME",
        nargs="+",
        action="extend",
        help="repair without changing the bounds of these rows and columns; * matches any text",
    )
    parser.add_argument(
        "--ranges",
        metavar="NAME",
        nargs="*",
        help="compute sensitivity ranges only for these rows and columns; with no name, skip them all",
    )
    add_time_limit(parser, "with what was found so far")
    parser.add_argument("--json", action="store_true", help="print one JSON object, with exact figures")


def run(arguments: argparse.Namespace) -> int:
    problem = read_model(arguments)
    with shown_progress() as progress:
        explanation = explain(
            problem,
            ranges=arguments.ranges,
            repair=arguments.repair,
            keep=arguments.keep or (),
            time_limit=time_left(arguments.deadline),
            progress=progress,
        )
    if arguments.json:
        say_json(explanation.to_json())
    else:
        say(*str(explanation).split("\n"))
        if explanation.status == "infeasible" and explanation.repair is None:
            say(*paragraph("With --repair, nrdp finds the least change that makes the model feasible."))
    ranged = explanation.fixed if isinstance(explanation, IntegerOptimum) else explanation
    asked_for = [ranged if isinstance(ranged, Sensitivity) else None, explanation.repair]
    return Exit.OK if all(part.complete for part in asked_for if part) else Exit.LIMIT
