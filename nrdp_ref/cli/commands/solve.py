"""Solve a model exactly. The answer is printed only after its certificate has been checked.

examples:
  nrdp solve model.mps.gz
  nrdp solve model.lp --json --trace --start slack --rule dantzig
  nrdp solve model.lp --steps --rule dantzig --plot path.png
  nrdp solve model.mps --certificate proof.json
  nrdp solve model.mps --time-limit 60 --save-basis basis.json
  nrdp solve model.mps --resume basis.json
"""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING, Any, cast

from nrdp_ref.cli.arguments.common import (
    add_model_argument,
    add_time_limit,
    add_witness,
    integer_from,
    read_model,
    read_witnesses,
    require_destinations,
)
from nrdp_ref.cli.output.progress import shown_log, shown_progress
from nrdp_ref.cli.output.results import limit_json, limit_lines, result_json, result_lines
from nrdp_ref.cli.output.terminal import DIGITS, Exit, complain, say, say_json
from nrdp_ref.errors import InputError
from nrdp_ref.formats.text import write_text
from nrdp_ref.problem import Problem
from nrdp_ref.result import Basis, LimitReached, Result, Statistics
from nrdp_ref.runtime.clock import Progress, time_left, until_stopped
from nrdp_ref.runtime.log import logged
from nrdp_ref.simplex.options import CHOICES
from nrdp_ref.solver import Start, solve

if TYPE_CHECKING:
    from nrdp_ref.teaching import Steps

_MAX_DIGITS = 100_000
_NONZEROS_TO_PRELOAD_GMP = 2_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_argument(parser)

    output = parser.add_argument_group("output").add_argument
    output("--json", action="store_true", help="print one JSON object, with nothing abbreviated")
    output("--verbose", action="store_true", help="log each stage with its time, on standard error")
    output("--trace", action="store_true", help="list every pivot")
    output("--certificate", metavar="OUT", help="write the certificate to this file")
    output(
        "--digits",
        metavar="N",
        type=integer_from(1, _MAX_DIGITS),
        default=DIGITS,
        help="significant digits of the decimals (default %(default)s)",
    )

    teaching = parser.add_argument_group("teaching").add_argument
    teaching(
        "--steps", action="store_true", help="show each tableau, and the reason for each phase and pivot"
    )
    teaching(
        "--steps-format",
        choices=("text", "markdown", "latex", "html"),
        help="show the steps in this notation (default text)",
    )
    teaching("--plot", metavar="OUT", help="draw a model in two variables, as .png, .svg or .pdf")

    method = parser.add_argument_group("method")
    starts = method.add_mutually_exclusive_group()
    for group, option, meaning in (
        (method, "method", "NRDP, or a textbook method to compare it with"),
        (method, "rule", "the pivot rule"),
        (method, "engine", "the exact linear algebra"),
        (starts, "start", "the starting basis; float guesses it in floating point"),
    ):
        choices, meaning = CHOICES[option], f"{meaning} (default %(default)s)"
        group.add_argument(f"--{option}", choices=choices, default=choices[0], help=meaning)
    starts.add_argument("--resume", metavar="BASIS", help="start from a file that --save-basis wrote")
    add_witness(method)

    add_time_limit(group := parser.add_argument_group("limits"))
    limits = group.add_argument
    limits("--pivot-limit", metavar="N", type=integer_from(0), help="stop after N pivots")
    limits("--node-limit", metavar="N", type=integer_from(0), help="stop branch and bound after N nodes")
    limits(
        "--save-basis",
        metavar="OUT",
        help="write the last basis, whether the solve finishes or reaches a limit",
    )


def run(arguments: argparse.Namespace) -> int:
    if arguments.steps and arguments.steps_format is None:
        arguments.steps_format = "text"
    _require_separate_streams(arguments)
    outputs = arguments.certificate, arguments.save_basis, arguments.plot
    require_destinations(arguments.model, *outputs, solutions=arguments.witness)
    if arguments.plot is not None:
        from nrdp_ref.teaching.plot import image_format

        image_format(arguments.plot)
    try:
        with shown_log() if arguments.verbose else shown_progress() as progress:
            with logged("reading"):
                problem = read_model(arguments)
            result, steps = _solve_in_time(problem, arguments, progress)
    except LimitReached as limit:
        return _stop_at(limit, problem, arguments)
    # A closed pipe must not lose the files, and a full disk must not lose the answer.
    try:
        _save(result, steps, arguments)
    finally:
        _print(result, steps, arguments)
    return Exit.OK


def _solve_in_time(
    problem: Problem, arguments: argparse.Namespace, progress: Progress | None
) -> tuple[Result, Steps | None]:
    start = _start(arguments, problem)
    with until_stopped(LimitReached) as stop:
        if problem.nonzeros >= _NONZEROS_TO_PRELOAD_GMP:
            from nrdp_ref.cli.preloading import preload_gmpy2

            preload_gmpy2()
        return _solve(
            problem,
            arguments,
            witness=read_witnesses(arguments, problem) or None,
            method=arguments.method,
            start=start,
            rule=arguments.rule,
            engine=arguments.engine,
            trace=arguments.trace,
            time_limit=time_left(arguments.deadline),
            pivot_limit=arguments.pivot_limit,
            node_limit=arguments.node_limit,
            progress=progress,
        )
    if stop.reached is not None:
        raise stop.reached
    # The alarm came before the solver had a basis of its own.
    slack = Basis(tuple(range(len(problem.columns), len(problem.columns) + len(problem.rows))))
    unstarted = LimitReached("time", start if isinstance(start, Basis) else slack, Statistics({}, 0, 0, 0))
    unstarted._has_integers = bool(problem.integers)
    raise unstarted


def _solve(problem: Problem, arguments: argparse.Namespace, **options: Any) -> tuple[Result, Steps | None]:
    """Record the steps only for --steps or --plot. A model that they cannot show is refused first."""
    if arguments.steps_format is None and arguments.plot is None:
        return solve(problem, **options), None
    from nrdp_ref.teaching import narration, plane, steps

    if arguments.steps_format is not None:
        narration.require_small(problem)
    if arguments.plot is not None:
        plane.require_two_variables(problem)
    recorded = steps(problem, **options)
    return recorded.result, recorded


def _require_separate_streams(arguments: argparse.Namespace) -> None:
    if arguments.model == arguments.resume == "-":
        raise InputError("the model and the basis cannot both come from standard input; name a file for one")
    printers = [
        arguments.json,
        arguments.steps_format,
        arguments.certificate == "-",
        arguments.save_basis == "-",
    ]
    if sum(map(bool, printers)) > 1:
        raise InputError(
            "only one of --json, --steps, --certificate - and --save-basis - can use standard output; "
            "drop the others, or name files"
        )


def _start(arguments: argparse.Namespace, problem: Problem) -> Start:
    if arguments.resume is None:
        return cast(Start, arguments.start)
    from nrdp_ref.formats.stored.bases import read_basis

    return read_basis(arguments.resume, problem)


def _stop_at(limit: LimitReached, problem: Problem, arguments: argparse.Namespace) -> int:
    if (destination := arguments.save_basis) is not None:
        _save_basis(limit.basis, problem, destination)
    if problem.integers:
        complain(str(limit))
        if arguments.json:
            say_json(limit_json(limit))
        elif "-" not in (arguments.certificate, destination):
            say(*limit_lines(limit, arguments.digits))
    elif destination is None:
        complain(f"{limit}; with --save-basis, a run can be resumed")
    else:
        complain(f"{limit}; continue with --resume {destination}")
    return Exit.LIMIT


def _save(result: Result, steps: Steps | None, arguments: argparse.Namespace) -> None:
    if arguments.certificate is not None:
        from nrdp_ref.formats.stored.certificates import write_certificate

        write_certificate(result.certificate, result.problem, arguments.certificate)
    if arguments.save_basis is not None:
        _save_basis(result.basis, result.problem, arguments.save_basis)
    if steps is not None and arguments.plot is not None:
        from nrdp_ref.teaching.plot import save

        save(steps.plot(), arguments.plot)


def _save_basis(basis: Basis, problem: Problem, destination: str) -> None:
    from nrdp_ref.formats.stored.bases import write_basis

    write_basis(basis, problem, destination)


def _print(result: Result, steps: Steps | None, arguments: argparse.Namespace) -> None:
    if arguments.json:
        say_json(result_json(result))
    elif steps is not None and arguments.steps_format == "text":
        say(*steps.render().splitlines(), "", *result_lines(result, arguments.digits))
    elif steps is not None and arguments.steps_format is not None:
        # A document is UTF-8 whatever the terminal is, and no report is appended to it.
        write_text("-", steps.render(arguments.steps_format))
    elif "-" not in (arguments.certificate, arguments.save_basis):
        say(*result_lines(result, arguments.digits))
