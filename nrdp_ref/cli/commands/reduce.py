"""From a model that another solver gets wrong, find a small one with the same fault, and write a report.

examples:
  nrdp reduce failing.mps my_solver.py:linprog -o small.lp
  nrdp reduce failing.mps --command 'glpsol --freemps {model} -w {solution}' -o small.mps --time-limit 600
  nrdp reduce failing.mps scipy.optimize:milp --witness better.sol -o small.lp

exit codes:
  0 the solver is right on the model    1 it is not, and OUT is the reduced model    2 bad input
  3 the time limit was reached; OUT is the best model so far, if a fault was found

With no --time-limit, the first verdict on an integer program gets 120 seconds; --time-limit inf lifts that.
"""

from __future__ import annotations

import argparse
from pathlib import Path

from nrdp_ref.cli.arguments.common import (
    add_model_argument,
    add_time_limit,
    add_witness,
    read_model,
    read_witnesses,
    require_destinations,
)
from nrdp_ref.cli.arguments.tested import add_solver_arguments, tolerance_and_timeout
from nrdp_ref.cli.output.progress import shown_status
from nrdp_ref.cli.output.terminal import Exit, complain, say
from nrdp_ref.presentation.text import counted
from nrdp_ref.runtime.clock import time_left
from nrdp_ref.testing.campaign.findings import WITNESS_SUFFIX, beside, companions
from nrdp_ref.testing.reducing import DEFAULT_TIMEOUT_SECONDS, reduce, require_output
from nrdp_ref.testing.reduction import Reduction, dimensions


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_argument(parser)
    add_solver_arguments(parser, timeout=DEFAULT_TIMEOUT_SECONDS)
    add = parser.add_argument
    meaning = "the reduced model, *.lp or *.mps; its certificate (.json) and report (.txt) go beside it"
    add("-o", "--output", metavar="OUT", required=True, help=meaning)
    add_witness(parser)
    add_time_limit(parser, "with the best model so far")


def run(arguments: argparse.Namespace) -> int:
    tolerance, timeout = tolerance_and_timeout(arguments)
    model = require_output(Path(arguments.output))
    outputs = map(str, (*companions(model), model))
    require_destinations(arguments.model, *outputs, solutions=arguments.witness)
    problem = read_model(arguments)
    steps: list[Reduction] = []

    def status() -> str:
        if not steps:
            return "running the solver, and judging its answer"
        return f"down to {dimensions(steps[-1].problem)} after {counted(steps[-1].calls, 'call')}"

    def remember(reduction: Reduction) -> None:
        steps[:] = [reduction]

    try:
        with shown_status(status):
            reduction = reduce(
                problem,
                arguments.function,
                command=arguments.command,
                witness=read_witnesses(arguments, problem) or None,
                output=model,
                tolerance=tolerance.relative,
                mip_gap=tolerance.mip_gap,
                time_limit=time_left(arguments.deadline),
                timeout=timeout,
                strict_mps=arguments.strict_mps,
                progress=remember,
            )
    except TimeoutError as error:
        complain(str(error))
        return Exit.LIMIT
    finally:
        # An interrupted run still reports how far it got.
        for last in steps:
            say(*str(last).split("\n"))
            if last.fault is not None:
                complain(_where_saved(model))
    if not reduction.finished:
        complain("the time limit was reached; run reduce on the saved model to continue")
        return Exit.LIMIT
    return Exit.OK if reduction.fault is None else Exit.FAILED


def _where_saved(model: Path) -> str:
    if beside(model, ".json").exists():
        return f"saved as {model}, with its certificate (.json) and this report (.txt)"
    witness = beside(model, WITNESS_SUFFIX)
    point = f"; the best point is in {witness}, for --witness" if witness.exists() else ""
    return f"saved as {model}, with this report (.txt) and no certificate yet{point}"
