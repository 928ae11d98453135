"""Runs methods side by side on the same problems, and compares their means."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import sqrt
from statistics import NormalDist, variance
from time import process_time
from typing import NamedTuple

from nrdp_ref.problem import Problem
from nrdp_ref.simplex.options import Method, Rule
from nrdp_ref.solver import Start, solve
from nrdp_ref.transforms import Transformed, split_free


class Solver(NamedTuple):
    name: str
    method: Method
    rule: Rule
    transform: Callable[[Problem], Transformed] | None = None
    start: Start = "slack"


TWO_PHASE = Solver("two-phase", "two-phase", "dantzig", split_free)
NRDP = Solver("NRDP", "nrdp", "dantzig", split_free)
TWO_PHASE_AUTO = Solver("two-phase auto", "two-phase", "auto")
NRDP_AUTO = Solver("NRDP auto", "nrdp", "auto")
SOLVERS = (TWO_PHASE, NRDP, TWO_PHASE_AUTO, NRDP_AUTO)


class Outcome(NamedTuple):
    status: str
    route: str
    pivots_by_phase: dict[str, int]
    seconds: float


Trial = dict[Solver, Outcome]
"""What each solver did on one problem."""
Measure = Callable[[Outcome], float]


def pivots(outcome: Outcome) -> float:
    return sum(outcome.pivots_by_phase.values())


def milliseconds(outcome: Outcome) -> float:
    return 1000 * outcome.seconds


def run(problems: Sequence[Problem], solvers: Sequence[Solver]) -> list[Trial]:
    """The time is that of `solve`, which checks its certificate. The solvers take turns to go first."""
    trials = []
    for number, problem in enumerate(problems):
        first = number % len(solvers)
        trial, answers = {}, set()
        for solver in (*solvers[first:], *solvers[:first]):
            form = solver.transform(problem).problem if solver.transform else problem
            started = process_time()
            result = solve(form, method=solver.method, rule=solver.rule, start=solver.start)
            seconds = process_time() - started
            trial[solver] = Outcome(result.status, result.route, result.statistics.pivots_by_phase, seconds)
            answers.add((result.status, result.objective))
        if len(answers) > 1:
            raise RuntimeError(f"the methods disagree on problem {number}: {answers}")
        trials.append(trial)
    return trials


class RatioOfMeans(NamedTuple):
    value: float
    margin: float
    """Half the width of the 95% confidence interval."""

    def __str__(self) -> str:
        return f"{self.value:.2f} ({self.value - self.margin:.2f}–{self.value + self.margin:.2f})"


def ratio(samples: Sequence[Sequence[Trial]], top: Solver, bottom: Solver, measure: Measure) -> RatioOfMeans:
    """The ratio of two totals, as in the thesis. The interval is the delta method's, paired and by sample."""
    pairs = [[(measure(trial[top]), measure(trial[bottom])) for trial in trials] for trials in samples]
    total = sum(b for sample in pairs for _, b in sample)
    value = sum(a for sample in pairs for a, _ in sample) / total
    spread = sum(len(sample) * variance(a - value * b for a, b in sample) for sample in pairs)
    return RatioOfMeans(value, NormalDist().inv_cdf(0.975) * sqrt(spread) / total)
