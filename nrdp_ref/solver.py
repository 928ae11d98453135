"""`solve`: pick a start and an engine, run the method, and check its answer."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from numbers import Integral
from typing import TYPE_CHECKING, Any, Literal

from nrdp_ref.certificate import Certificate, Infeasible, Optimal, Unbounded, Vector
from nrdp_ref.checker import check
from nrdp_ref.errors import CertificateError, InputError
from nrdp_ref.modelling.edits import relaxation
from nrdp_ref.problem import Problem, require_problem
from nrdp_ref.rationals import ZERO, quote
from nrdp_ref.result import Basis, LimitReached, Result
from nrdp_ref.runtime.clock import Clock, OutOfTime, Progress, at_time_limit
from nrdp_ref.runtime.log import logged
from nrdp_ref.simplex import evidence, tuning
from nrdp_ref.simplex.engines.choice import new_tableau
from nrdp_ref.simplex.form import Form
from nrdp_ref.simplex.nrdp import Ending, nrdp
from nrdp_ref.simplex.options import CHOICES, Engine, Method, Rule, StartName, require_choice
from nrdp_ref.simplex.run import Observer, OutOfPivots, Run
from nrdp_ref.simplex.starts import callers_basis, cosine_basis, slack_basis

if TYPE_CHECKING:
    from nrdp_ref.floating.search import BasisSearch
    from nrdp_ref.integer.budget import Budget
    from nrdp_ref.integer.driver import Settles
    from nrdp_ref.integer.heuristics.completion import Subsolver

Start = StartName | Basis | Iterable[int]

SOLVE_OPTIONS = (*CHOICES, "trace", "time_limit", "pivot_limit", "node_limit", "progress", "witness")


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
    witness: Any = None,
    _observer: Observer | None = None,
    _point: Vector | None = None,
    _is_settled_by: Settles | None = None,
) -> Result:
    """Solve the problem exactly, and prove the answer.

    `start` is a name, a `Basis`, or the numbers of the basic variables. `trace` keeps each pivot.
    `progress` is called often with the name of the stage and the number of pivots so far.

    An integer program's relaxation is solved in that way, and then branch and bound goes on from its basis,
    for at most `node_limit` nodes. `witness` is a point that is believed to be feasible, a `Claim` or
    `Result` that has one, or a list of these. It is verified, and the search starts from it. A bad one gets
    an `InputWarning`.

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
    allows_floats = not isinstance(start, str) or start in ("auto", "float")
    root = _Root(problem, run, basis, _point)
    with at_time_limit(partial(root.stopped, "time")):
        if witness is not None:
            from nrdp_ref.integer.heuristics.witnesses import best_witness

            root.point = best_witness(problem, witness, subsolver(clock, allows_floats=allows_floats))
        relaxed = root.solve(method, start)
    if not problem.integers or relaxed.status == "infeasible":
        return relaxed
    from nrdp_ref.integer.budget import Budget

    budget = Budget(problem, run, engine, node_limit, subsolver, allows_floats=allows_floats)
    return _branched(problem, relaxed, run, budget, root.point, _is_settled_by)


def solve_within(
    clock: Clock,
    problem: Problem,
    start: Basis | None = None,
    *,
    point: Vector | None = None,
    node_limit: int | None = None,
    is_settled_by: Settles | None = None,
) -> Result:
    """One of several solves that share a time limit and a progress report.

    `point`, for an integer program, is an exactly feasible integer point. The search starts with it, and
    stops at a node limit soon after `is_settled_by` accepts its best point.
    """
    return solve(
        problem,
        start=start or "auto",
        time_limit=clock.remaining(),
        node_limit=node_limit,
        progress=clock.progress,
        _point=point,
        _is_settled_by=is_settled_by,
    )


def subsolver(clock: Clock, *, allows_floats: bool = True) -> Subsolver:
    """Finds the best point of a subproblem, within the clock's time and a few nodes."""
    from nrdp_ref.integer.tuning import SUBPROBLEM_NODES

    def best_point(subproblem: Problem) -> Vector | None:
        start: StartName = "auto" if allows_floats else "slack"
        try:
            result = solve(subproblem, start=start, time_limit=clock.remaining(), node_limit=SUBPROBLEM_NODES)
            values = result.values
        except LimitReached as stop:
            if (values := stop.values) is None and stop.limit == "time":
                raise OutOfTime from None
        return None if values is None else tuple(values.values())

    return best_point


class _Root:
    """The solve of a linear program, or of an integer program's relaxation. It knows how far it has come."""

    def __init__(self, problem: Problem, run: Run, basis: Basis, point: Vector | None) -> None:
        self._problem, self._run, self._first_basis = problem, run, basis
        self.point = point
        """The best integer point that is known beforehand."""
        self._search: BasisSearch | None = None
        self._is_pivoting = False

    def solve(self, method: Method, start: Start) -> Result:
        problem, run = self._problem, self._run
        if run.form.has_inconsistent_bounds():
            no_multipliers = Infeasible((ZERO,) * len(problem.rows))
            return _checked(problem, no_multipliers, "crossed-sides", run, self._first_basis)
        self._start(start)
        self._is_pivoting = True
        try:
            with logged("exact pivots") as notes:
                route, obstacle = _pivot_to_the_end(method, run)
                notes.append(f"{run.statistics.pivots} pivots")
        except OutOfPivots:
            raise self.stopped("pivot") from None
        with logged("certificate"):
            certificate = evidence.certificate(run, obstacle, problem.constant)
        if problem.integers and not isinstance(certificate, Infeasible):
            problem = relaxation(problem)
        guesses = tuple(self._search.steps) if self._search else ()
        return _checked(problem, certificate, route, run, run.form.without_artificials(run.basis), guesses)

    def stopped(self, limit: Literal["time", "pivot"]) -> LimitReached:
        if not self._problem.integers:
            return LimitReached(limit, self._last_basis(), self._run.statistics)
        from nrdp_ref.integer.stopping import limit_reached

        return limit_reached(self._problem, limit, self._last_basis(), self._run.statistics, self.point)

    def _start(self, start: Start) -> None:
        run = self._run
        if _uses_floats(start, run.rule, run.form):
            # A small solve never loads floating point.
            from nrdp_ref.floating.search import BasisSearch

            self._search = BasisSearch(run, None if isinstance(start, str) else self._first_basis)
            self._search.start_run()
        elif isinstance(start, str) and start == "cosine":
            run.start_from(cosine_basis(run.form, run.clock))
        else:
            run.start_from(self._first_basis)

    def _last_basis(self) -> Basis:
        if not self._is_pivoting:
            return self._search.guess.basis if self._search else self._first_basis
        reached = self._run.form.without_artificials(self._run.basis)
        # The alarm can come halfway through a pivot.
        return reached if len(reached.basic) == len(self._problem.rows) else self._first_basis


def _branched(
    problem: Problem,
    relaxed: Result,
    run: Run,
    budget: Budget,
    point: Vector | None,
    is_settled_by: Settles | None,
) -> Result:
    from nrdp_ref.integer.driver import branch_and_bound

    assert isinstance(relaxed.certificate, Optimal | Unbounded)
    with logged("branch and bound") as notes:
        certificate = branch_and_bound(
            problem, relaxed.certificate, relaxed.basis, budget, point, is_settled_by
        )
        notes.append(f"{budget.nodes} nodes")
    guesses = (*relaxed.guesses, *budget.guesses)
    result = _checked(problem, certificate, "branch-and-bound", run, relaxed.basis, guesses)
    return replace(result, statistics=budget.statistics, nodes=budget.nodes)


def _pivot_to_the_end(method: Method, run: Run) -> Ending:
    if method == "nrdp":
        return nrdp(run)
    from nrdp_ref.simplex.baselines import big_m, two_phase

    return two_phase(run) if method == "two-phase" else big_m(run)


def _uses_floats(start: Start, rule: str, form: Form) -> bool:
    if isinstance(start, str):
        small = (
            len(form.rows) * form.num_columns <= tuning.SMALL_TABLEAU
            and len(form.columns) <= tuning.FEW_VARIABLES
        )
        return start == "float" or (start == "auto" and not small)
    # The pivots from a caller's basis are a contract under the other rules.
    return rule == "auto" and sum(map(len, form.columns[: form.num_columns])) > tuning.MANY_NONZEROS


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
        raise InputError(f"{option} must be an integer, 0 or more, not {quote(limit)}")
    return limit
