"""What `reduce` gives back, and its report."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from nrdp_ref import __version__
from nrdp_ref.auditing.measuring.tolerance import Tolerance
from nrdp_ref.certificate import Certificate
from nrdp_ref.presentation.text import counted, number
from nrdp_ref.problem import Problem
from nrdp_ref.testing.harness.judging import with_truth
from nrdp_ref.testing.harness.trial import Trial, is_short, model_lines

_MOST_LINES_OF_ANOTHER_MODEL = 15


@dataclass(frozen=True, repr=False)
class Reduction:
    """The smallest model so far. As text it is a report in Markdown, for a bug tracker."""

    original: Problem
    calls: int
    """How many times the solver was called."""
    finished: bool
    """False while the reduction is running, and if the time limit stopped it."""
    _trial: Trial
    _solver: str
    _tolerance: Tolerance
    _reproducer: tuple[str, ...] = ()
    _needs_integers: bool = False
    _other_faults: tuple[Trial, ...] = ()

    @property
    def problem(self) -> Problem:
        """The reduced model, exactly as it was given to the solver."""
        return self._trial.problem

    @cached_property
    def certificate(self) -> Certificate:
        """The checked proof of the true answer. If there is none yet, `problem` is solved with no limit."""
        truth = with_truth(self._trial).truth
        assert truth is not None, "the search has no limit"
        return truth

    @property
    def fault(self) -> str | None:
        """`None` if the solver is right on the original."""
        return self._trial.fault and str(self._trial.fault)

    def __str__(self) -> str:
        return "\n".join(self._report_of_no_fault() if self.fault is None else self._bug_report(self.fault))

    def __repr__(self) -> str:
        return f"<Reduction: {self.fault or 'the solver is right'}; {dimensions(self.problem)}>"

    def _report_of_no_fault(self) -> Iterator[str]:
        yield f"The solver is right on this model ({self._limits()}), so there is nothing to reduce."
        yield from self._trial.answers(with_vectors=False)
        if (gap := self._trial.excused_gap) is not None:
            best = "a feasible point's" if self._trial.truth is None else "the optimum"
            yield (
                f"Its objective is {number(gap, 3)} worse than {best}, which only the MIP gap excuses. "
                "To reduce that as a fault, use --mip-gap 0."
            )

    def _bug_report(self, fault: str) -> Iterator[str]:
        is_shown = is_short(self.problem)
        yield from (fault, "")
        yield from _fenced([f"solver: {self._solver}", *self._trial.answers(with_vectors=is_shown)])
        yield ""
        yield f"The model has {dimensions(self.problem)}" + (":" if is_shown else ". It is attached.")
        yield from ("", *_fenced(model_lines(self.problem))) if is_shown else ()
        yield from ("", "The call:", "", *_fenced(self._reproducer, "python")) if self._reproducer else ()
        yield ""
        if self._needs_integers:
            yield "The fault needs the integer columns: it does not occur on the LP relaxation."
        yield (
            f"nrdp {__version__} reduced it from {dimensions(self.original)}, "
            f"in {counted(self.calls, 'call')} of the solver ({self._limits()})."
        )
        if self._trial.truth is None:
            yield "The true answer is not proved yet, and the fault does not depend on it."
        else:
            yield "The true answer is proved in exact arithmetic."
        yield from () if self.finished else ["The reduction did not run to its end."]
        for other in self._other_faults:
            yield from ("", *_report_of_another_fault(other))

    def _limits(self) -> str:
        mip_gap = f", MIP gap {number(self._tolerance.mip_gap)}" if self.problem.integers else ""
        return f"tolerance {number(self._tolerance.relative)}{mip_gap}"


def dimensions(problem: Problem) -> str:
    integers = f" ({len(problem.integers):,} integer)" if problem.integers else ""
    return f"{counted(len(problem.rows), 'row')} and {counted(len(problem.columns), 'column')}{integers}"


def _report_of_another_fault(other: Trial) -> Iterator[str]:
    cause = f" ({other.fault.cause})" if other.fault and other.fault.cause else ""
    yield f"Another fault was met on the way, with {dimensions(other.problem)}, and was not reduced:"
    model = model_lines(other.problem) if is_short(other.problem) else []
    shown = ["", *model] if 0 < len(model) <= _MOST_LINES_OF_ANOTHER_MODEL else []
    yield from ("", *_fenced([f"{other.fault}{cause}", *shown]))


def _fenced(lines: Sequence[str], language: str = "") -> list[str]:
    """The fence is longer than any run of backticks in a user's names or a solver's output."""
    fence = "`" * max([2, *(len(run) for line in lines for run in re.findall("`+", line))]) + "`"
    return [fence + language, *lines, fence]
