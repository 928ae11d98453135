"""Many problems at once, on any `concurrent.futures.Executor`."""

from __future__ import annotations

from collections.abc import Iterable
from concurrent.futures import Executor, Future
from typing import Any

from nrdp_ref.errors import InputError
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import quote
from nrdp_ref.result import Result
from nrdp_ref.solver import SOLVE_OPTIONS, solve


def solve_batch(
    problems: Iterable[Problem], *, executor: Executor | None = None, **solve_options: Any
) -> list[Result | Exception]:
    """Solve each problem with the options of `solve`, on the executor or else one after another.

    The list is in the order of the problems. Where one fails, it holds the exception, such as `LimitReached`
    with its basis, and the other results are kept. A limit applies to each problem by itself.
    """
    if not isinstance(problems, Iterable) or isinstance(problems, str):
        raise InputError(f"solve_batch takes a list of problems, not {quote(problems)}")
    if executor is not None and not isinstance(executor, Executor):
        hint = "; for Dask, pass client.get_executor()" if hasattr(executor, "get_executor") else ""
        raise InputError(f"executor must be a concurrent.futures.Executor, not {quote(executor)}{hint}")
    for name in solve_options:
        if name not in SOLVE_OPTIONS:
            raise InputError(f"solve has no option {quote(name)}; it has {', '.join(SOLVE_OPTIONS)}")
    if executor is None:
        return [_attempt(problem, solve_options) for problem in problems]
    futures: list[Future[Result | Exception]] = []
    try:
        for problem in problems:
            futures.append(_submit(executor, problem, solve_options))
        return [_outcome(future) for future in futures]
    finally:
        # After an interrupt, the executor should not go on with work that nobody waits for.
        for future in futures:
            future.cancel()


def _attempt(problem: Problem, options: dict[str, Any]) -> Result | Exception:
    try:
        return solve(problem, **options)
    except Exception as error:
        return error


def _submit(executor: Executor, problem: Problem, options: dict[str, Any]) -> Future[Result | Exception]:
    settled: Future[Result | Exception] = Future()
    if not isinstance(problem, Problem):
        # `solve` refuses it at once. Sent away, it might not even pickle.
        settled.set_result(_attempt(problem, options))
        return settled
    try:
        return executor.submit(_attempt, problem, options)
    except Exception as error:
        settled.set_result(error)
        return settled


def _outcome(future: Future[Result | Exception]) -> Result | Exception:
    try:
        return future.result()
    except Exception as error:
        return error
