"""Search for small models that another solver gets wrong, and save each with a proof of the right answer.

examples:
  nrdp fuzz scipy.optimize:linprog
  nrdp fuzz scipy.optimize:milp --integer
  nrdp fuzz my_solver.py:linprog --form standard --examples 10000 --seed 7 --jobs 4
  nrdp fuzz --command 'glpsol --freemps {model} -w {solution}'
  nrdp fuzz --command 'cbc {model} -solve -solution {solution}' --integer
  nrdp fuzz my_solver.py:linprog --known tests/known --junit fuzz.xml
  nrdp fuzz my_solver.py:linprog --replay tests/fixed

exit codes:
  0 no failure, or only known ones    1 a wrong answer, no answer, a crash or a hang    2 bad input
  3 the time limit came before the last example, with no failure so far
"""

from __future__ import annotations

import argparse
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from nrdp_ref.auditing.measuring.tolerance import Tolerance
from nrdp_ref.cli.arguments.common import add_time_limit, require_destinations
from nrdp_ref.cli.arguments.examples import INTEGER_SIZE, add_example_arguments, recipe_of
from nrdp_ref.cli.arguments.tested import add_solver_arguments, tolerance_and_timeout
from nrdp_ref.cli.output.fuzzing import Report
from nrdp_ref.cli.output.progress import shown_status
from nrdp_ref.cli.output.terminal import Exit, complain, say, say_json
from nrdp_ref.errors import InputError
from nrdp_ref.formats.text import write_text
from nrdp_ref.presentation.junit import junit_xml
from nrdp_ref.runtime.alarm import alarm_at
from nrdp_ref.runtime.clock import until_alarm
from nrdp_ref.testing.campaign.dialect import in_its_dialect, require_integrality
from nrdp_ref.testing.campaign.findings import known_findings, regression_cases
from nrdp_ref.testing.campaign.run import Campaign, Known
from nrdp_ref.testing.generators.integer_kinds import INTEGER_KINDS
from nrdp_ref.testing.generators.kinds import KINDS, Kind
from nrdp_ref.testing.generators.recipe import Recipe
from nrdp_ref.testing.generators.sampling import kinds_named
from nrdp_ref.testing.generators.sequence import mixed_example
from nrdp_ref.testing.harness.commands import LONG_NUMBERS, NO_ROWS, Command
from nrdp_ref.testing.harness.functions import Function
from nrdp_ref.testing.harness.worker import Solver


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_solver_arguments(parser, timeout=10)
    add = parser.add_argument
    add("--out", metavar="DIR", default="nrdp-findings", help="where to save failures (default %(default)s)")
    add("--known", metavar="DIR", help="saved findings; failures of the same kinds do not fail the run")
    add("--replay", metavar="DIR", help="run just these saved findings, as regression tests")
    add("--keep-going", action="store_true", help="continue after a hang, or a crash that kills the process")
    add("--json", action="store_true", help="print one JSON object in place of the report")
    add("--junit", metavar="OUT", help="also write the results as JUnit XML")
    add_time_limit(parser, "with what was found so far")
    problems = add_example_arguments(parser, examples=1000, size=60)
    problems.add_argument(
        "--integer", action="store_true", help=f"integer programs; --size is then {INTEGER_SIZE}"
    )
    kinds = f"{', '.join(KINDS)}; with --integer: {', '.join(INTEGER_KINDS)}"
    problems.add_argument("--kinds", metavar="K,...", help=f"only these kinds of problem: {kinds}")


def run(arguments: argparse.Namespace) -> int:
    tolerance, timeout = tolerance_and_timeout(arguments)
    recipe = recipe_of(arguments, integer=arguments.integer)
    kinds = _kinds(arguments.kinds, recipe)
    if arguments.junit == "-":
        raise InputError("the report goes to standard output, so name a file", "--junit")
    require_destinations("-", arguments.junit)
    known = {} if arguments.known is None else known_findings(arguments.known)
    saved = None if arguments.replay is None else regression_cases(arguments.replay)
    if saved is None:
        _require_folder(Path(arguments.out))
    has_integers = recipe.integer if saved is None else any(each.problem.integers for each in saved)
    solver = _solver(arguments, recipe, tolerance, has_integers)
    if isinstance(solver, Command) and NO_ROWS in solver.avoided and recipe.form != "general":
        recipe = replace(recipe, min_rows=1)
    campaign = Campaign(solver, tolerance, timeout, recipe, {kind: Known(known[kind]) for kind in known})
    total = arguments.examples if saved is None else len(saved)
    report = Report(campaign, Path(arguments.out), arguments.seed if saved is None else None, total)
    campaign.on_counterexample = report.save
    try:
        with until_alarm():
            # The examples never read the clock, so the alarm is set at the limit itself.
            with shown_status(report.status), alarm_at(arguments.deadline):
                if saved is not None:
                    campaign.replay(saved)
                else:
                    examples = (mixed_example(recipe, arguments.seed, n, kinds) for n in range(1, total + 1))
                    campaign.run(examples, jobs=arguments.jobs, keep_going=arguments.keep_going)
            _warn(report, arguments)
            return Exit.FAILED if campaign.has_failed else Exit.OK
        complain(f"the time limit was reached after {report.status()}")
        return Exit.FAILED if campaign.has_failed else Exit.LIMIT
    finally:
        # An interrupted run still reports what it has found.
        if campaign.tally:
            _publish(report, arguments)


def _kinds(names: str | None, recipe: Recipe) -> Sequence[Kind]:
    return () if names is None else kinds_named(names.lower().replace(",", " ").split(), recipe)


def _solver(
    arguments: argparse.Namespace, recipe: Recipe, tolerance: Tolerance, has_integers: bool
) -> Solver:
    if arguments.command is None:
        return Function(arguments.function)
    command = Command.parse(arguments.command)
    if has_integers:
        require_integrality(command, tolerance, arguments.timeout, form=recipe.form, size=recipe.min_rows)
    # A regression test is sent as it was saved.
    if arguments.strict_mps or arguments.replay is not None:
        return command
    command = in_its_dialect(
        command,
        tolerance,
        arguments.timeout,
        form=recipe.form,
        size=recipe.min_rows,
        needless=[NO_ROWS] if recipe.min_rows else [],
    )
    for part in command.avoided:
        remedy = (
            "it gets the shortest decimal of each double" if part == LONG_NUMBERS else "it gets no such model"
        )
        complain(f"warning: the command fails on {part} in MPS, so {remedy}; see --strict-mps")
    return command


def _require_folder(folder: Path) -> None:
    """Refuse before any work. The folder is created only when there is something to save."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not nearest.is_dir() or not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(f"{nearest} is not a folder that can be written to; name another", "--out")


def _warn(report: Report, arguments: argparse.Namespace) -> None:
    if not report.is_complete:
        complain("stopped early, at the first hang or hard crash; --keep-going runs every example")
    if (
        report.campaign.counterexamples
        and arguments.known
        and os.path.samefile(arguments.known, arguments.out)
    ):
        complain("warning: --out and --known are the same folder, so these findings will count as known")


def _publish(report: Report, arguments: argparse.Namespace) -> None:
    try:
        if arguments.junit is not None:
            write_text(arguments.junit, junit_xml("nrdp fuzz", list(report.cases())))
    finally:
        if arguments.json:
            say_json(report.to_json())
        else:
            say(*report.lines())
