"""`reduce`: from a model that a solver gets wrong to a small one with the same fault."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from nrdp_ref import __version__
from nrdp_ref.auditing import DEFAULT_TOLERANCE
from nrdp_ref.auditing.tolerance import Tolerance, to_tolerances
from nrdp_ref.certificate import Certificate
from nrdp_ref.errors import InputError, InputWarning
from nrdp_ref.formats.text import extension
from nrdp_ref.limits import Clock, OutOfTime, to_seconds
from nrdp_ref.presentation.text import counted
from nrdp_ref.presentation.wording import number
from nrdp_ref.problem import Problem, require_problem
from nrdp_ref.rationals import quote
from nrdp_ref.result import LimitReached
from nrdp_ref.testing import findings
from nrdp_ref.testing.commands import Command, disputed_parts
from nrdp_ref.testing.dialect import in_its_dialect, require_integrality
from nrdp_ref.testing.functions import Function, InProcess, SolverFunction
from nrdp_ref.testing.pursuit import Pursuit, ask_within
from nrdp_ref.testing.trial import Trial, is_short, judge, model_lines
from nrdp_ref.testing.worker import Solver, Worker

DEFAULT_TIMEOUT_SECONDS = 60.0


@dataclass(frozen=True, repr=False)
class Reduction:
    """The smallest model so far. As text it is a report in Markdown, for a bug tracker."""

    original: Problem
    calls: int
    """Of the solver."""
    finished: bool
    """False while it runs, and where the time limit ended it."""
    _trial: Trial
    _solver: str
    _tolerance: Tolerance
    _reproducer: tuple[str, ...] = ()

    @property
    def problem(self) -> Problem:
        """As the solver was given it."""
        return self._trial.problem

    @property
    def certificate(self) -> Certificate:
        """The checked proof of the true answer to `problem`."""
        return self._trial.truth

    @property
    def fault(self) -> str | None:
        """`None` if the solver is right on the original."""
        return self._trial.fault and str(self._trial.fault)

    def __str__(self) -> str:
        return "\n".join(self._lines())

    def __repr__(self) -> str:
        return f"<Reduction: {self.fault or 'the solver is right'}; {dimensions(self.problem)}>"

    def _lines(self) -> Iterator[str]:
        if self.fault is None:
            tolerance = number(self._tolerance.relative)
            yield f"The solver is right on this model (tolerance {tolerance}), so there is nothing to reduce."
            yield from self._trial.answers(with_vectors=False)
            return
        is_shown = is_short(self.problem)
        yield from (self.fault, "")
        yield from _fenced([f"solver: {self._solver}", *self._trial.answers(with_vectors=is_shown)])
        yield from (
            "",
            f"The model has {dimensions(self.problem)}" + (":" if is_shown else ". It is attached."),
        )
        yield from ("", *_fenced(model_lines(self.problem))) if is_shown else ()
        yield from ("", "The call:", "", *_fenced(self._reproducer, "python")) if self._reproducer else ()
        calls = counted(self.calls, "call")
        yield ""
        yield (
            f"nrdp {__version__} reduced it from {dimensions(self.original)}, in {calls} of the solver, "
            f"at a relative tolerance of {number(self._tolerance.relative)}."
        )
        yield "The true answer is proved in exact arithmetic."
        yield from () if self.finished else ["The reduction did not run to its end."]


def reduce(
    problem: Problem,
    solver: SolverFunction | str | None = None,
    *,
    command: str | None = None,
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
    name as "module:function". A named function, or a `command` with `{model}` and `{solution}`, gets a
    process of its own, so that a hard crash is a fault too, and so is a call of over `timeout` seconds.

    `output` is an .lp or .mps file that always holds the best model so far, beside its certificate (.json)
    and report (.txt). `progress` is called with each. Raises `TimeoutError` if the time limit comes before a
    verdict on the problem itself.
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

    def reached(trial: Trial, calls: int, finished: bool = False, *, is_last: bool = False) -> Reduction:
        call = runner.solver.reproducer(trial.problem) if is_short(trial.problem) else ()
        reduction = Reduction(problem, calls, finished, trial, name, allowed, tuple(call))
        if trial.fault is not None and destination is not None:
            with warnings.catch_warnings():
                # A name that the format cannot hold is worth one warning, and only if it is left at the end.
                if not is_last:
                    warnings.simplefilter("ignore", InputWarning)
                findings.save(trial, destination, str(reduction).split("\n"))
        if progress is not None:
            progress(reduction)
        return reduction

    with ExitStack() as stack:
        try:
            runner: InProcess | Worker
            if callable(solver):
                runner = InProcess(solver)
                name = runner.solver.target
            else:
                name = command or str(solver)
                named = _tested(problem, name, command is not None, strict_mps, allowed, timeout, clock)
                runner = stack.enter_context(closing(Worker(named)))
            tested, ask = runner.solver, runner.ask
            posed = tested.posed(problem)
            first = judge(posed, ask_within(ask, posed, timeout, clock), allowed, clock.remaining())
        except (OutOfTime, LimitReached):
            raise TimeoutError(
                "the time limit was reached before a verdict on the model itself; allow more time"
            ) from None
        start = reached(first, 1, first.fault is None)
        if start.finished:
            return start
        pursuit = Pursuit(
            best=first,
            ask=ask,
            posed=tested.posed,
            rounded=tested.rounded,
            tolerance=allowed,
            timeout=timeout,
            clock=clock,
            on_better=lambda trial: reached(trial, 1 + pursuit.calls),
        )
        finished = pursuit.run()
    return reached(pursuit.best, 1 + pursuit.calls, finished, is_last=True)


def dimensions(problem: Problem) -> str:
    integers = f" ({len(problem.integers):,} integer)" if problem.integers else ""
    return f"{counted(len(problem.rows), 'row')} and {counted(len(problem.columns), 'column')}{integers}"


def require_output(model: Path) -> Path:
    """Refuse, before any work, a name that cannot be written or would cost the user a file."""
    if extension(model) not in findings.MODEL_EXTENSIONS:
        raise InputError("name the reduced model *.lp or *.mps", str(model))
    if not model.parent.is_dir():
        raise InputError("cannot be written: its folder does not exist; make that first", str(model))
    certificate, report = findings.beside(model, ".json"), findings.beside(model, ".txt")
    is_ours = findings.read_signature(report) is not None
    for path in (report, certificate):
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
        cause = f"the command fails on {part} in MPS, so the model is restated without; see --strict-mps"
        warnings.warn(InputWarning(cause), stacklevel=3)
    return command


def _fenced(lines: Sequence[str], language: str = "") -> list[str]:
    """The fence is longer than any run of backticks in a user's names or a solver's output."""
    fence = "`" * max([2, *(len(run) for line in lines for run in re.findall("`+", line))]) + "`"
    return [fence + language, *lines, fence]
