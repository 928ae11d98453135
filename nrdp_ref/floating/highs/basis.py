"""Asks HiGHS for the final basis of a model in doubles."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing
from functools import partial
from typing import Any

from nrdp_ref.errors import warn_of_library
from nrdp_ref.floating import tuning
from nrdp_ref.floating.guess import Guess
from nrdp_ref.floating.highs import library
from nrdp_ref.floating.highs.library import Options, call
from nrdp_ref.floating.highs.runner import Runner
from nrdp_ref.floating.models import Model
from nrdp_ref.result import Basis
from nrdp_ref.runtime.clock import Clock
from nrdp_ref.runtime.log import logged

UNSCALED: Options = {"simplex_scale_strategy": 0}
"""On ill-conditioned problems, HiGHS can take long to carry an answer back through its own scaling."""
LOOSE: Options = {
    "primal_feasibility_tolerance": 1e-6,
    "dual_feasibility_tolerance": 1e-6,
    "small_matrix_value": 1e-9,
    "presolve": "off",
    **UNSCALED,
}
"""For a basis that is only near the final one."""
PRIMAL: Options = {**LOOSE, "simplex_strategy": 4}
DENSE: Options = {**UNSCALED, "presolve": "off", "primal_feasibility_tolerance": 1e-6}
"""On a dense, ill-conditioned matrix, a tighter tolerance can make one iteration spin for seconds."""

_VERDICTS = ("Optimal", "Infeasible", "Unbounded", "UnboundedOrInfeasible")


class Highs:
    """The library, for one solve. If it is missing or fails, it warns once and guesses no more."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self.is_usable = True

    def ask(self, step: str, model: Model, options: Options, start: Basis | None = None) -> Guess | None:
        """`start` is in the model's numbering, and the guess in the form's."""
        if not self.is_usable:
            return None
        with logged(step) as statuses:
            try:
                return _solve(model, options, start, self._clock, statuses)
            except library.LibraryFailure as failure:
                self.is_usable = False
                warn_of_library("highspy", failure.error, "the first basis is found by slower methods")
                return None


def _solve(
    model: Model, options: Options, start: Basis | None, clock: Clock, statuses: list[str]
) -> Guess | None:
    highspy = call(library.load)
    settings = library.settings_for(model, options)
    if (highs := call(library.new_instance, highspy, settings, model, start)) is None:
        statuses.append("ModelError")
        return None
    with closing(Runner(highspy, highs, clock)) as runner:

        def run(changes: Options) -> Basis | None:
            """After an error, a run ends with no basis."""
            task = partial(_run, highs, runner, {**settings, **changes})
            statuses.append(runner.perform(task) if clock.remaining() else "TimeLimit")
            reached: Basis | None = call(library.final_basis, highspy, highs)
            return reached

        methods: list[Options] = [{}] if start or "presolve" in options else _methods(model)
        return _guess(highs, model, methods, "presolve" not in options, run, statuses)


def _run(highs: Any, runner: Runner, settings: Options) -> str:
    if settings["solver"] == "ipm":
        highs.clearSolver()
    for option, value in settings.items():
        highs.setOptionValue(option, value)
    return runner.run()


def _guess(
    highs: Any,
    model: Model,
    methods: list[Options],
    may_presolve: bool,
    run: Callable[[Options], Basis | None],
    statuses: list[str],
) -> Guess | None:
    """Each run adds its status to the list. The last basis that any run reached is kept."""
    basis = reached = None
    for changes in methods:
        basis = (reached := run(changes)) or basis
        if statuses[-1] in _VERDICTS:
            break
    is_over = reached is not None and statuses[-1] in (*_VERDICTS, "IterationLimit")
    if not is_over and may_presolve:
        # Presolve and the interior point method can end without a basis.
        if statuses[-1] == "Infeasible":
            # A Farkas ray needs no costs, and is found much sooner without.
            call(_drop_costs, highs, model)
            basis = run({"presolve": "off", **UNSCALED}) or basis
            return basis and _in_own_variables(model, Guess(basis, None, is_final=False))
        basis = run({"presolve": "off"}) or basis
    if basis is None:
        return None
    hint = _unbounded_variable(highs, model, basis) if statuses[-1] == "Unbounded" else None
    return _in_own_variables(model, Guess(basis, hint, statuses[-1] == "Optimal" or hint is not None))


def _methods(model: Model) -> list[Options]:
    """The methods to try in turn, from no basis."""
    num_rows = len(model.lower) - len(model.columns)
    if num_rows < tuning.INTERIOR_POINT_ROWS or sum(map(len, model.columns)) < tuning.INTERIOR_POINT_NONZEROS:
        return [{}]
    if num_rows < tuning.SIMPLEX_FIRST_ROWS:
        return [{"solver": "ipm"}]
    # Such a problem is very sparse, and presolve often leaves the simplex method little to do.
    return [
        {"simplex_iteration_limit": min(num_rows, tuning.SHORT_SIMPLEX_RUN // num_rows)},
        {"solver": "ipm"},
    ]


def _drop_costs(highs: Any, model: Model) -> None:
    highs.clearSolver()
    for j in model.costs:
        highs.changeColCost(j, 0)


def _unbounded_variable(highs: Any, model: Model, basis: Basis) -> int | None:
    """A primal ray is zero on all nonbasic variables but one."""
    if not call(highs.getPrimalRayExist)[1]:
        return None
    n = len(model.columns)
    ray = call(highs.getPrimalRay)[2].tolist() + [0.0] * (len(model.lower) - n)
    for j, column in enumerate(model.columns):
        for i, entry in column.items():
            ray[n + i] += ray[j] * entry
    return max(sorted(set(range(len(ray))).difference(basis.basic)), key=lambda v: abs(ray[v]), default=None)


def _in_own_variables(model: Model, guess: Guess) -> Guess:
    own, (basic, at_upper) = model.variables, guess.basis
    taken = {own[v] for v in basic}
    # A fixed variable has no side to be on.
    upper = {own[v] for v in at_upper if model.lower[v] != model.upper[v]}
    hint = None if guess.ray_hint is None else own[guess.ray_hint]
    return Guess(Basis(tuple(sorted(taken)), frozenset(upper - taken)), hint, guess.is_final)
