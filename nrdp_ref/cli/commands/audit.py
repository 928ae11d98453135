"""Judge another solver's solution: how wrong it is, where, and what the right answer is.

examples:
  glpsol --freemps model.mps -w model.sol && nrdp audit model.mps model.sol
  nrdp audit model.lp values.csv --tolerance 1e-9 --absolute 1e-6 --json
  cbc model.lp -ratio 0.01 -solve -solution model.sol && nrdp audit model.lp model.sol --mip-gap 0.01
  nrdp audit model.lp cbc.sol --witness highs.sol --save-point better.sol
  nrdp audit results/ --jobs 4 --junit audit.xml

exit codes:
  0 exact or within-tolerance    1 wrong    2 bad input    3 no verdict within the time limit
  A folder gets the most severe code of its pairs, in the order 4 (a fault in nrdp), 1, 2, 3, 0.
"""

from __future__ import annotations

import argparse
import os
import time
from functools import partial

from nrdp_ref.auditing import DEFAULT_TOLERANCE
from nrdp_ref.auditing.folders.pair_audit import AuditOptions, PairResult, audit_pair
from nrdp_ref.auditing.integer.audit import SEARCH_SECONDS
from nrdp_ref.auditing.measuring.tolerance import to_tolerances
from nrdp_ref.claim import Claim
from nrdp_ref.cli.arguments.common import (
    add_model_argument,
    add_time_limit,
    add_witness,
    integer_from,
    read_witnesses,
    require_destinations,
)
from nrdp_ref.cli.output.audits import exit_code, report_folder, write_junit
from nrdp_ref.cli.output.progress import shown_progress, shown_status
from nrdp_ref.cli.output.terminal import complain, say, say_json
from nrdp_ref.errors import InputError
from nrdp_ref.formats.solutions.miplib import write_point
from nrdp_ref.presentation.text import counted
from nrdp_ref.runtime.clock import until_alarm


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_argument(parser)
    add = parser.add_argument
    solution = add(
        "solution",
        metavar="[SOLUTION]",
        help="a solver's solution or basis file, or a list of names and values; - is standard input. "
        "Without it, MODEL is a folder of models and solutions, which are paired by name",
    )
    # With nargs="?", argparse would not find it after a flag.
    solution.required = False
    add(
        "--tolerance",
        metavar="T",
        default=DEFAULT_TOLERANCE,
        help="the relative error to allow, beyond the file's rounding; 0 demands exactness (default: 1e-6)",
    )
    add("--absolute", metavar="A", help="also require every absolute error to be at most A")
    add(
        "--mip-gap",
        metavar="G",
        help="the relative gap by which an integer program's optimum may be missed (default: 1e-4)",
    )
    add_witness(parser)
    add_time_limit(
        parser,
        "with the checks completed so far. "
        f"By default, branch and bound stops after {SEARCH_SECONDS} seconds; inf lets it finish",
    )
    add("--jobs", metavar="N", type=integer_from(1, 256), default=1, help="audit N pairs of a folder at once")
    add("--json", action="store_true", help="print one JSON object, with exact figures")
    add("--junit", metavar="OUT", help="also write the results to this file, as JUnit XML")
    add("--save-point", metavar="OUT", help="write the best exactly feasible point found, as a solution file")


def run(arguments: argparse.Namespace) -> int:
    to_tolerances(arguments.tolerance, arguments.absolute, arguments.mip_gap)
    for flag, destination in (("--junit", arguments.junit), ("--save-point", arguments.save_point)):
        if destination == "-":
            raise InputError(f"{flag} needs a file, as the report goes to standard output")
    solutions = [*arguments.witness, *filter(None, [arguments.solution])]
    require_destinations(arguments.model, arguments.junit, arguments.save_point, solutions=solutions)
    if arguments.solution is not None:
        return _run_on_one_pair(arguments)
    if not os.path.isdir(arguments.model):
        raise InputError("this is not a folder, so a SOLUTION must follow it", arguments.model)
    if arguments.witness or arguments.save_point is not None:
        raise InputError(
            "--witness and --save-point need one model and one solution; "
            "in a folder, the solutions of a model serve as witnesses for each other"
        )
    return _run_on_folder(arguments)


def _options(arguments: argparse.Namespace) -> AuditOptions:
    return AuditOptions(*(getattr(arguments, name) for name in AuditOptions._fields))


def _run_on_one_pair(arguments: argparse.Namespace) -> int:
    if arguments.model == arguments.solution == "-":
        raise InputError(
            "the model and the solution cannot both come from standard input; name a file for one"
        )
    names, options, started = (arguments.model, arguments.solution), _options(arguments), time.monotonic()
    result = None
    try:
        with until_alarm(), shown_progress() as progress:
            result = audit_pair(*names, options, partial(read_witnesses, arguments), progress=progress)
    except InputError as error:
        write_junit(arguments.junit, {names: PairResult("refused", str(error))})
        raise
    result = (result or PairResult.interrupted(options))._replace(seconds=time.monotonic() - started)
    # A closed pipe must not lose the file, and a full disk must not lose the report.
    try:
        write_junit(arguments.junit, {names: result})
        if arguments.save_point is not None:
            _save_point(result.best, arguments.save_point)
    finally:
        if arguments.json:
            say_json(result.report)
        else:
            say(*result.text.split("\n"))
    return exit_code([result])


def _run_on_folder(arguments: argparse.Namespace) -> int:
    from nrdp_ref.auditing.folders.pairing import name_in, paired_files
    from nrdp_ref.auditing.folders.scheduling import FolderAudit

    folder = arguments.model
    pairs, unpaired = paired_files(folder, arguments.junit)
    audit = FolderAudit(pairs, _options(arguments), arguments.jobs)
    done = audit.results
    try:
        with (
            until_alarm(),
            shown_status(lambda: f"audited {len(done):,} of {counted(len(pairs), 'pair')}", delay=1),
        ):
            audit.run()
        audit.mark_the_rest_interrupted()
    finally:
        # After Ctrl-C, the finished pairs are still reported.
        results = {
            (name_in(folder, p.model), name_in(folder, p.solution)): done[p] for p in pairs if p in done
        }
        report_folder(results, unpaired, arguments.junit, arguments.json)
    return exit_code(results.values())


def _save_point(best: Claim | None, destination: str) -> None:
    if best is None:
        complain(f"warning: {destination} is not written, as no feasible point is known")
    else:
        write_point(best.x, best.objective, destination)
