"""The assertion for other solvers' test suites."""

from __future__ import annotations

from typing import Any

from nrdp_ref.auditing import DEFAULT_TOLERANCE
from nrdp_ref.auditing.tolerance import to_tolerances
from nrdp_ref.claim import Claim
from nrdp_ref.errors import InputError
from nrdp_ref.problem import Problem, require_problem
from nrdp_ref.rationals import quote
from nrdp_ref.testing.functions import Linprog, ask, linprog_form
from nrdp_ref.testing.trial import judge


def assert_correct(
    problem: Problem, answer: Claim | Linprog, *, tolerance: Any = DEFAULT_TOLERANCE, mip_gap: Any = None
) -> None:
    """Fail if `audit` calls the answer wrong, and show the problem, the claim and the certified truth.

    `answer` is a `Claim`, or a function like `scipy.optimize.linprog`, which is then called on the problem.
    A function is given doubles, so its answer is judged on those. For an integer program it is also given
    `integrality`, and its optimum may be missed by `mip_gap`, as in `audit`.
    """
    __tracebackhide__ = True
    require_problem(problem, "assert_correct")
    allowed = to_tolerances(tolerance, None, mip_gap)
    if isinstance(answer, Claim):
        trial = judge(problem, answer, allowed)
    elif callable(answer):
        posed = linprog_form(problem)
        trial = judge(posed, ask(answer, posed), allowed)
    else:
        raise InputError(f"the answer must be a Claim or a function like linprog, not {quote(answer)}")
    if trial.fault is not None:
        raise AssertionError(str(trial))
