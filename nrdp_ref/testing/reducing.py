"""`reduce`: from a model that a solver gets wrong to a small one with the same fault."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from nrdp_ref.auditing import DEFAULT_TOLERANCE
from nrdp_ref.auditing.integer.audit import SEARCH_SECONDS
from nrdp_ref.auditing.measuring.tolerance import Tolerance, to_tolerances
from nrdp_ref.errors import InputError, InputWarning
from nrdp_ref.formats.text import extension
from nrdp_ref.integer.heuristics.witnesses import best_witness
from nrdp_ref.problem import Problem, require_problem
from nrdp_ref.rationals import ZERO, quote
from nrdp_ref.runtime.clock import Clock, OutOfTime, to_seconds
from nrdp_ref.solver import subsolver
from nrdp_ref.testing.campaign import findings
from nrdp_ref.testing.campaign.dialect import in_its_dialect, require_integrality
from nrdp_ref.testing.harness.commands import Command, disputed_parts
from nrdp_ref.testing.harness.functions import Function, InProcess, SolverFunction
from nrdp_ref.testing.harness.judging import FEW_NODES, UNTIL_A_VERDICT, examine, with_truth
from nrdp_ref.testing.harness.trial import Trial, is_short
from nrdp_ref.testing.harness.worker import Solver, Worker
from nrdp_ref.testing.reduction import Reduction
from nrdp_ref.testing.restating import ObjectiveChange
from nrdp_ref.testing.shrinking import tuning
from nrdp_ref.testing.shrinking.reducer import Reducer, ask_within

DEFAULT_TIMEOUT_SECONDS = 60.0


def reduce(
    problem: Problem,
    solver: SolverFunction | str | None = None,
    *,
    command: str | None = None,
    witness: Any = None,
    output: str | os.PathLike[str] | None = None,
    tolerance: Any = DEFAULT_TOLERANCE,
    mip_gap: Any = None,
    time_limit: float | None = None,
    timeout: float = DEFAULT_TIMEOUT_SECONDS,
    strict_mps: bool = False,
    progress: Callable[[Reduction], object] | None = None,
) -> Reduction:
    """Find a small problem on which the solver has the same fault as on this one.

    `solver` is a function like `scipy.optimize.linprog` or `milp`, which is called in this process, or its
    name as "module:function". A named function, or a `command` with `{model}` and `{solution}`, runs in a
    separate process. There a hard crash counts as a fault, and so does a call of over `timeout` seconds.

    `witness` holds known points of the problem, as in `audit`. The optimum is not needed.

    `output` is an .lp or .mps file that always holds the smallest model so far. Beside it are its report
    (.txt) and, once its true answer is proved, its certificate (.json). `progress` is called with each
    smaller model. Raises `TimeoutError` if the time limit comes before a verdict on the original problem.
    With no time limit, the verdict on an integer program gets 120 s, as in `audit`; `math.inf` lifts that.
    """
    require_problem(problem, "reduce")
    if (solver is None) == (command is None) or not (callable(solver) or isinstance(solver or command, str)):
        raise InputError(
            'give one solver: a function like linprog or milp, "module:function", or command="..."'
        )
    if not to_seconds(timeout):
        raise InputError("the timeout must be more than 0 seconds")
    allowed, clock, timeout = to_tolerances(tolerance, None, mip_gap), Clock(time_limit), to_seconds(timeout)
    destination = None if output is None else require_output(Path(output))
    point = None if witness is None else best_witness(problem, witness, subsolver(clock))
    has_default_limit = time_limit is None and bool(problem.integers)
    with ExitStack() as stack:
        try:
            runner: InProcess | Worker
            if callable(solver):
                runner = InProcess(solver)
                name = runner.solver.target
            else:
                name = command or str(solver)
                named = _tested(problem, name, command is not None, strict_mps, allowed, timeout, clock)
                runner = stack.enter_context(closing(Worker(named, clock)))
            encoded = runner.solver.encoded(problem)
            answer = ask_within(runner.ask, encoded, timeout, clock)
            seconds = SEARCH_SECONDS if has_default_limit else min(clock.remaining(), UNTIL_A_VERDICT)
            first = examine(encoded, answer, allowed, witness=point, time_limit=seconds)
        except OutOfTime as stop:
            raise TimeoutError(_no_verdict(stop.args, has_default_limit)) from None
        nodes = FEW_NODES if first.point is None else tuning.NODES_OF_A_STEP
        reducer = Reducer(
            best=with_truth(first, witness=point, time_limit=clock.remaining(), node_limit=nodes),
            ask=runner.ask,
            encoded=runner.solver.encoded,
            rounded=runner.solver.rounded,
            tolerance=allowed,
            timeout=timeout,
            clock=clock,
            reserve=min(clock.remaining() / 10, tuning.LAST_PROOF_SECONDS),
            calls=1,
        )
        return _Run(problem, encoded, name, runner, reducer, destination, progress).to_the_end()


@dataclass(frozen=True)
class _Run:
    """Saves and reports each step of a reduction."""

    original: Problem
    encoded: Problem
    name: str
    runner: InProcess | Worker
    reducer: Reducer
    destination: Path | None
    progress: Callable[[Reduction], object] | None

    def to_the_end(self) -> Reduction:
        reducer = self.reducer
        if reducer.best.fault is None:
            return self._publish(reducer.best, finished=True)
        reducer.on_better = self._publish_a_step
        self._publish_a_step(reducer.best)
        finished = reducer.run()
        seconds = min(reducer.clock.remaining(), tuning.LAST_PROOF_SECONDS)
        last = with_truth(reducer.best, time_limit=seconds)
        reducer.relax_the_other_faults()
        return self._publish(last, finished=finished)

    def _publish_a_step(self, trial: Trial) -> None:
        self._publish(trial, finished=False, is_last=False)

    def _publish(self, trial: Trial, *, finished: bool, is_last: bool = True) -> Reduction:
        change, reducer = ObjectiveChange.between(self.original, self.encoded), self.reducer
        # Fixing a column changes the constant, so only the sign carries over to a reduced model.
        trial = trial._replace(
            change=change if trial.problem is self.encoded else change._replace(dropped_constant=ZERO)
        )
        reduction = Reduction(
            self.original,
            reducer.calls,
            finished,
            trial,
            self.name,
            reducer.tolerance,
            tuple(self.runner.solver.reproducer(trial.problem) if is_short(trial.problem) else ()),
            reducer.needs_integers,
            reducer.other_faults,
        )
        if trial.fault is not None and self.destination is not None:
            with warnings.catch_warnings():
                # Warn of names that the format cannot hold only for the final model.
                if not is_last:
                    warnings.simplefilter("ignore", InputWarning)
                findings.save(trial, self.destination, str(reduction).split("\n"))
        if self.progress is not None:
            self.progress(reduction)
        return reduction


def _no_verdict(open_questions: Sequence[str], has_default_limit: bool) -> str:
    limit = f"the default limit of {SEARCH_SECONDS} s" if has_default_limit else "the time limit"
    return "; ".join(
        [
            f"{limit} was reached before a verdict on the model itself",
            *(f"open: {question}" for question in open_questions),
            "give a better point with --witness, or more time with --time-limit (inf for no limit)",
        ]
    )


def require_output(model: Path) -> Path:
    """Refuse, before any work, a path that cannot be written, or that would overwrite a user's file."""
    if extension(model) not in findings.MODEL_EXTENSIONS:
        raise InputError("name the reduced model *.lp or *.mps", str(model))
    if not model.parent.is_dir():
        raise InputError("cannot be written: its folder does not exist; make that first", str(model))
    is_ours = findings.read_signature(findings.beside(model, ".txt")) is not None
    for path in findings.companions(model):
        if os.path.lexists(path) and not is_ours:
            raise InputError(f"this would overwrite {quote(path.name)}; choose another name", str(model))
    return model


def _tested(
    problem: Problem,
    name: str,
    is_command: bool,
    strict: bool,
    tolerance: Tolerance,
    timeout: float,
    clock: Clock,
) -> Solver:
    if not is_command:
        return Function(name)
    command = replace(Command.parse(name), in_decimals=True)
    if problem.integers:
        require_integrality(command, tolerance, timeout, clock=clock)
    if not strict:
        command = in_its_dialect(command, tolerance, timeout, clock=clock)
    for part in filter(command.avoided.__contains__, disputed_parts(problem)):
        cause = (
            f"the command fails on {part} in MPS, so the model is restated to avoid that; see --strict-mps"
        )
        warnings.warn(InputWarning(cause), stacklevel=3)
    return command
