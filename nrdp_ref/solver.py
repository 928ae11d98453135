"""`solve`: pick a start and an engine, run the method, and check its answer."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from numbers import Integral

from nrdp_ref.certificate import Certificate, Infeasible, Optimal, Unbounded, Vector
from nrdp_ref.checker import check
from nrdp_ref.diagnostics import logged
from nrdp_ref.errors import CertificateError, InputError
from nrdp_ref.limits import Clock, OutOfTime, Overtime, Progress
from nrdp_ref.options import Engine, Method, Rule, StartName, require_choice
from nrdp_ref.problem import Problem, relaxation, require_problem
from nrdp_ref.rationals import ZERO, quote
from nrdp_ref.result import Basis, LimitReached, Result
from nrdp_ref.simplex import evidence
from nrdp_ref.simplex.engines.choice import new_tableau
from nrdp_ref.simplex.form import Form
from nrdp_ref.simplex.nrdp import Ending, nrdp
from nrdp_ref.simplex.run import Observer, OutOfPivots, Run
from nrdp_ref.simplex.starts import callers_basis, cosine_basis, slack_basis

Start = StartName | Basis | Iterable[int]

# Within both of these, pivoting from the slack basis takes less time than loading and asking HiGHS.
_SMALL_TABLEAU, _FEW_VARIABLES = 1_000, 200
# Past this many nonzeros, exact pivots from a poor basis can take minutes.
_LARGE = 5_000


def solve(
    problem: Problem,
    *,
    method: Method = "nrdp",
    start: Start = "auto",
    rule: Rule = "auto",
    engine: Engine = "auto",
    trace: bool = False,
    time_limit: float | None = None,
    pivot_limit: int | None = None,
    node_limit: int | None = None,
    progress: Progress | None = None,
    _observer: Observer | None = None,
    _point: Vector | None = None,
) -> Result:
    """Solve the problem exactly, and prove the answer.

    `start` is a name, a `Basis`, or the numbers of the basic variables. `trace` keeps each pivot.
    `progress` is called often with the name of the stage and the number of pivots so far.

    An integer program's relaxation is solved in that way, and then branch and bound goes on from its basis,
    for at most `node_limit` nodes.

    Raises `InputError` for a bad argument, and `LimitReached`, with a basis to resume from, at a limit.
    """
    require_problem(problem, "solve")
    require_choice("method", method)
    require_choice("rule", rule)
    require_choice("engine", engine)
    node_limit = _count("node_limit", node_limit)
    clock = Clock(time_limit, progress)
    with logged("scaling to integers"):
        form = Form.of(problem)
    if isinstance(start, str):
        require_choice("start", start)
    basis = slack_basis(form) if isinstance(start, str) else callers_basis(form, start)
    run = Run(
        form,
        partial(new_tableau, engine, form, clock),
        rule,
        clock,
        pivot_limit=_count("pivot_limit", pivot_limit),
        trace=trace,
        observer=_observer or Observer(),
    )
    if form.has_inconsistent_bounds():
        return _checked(problem, Infeasible((ZERO,) * len(problem.rows)), "crossed-sides", run, basis)
    search = None
    try:
        if _uses_floats(start, rule, form):
            # A small solve never loads floating point.
            from nrdp_ref.guess.search import Search

            search = Search(run, None if isinstance(start, str) else basis)
            search.start_run()
        else:
            run.start_from(
                cosine_basis(form, clock) if isinstance(start, str) and start == "cosine" else basis
            )
    except (OutOfTime, Overtime) as stop:
        raise _stopped(stop, search.guess.basis if search else basis, run) from None
    guesses = tuple(search.steps) if search else ()
    try:
        with logged("exact pivots") as notes:
            route, obstacle = _pivot_to_the_end(method, run)
            notes.append(f"{run.statistics.pivots} pivots")
        with logged("certificate"):
            certificate = evidence.certificate(run, obstacle, problem.constant)
        basis = form.without_artificials(run.basis)
        if not problem.integers or isinstance(certificate, Infeasible):
            return _checked(problem, certificate, route, run, basis, guesses)
        relaxed = _checked(relaxation(problem), certificate, route, run, basis, guesses)
    except (OutOfTime, OutOfPivots, Overtime) as stop:
        reached = form.without_artificials(run.basis)
        # The alarm can come halfway through a pivot.
        raise _stopped(stop, reached if len(reached.basic) == len(form.rows) else basis, run) from None
    allows_floats = not isinstance(start, str) or start in ("auto", "float")
    return _branched(problem, relaxed, run, engine, node_limit, allows_floats, _point)


def solve_within(
    clock: Clock,
    problem: Problem,
    start: Basis | None = None,
    *,
    point: Vector | None = None,
    node_limit: int | None = None,
) -> Result:
    """One of several solves that share a time limit and a progress report.

    `point`, for an integer program, is one that is exactly feasible and whole. The search starts with it.
    """
    return solve(
        problem,
        start=start or "auto",
        time_limit=clock.remaining(),
        node_limit=node_limit,
        progress=clock.progress,
        _point=point,
    )


def _stopped(stop: BaseException, basis: Basis, run: Run) -> BaseException:
    reached = LimitReached("pivot" if isinstance(stop, OutOfPivots) else "time", basis, run.statistics)
    if not isinstance(stop, Overtime):
        return reached
    stop.reached = reached
    return stop


def _branched(
    problem: Problem,
    relaxed: Result,
    run: Run,
    engine: Engine,
    node_limit: int | None,
    allows_floats: bool,
    point: Vector | None,
) -> Result:
    from nrdp_ref.integer.driver import branch_and_bound
    from nrdp_ref.integer.effort import Effort

    assert isinstance(relaxed.certificate, Optimal | Unbounded)
    effort = Effort(run, engine, node_limit, allows_floats=allows_floats)
    with logged("branch and bound") as notes:
        certificate = branch_and_bound(problem, relaxed.certificate, relaxed.basis, effort, point)
        notes.append(f"{effort.nodes} nodes")
    guesses = (*relaxed.guesses, *effort.guesses)
    result = _checked(problem, certificate, "branch-and-bound", run, relaxed.basis, guesses)
    return replace(result, statistics=effort.statistics, nodes=effort.nodes)


def _pivot_to_the_end(method: Method, run: Run) -> Ending:
    if method == "nrdp":
        return nrdp(run)
    from nrdp_ref.simplex.baselines import big_m, two_phase

    return two_phase(run) if method == "two-phase" else big_m(run)


def _uses_floats(start: Start, rule: Rule, form: Form) -> bool:
    if isinstance(start, str):
        small = len(form.rows) * form.num_columns <= _SMALL_TABLEAU and len(form.columns) <= _FEW_VARIABLES
        return start == "float" or (start == "auto" and not small)
    # The pivots from a caller's basis are a contract under the other rules.
    return rule == "auto" and sum(map(len, form.columns[: form.num_columns])) > _LARGE


def _checked(
    problem: Problem,
    certificate: Certificate,
    route: str,
    run: Run,
    basis: Basis,
    guesses: tuple[str, ...] = (),
) -> Result:
    run.clock.report("checking", run.statistics.pivots)
    with logged("checking"):
        report = check(problem, certificate)
    if not report:
        raise CertificateError(f"the solver's {certificate.status} certificate failed its check:\n{report}")
    trace = None if run.trace is None else tuple(run.trace)
    return Result(problem, certificate, route, run.statistics, basis, trace, guesses)


def _count(option: str, limit: int | None) -> int | None:
    if limit is not None and not (isinstance(limit, Integral) and limit >= 0):
        raise InputError(f"{option} must be a whole number, 0 or more, not {quote(limit)}")
    return limit
