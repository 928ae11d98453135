"""The assertion for other solvers' test suites."""

from __future__ import annotations

from typing import Any

from nrdp_ref.auditing import DEFAULT_TOLERANCE
from nrdp_ref.auditing.measuring.tolerance import to_tolerances
from nrdp_ref.claim import Claim
from nrdp_ref.errors import InputError
from nrdp_ref.problem import Problem, require_problem
from nrdp_ref.rationals import quote
from nrdp_ref.testing.harness.functions import InProcess, SolverFunction
from nrdp_ref.testing.harness.judging import FEW_NODES, examine, with_truth
from nrdp_ref.testing.harness.trial import is_short
from nrdp_ref.testing.restating import ObjectiveChange


def assert_correct(
    problem: Problem,
    answer: Claim | SolverFunction,
    *,
    tolerance: Any = DEFAULT_TOLERANCE,
    mip_gap: Any = None,
) -> None:
    """Fail if `audit` calls the answer wrong, and show the problem, the claim and what is proved.

    `answer` is a `Claim`, or a function like `scipy.optimize.linprog` or `milp`, which is then called on the
    problem. A function is given the problem in doubles, and is judged on that problem. The objective of an
    integer program may miss the optimum by the relative `mip_gap`, as in `audit`.
    """
    __tracebackhide__ = True
    require_problem(problem, "assert_correct")
    allowed = to_tolerances(tolerance, None, mip_gap)
    if isinstance(answer, Claim):
        solver, trial = None, examine(problem, answer, allowed)
    elif callable(answer):
        runner = InProcess(answer)
        solver = runner.solver
        encoded = solver.encoded(problem)
        trial = examine(encoded, runner.ask(encoded), allowed)._replace(
            change=ObjectiveChange.between(problem, encoded)
        )
    else:
        raise InputError(
            f"the answer must be a Claim or a function like linprog or milp, not {quote(answer)}"
        )
    if trial.fault is not None:
        call = ["", "the call:", *solver.reproducer(trial.problem)] if solver and is_short(problem) else []
        raise AssertionError("\n".join([str(with_truth(trial, node_limit=FEW_NODES)), *call]))
