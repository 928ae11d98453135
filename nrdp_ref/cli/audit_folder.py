"""`nrdp audit FOLDER`. Whatever happens to one pair, the others keep their results."""

from __future__ import annotations

import argparse
import os
import time
import traceback
import warnings
from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, ProcessPoolExecutor, wait
from fractions import Fraction
from math import ceil
from multiprocessing import active_children
from pathlib import Path
from typing import NamedTuple

from nrdp_ref.auditing.folders.pairing import Pair, paired_files
from nrdp_ref.claim import Claim
from nrdp_ref.cli.arguments.common import time_left
from nrdp_ref.cli.audit_outcome import RESULTS, Outcome, audited, write_junit
from nrdp_ref.cli.output.progress import shown_status
from nrdp_ref.cli.output.terminal import complain, say, say_json, shortened
from nrdp_ref.cli.watchdog import alarm_at
from nrdp_ref.errors import InputError, InputWarning
from nrdp_ref.presentation.screen import table
from nrdp_ref.presentation.text import counted, printable
from nrdp_ref.runtime.clock import Overtime
from nrdp_ref.runtime.processes import new_pool

# A pair that overruns its share of the time is interrupted, early enough to leave time for the report.
_OVERRUN_SECONDS = 0.35
_UNSETTLED = ("time-limit", "refused")


def run_on_folder(arguments: argparse.Namespace) -> int:
    folder = Path(arguments.model)
    pairs, others = paired_files(folder, _earlier_report(arguments.junit))
    if not pairs:
        raise InputError(
            "there is no model with a solution here, such as a.mps with a.sol; give each pair one name",
            arguments.model,
        )
    if arguments.junit and Path(arguments.junit).resolve() in {
        path.resolve() for pair in pairs for path in pair
    }:
        raise InputError("this would overwrite a model or a solution; choose another name", arguments.junit)
    done: dict[Pair, Outcome] = {}
    try:
        with shown_status(lambda: f"audited {len(done):,} of {counted(len(pairs), 'pair')}", delay=1):
            _audit_all(pairs, done, arguments)
    except Overtime:
        done = {
            pair: done.get(pair) or Outcome.interrupted(arguments, *_names(pair, arguments)) for pair in pairs
        }
    finally:
        # An interrupt loses nothing that is finished.
        outcomes = [done[pair] for pair in pairs if pair in done]
        _report(outcomes, [_name(path, arguments) for path in others], arguments)
    return max(outcomes, key=lambda outcome: list(RESULTS).index(outcome.result)).exit_code


class _Task(NamedTuple):
    pair: Pair
    known_points: Sequence[Claim] = ()
    node_limit: int | None = None


def _audit_all(pairs: list[Pair], done: dict[Pair, Outcome], arguments: argparse.Namespace) -> None:
    """Solutions of one model are first audited with no search. Their points then serve as witnesses."""
    idle: list[ProcessPoolExecutor] = []

    def perform(tasks: list[_Task]) -> None:
        for pair, outcome in _outcomes(tasks, idle, arguments):
            if outcome.result != "time-limit" or pair not in done or done[pair].result in _UNSETTLED:
                done[pair] = outcome

    solutions = Counter(pair.model for pair in pairs)
    rivals = [pair for pair in pairs if solutions[pair.model] > 1]
    try:
        perform([_Task(pair, node_limit=0 if solutions[pair.model] > 1 else None) for pair in pairs])
        perform(_with_witnesses([pair for pair in rivals if _may_gain_from_a_search(done[pair])], done))
        perform(_with_witnesses(_worth_more_time(done, arguments), done))
    finally:
        for pool in idle:
            pool.shutdown()


def _may_gain_from_a_search(outcome: Outcome) -> bool:
    return outcome.result != "fault" and not outcome.is_of_a_linear_program


def _with_witnesses(pairs: list[Pair], done: dict[Pair, Outcome]) -> list[_Task]:
    points: defaultdict[Path, dict[Fraction, Claim]] = defaultdict(dict)
    for pair, outcome in done.items():
        if outcome.best is not None and not outcome.is_of_a_linear_program:
            points[pair.model][outcome.best.objective] = outcome.best
    # Whatever the sense of the objective, the best point has its least or its greatest value.
    ends = {model: [by_value[end(by_value)] for end in (min, max)] for model, by_value in points.items()}
    return [_Task(pair, ends.get(pair.model, ())) for pair in pairs]


def _earlier_report(destination: str | None) -> Path | None:
    """The JUnit file of an earlier run is no solution, whatever its name."""
    if destination is None or not os.path.isfile(destination):
        return None
    with open(destination, "rb") as file:
        return Path(destination) if b"<testsuites" in file.read(200) else None


def _share(arguments: argparse.Namespace, pairs_left: int) -> float | None:
    """The seconds for the next pair."""
    left = time_left(arguments)
    return None if left is None else left / ceil(pairs_left / int(arguments.jobs))


def _with_share(arguments: argparse.Namespace, pairs_left: int) -> argparse.Namespace:
    if (share := _share(arguments, pairs_left)) is None:
        return arguments
    return argparse.Namespace(
        **vars(arguments) | {"deadline": min(time.monotonic() + share, arguments.deadline)}
    )


def _worth_more_time(done: dict[Pair, Outcome], arguments: argparse.Namespace) -> list[Pair]:
    """The pairs with no verdict, if the others have left them more time than they had."""
    stopped = [pair for pair, outcome in done.items() if outcome.result == "time-limit"]
    return [pair for pair in stopped if (_share(arguments, len(stopped)) or 0) > done[pair].seconds]


def _outcomes(
    tasks: list[_Task], idle: list[ProcessPoolExecutor], arguments: argparse.Namespace
) -> Iterator[tuple[Pair, Outcome]]:
    """`idle` keeps the worker processes from one call to the next."""
    if arguments.jobs == 1:
        for k, task in enumerate(tasks):
            yield task.pair, _attempt(task, _with_share(arguments, len(tasks) - k))
        return
    waiting = deque(tasks)
    # A pool for each job, because a process that dies takes all the work of its pool with it.
    running: dict[Future[Outcome], tuple[Pair, ProcessPoolExecutor]] = {}
    idle += [new_pool(1) for _ in range(len(idle), min(arguments.jobs, len(tasks)))]
    try:
        while waiting or running:
            while waiting and idle:
                task, pool = waiting.popleft(), idle.pop()
                future = pool.submit(_attempt, task, _with_share(arguments, len(waiting) + 1))
                running[future] = task.pair, pool
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                pair, pool = running.pop(future)
                try:
                    outcome = future.result()
                except BrokenExecutor:
                    cause = "the process that audited this pair was killed, perhaps for lack of memory"
                    outcome, pool = Outcome(*_names(pair, arguments), "fault", cause), new_pool(1)
                idle.append(pool)
                yield pair, outcome
    finally:
        for worker in active_children() if running else ():
            worker.terminate()
        for _, pool in running.values():
            pool.shutdown()


def _attempt(task: _Task, arguments: argparse.Namespace) -> Outcome:
    pair, known_points, node_limit = task
    names, started = _names(pair, arguments), time.monotonic()
    own = argparse.Namespace(**vars(arguments) | {"model": str(pair.model), "solution": str(pair.solution)})
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        try:
            with alarm_at(own.deadline and own.deadline + _OVERRUN_SECONDS):
                outcome = Outcome.of(audited(own, known_points=known_points, node_limit=node_limit), *names)
        except Overtime:
            outcome = Outcome.interrupted(arguments, *names)
        except InputError as error:
            outcome = Outcome(*names, "refused", str(error))
        except Exception as error:  # It is shown in full, and sets the exit code.
            outcome = Outcome(*names, "fault", f"internal error: {error!r}", traceback.format_exc())
    said = tuple(str(warning.message) for warning in caught)
    return outcome._replace(warnings=said, seconds=time.monotonic() - started)


def _name(path: Path, arguments: argparse.Namespace) -> str:
    return path.relative_to(arguments.model).as_posix()


def _names(pair: Pair, arguments: argparse.Namespace) -> tuple[str, str]:
    return _name(pair.model, arguments), _name(pair.solution, arguments)


def _report(outcomes: Sequence[Outcome], unpaired: Sequence[str], arguments: argparse.Namespace) -> None:
    for warning in dict.fromkeys(warning for outcome in outcomes for warning in outcome.warnings):
        complain(f"warning: {warning}")
    for outcome in outcomes:
        for line in outcome.text.splitlines() if outcome.result == "fault" else ():
            complain(line)
    counts = Counter(outcome.result for outcome in outcomes)
    tally = {result: counts[result] for result in RESULTS}
    try:
        write_junit(arguments.junit, outcomes, unpaired)
    finally:
        if arguments.json:
            say_json({"summary": tally, "pairs": list(map(_as_json, outcomes)), "unpaired": unpaired})
        else:
            say(*_lines(outcomes, unpaired, tally))


def _as_json(outcome: Outcome) -> dict[str, object]:
    return {
        "model": outcome.model,
        "solution": outcome.solution,
        "result": outcome.result,
        "error": None if outcome.report else outcome.summary,
        "warnings": outcome.warnings,
        "report": outcome.report,
    }


def _lines(outcomes: Sequence[Outcome], unpaired: Sequence[str], tally: dict[str, int]) -> Iterator[str]:
    rows = [(printable(o.model), printable(o.solution), o.result, o.summary) for o in outcomes]
    yield from table([("model", "solution", "result", ""), *rows], wraps=False)
    if unpaired:
        yield from ("", "In no pair:", *shortened(unpaired, "--json lists all"))
    counts = ", ".join(f"{count:,} {result}" for result, count in tally.items() if count)
    yield from ("", f"{counted(len(outcomes), 'pair')}: {counts}")
