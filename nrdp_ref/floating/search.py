"""Searches for a final basis, so that exact arithmetic need only confirm it. Each step is a fallback."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from nrdp_ref.errors import optional
from nrdp_ref.floating import models, tuning
from nrdp_ref.floating.guess import Guess
from nrdp_ref.floating.highs import basis as highs
from nrdp_ref.floating.highs.library import Options
from nrdp_ref.floating.models import Model
from nrdp_ref.floating.scaling import scalings
from nrdp_ref.linalg.floats import FIRST_BITS, MAX_BITS, multiprecision
from nrdp_ref.result import Basis
from nrdp_ref.runtime.log import logged
from nrdp_ref.simplex.engines.choice import solving_work
from nrdp_ref.simplex.form import Form
from nrdp_ref.simplex.loops import is_final
from nrdp_ref.simplex.run import Run
from nrdp_ref.simplex.starts import slack_basis

if TYPE_CHECKING:
    from nrdp_ref.floating.multiprecision.factored import FactoredBasis

_DOUBLE_BITS = 53


class BasisSearch:
    """The later steps import their modules late, since most solves never reach them."""

    def __init__(self, run: Run, start: Basis | None) -> None:
        self._run, self._form, self._clock = run, run.form, run.clock
        self._highs = highs.Highs(run.clock)
        self._start = start
        self._is_dense = _is_dense(run.form)
        self._bits = FIRST_BITS
        self._rejected: Guess | None = None
        self.guess = Guess(start or slack_basis(run.form), None, is_final=start is not None)
        """The best so far."""
        self.steps: list[str] = []
        """The steps that led to it."""

    def start_run(self) -> None:
        """Put the run at a final basis, or failing that at the best one found."""
        self._clock.report("guessing a basis")
        if self._start and self._is_confirmed_cheaply():
            return
        with logged("rounding"):
            self._other_scalings = scalings(self._form)
            self._scaling = next(self._other_scalings)
            self._model = models.rounded(self._form, self._scaling)
        self._guess_in_doubles()
        if self._is_confirmed_cheaply():
            return
        while self._bits <= MAX_BITS:
            self._clock.report("refining the basis")
            if not (self._is_dense and self._pivot_on_tableau()):
                self._pivot_on_factors()
            if self._is_confirmed():
                return
            self._bits *= 2
        warnings.warn(
            f"{MAX_BITS:,} bits gave no final basis, so slower exact pivots go on from the last one",
            RuntimeWarning,
            stacklevel=3,
        )
        self._run.start_from(self.guess.basis)

    @property
    def _is_promising(self) -> bool:
        return self.guess.is_final and self.guess != self._rejected

    def _is_confirmed_cheaply(self) -> bool:
        basis, hint, _ = self.guess
        return (
            hint is not None or solving_work(self._form, basis) <= tuning.COSTLY_SOLVE
        ) and self._is_confirmed()

    def _is_confirmed(self) -> bool:
        if not self._is_promising:
            return False
        self._rejected = self.guess
        self._run.start_from(self.guess.basis)
        self._run.ray_hint = self.guess.ray_hint
        return is_final(self._run)

    def _accept(self, step: str, guess: Guess) -> None:
        self.guess = guess
        if step not in self.steps:
            self.steps.append(step)

    def _guess_in_doubles(self) -> None:
        form = self._form
        options: Options = {}
        if self._is_dense:
            # Where such a problem gives HiGHS trouble, pivots on a rounded tableau get there sooner.
            iterations = min(2 * len(form.columns), 10 * min(len(form.rows), form.num_columns) + 200)
            options = {**highs.DENSE, "simplex_iteration_limit": iterations}
        if guess := self._highs.ask("highs", self._model, options, self._start):
            self._accept("highs", guess)
            is_slow = self._is_dense and min(len(form.rows), form.num_columns) > tuning.SMALL_DENSE_BASIS
            if not (guess.is_final or is_slow):
                self._seek_blocked_row()

    def _seek_blocked_row(self) -> None:
        """HiGHS often stops at a basis that proves infeasibility, and its own ray would load NumPy."""
        from nrdp_ref.floating.multiprecision.factored import FactoredBasis
        from nrdp_ref.floating.multiprecision.rays import blocked_row

        with logged("seeking a Farkas ray"):
            state = FactoredBasis(self._model, float, _DOUBLE_BITS, self._clock).at(self.guess.basis)
            if (hint := blocked_row(state)) is not None:
                self.guess = Guess(state.basis, hint)

    def _pivot_on_tableau(self) -> bool:
        consequence = "dense problems take many times as long"
        if not (optional("numpy", "numpy", consequence) and optional("flint", "python-flint", consequence)):
            self._is_dense = False
            return False
        from nrdp_ref.floating.dense.rounds import Rounds

        with logged("rounded-tableau") as notes:
            rounds = Rounds(self._form, self._scaling, self.guess.basis, self._bits, self._clock)
            try:
                self._accept("rounded-tableau", rounds.run())
            finally:
                self.guess, self._bits = self.guess._replace(basis=rounds.basis), rounds.balls.bits
                notes += [f"{rounds.balls.bits} bits", f"{rounds.steps} pivots", f"{rounds.count} rounds"]
        return self._is_promising

    def _pivot_on_factors(self) -> None:
        from nrdp_ref.floating.multiprecision.factored import FactoredBasis
        from nrdp_ref.floating.multiprecision.revised import revised_simplex

        with multiprecision(self._bits) as number:
            with logged("rounding to multiprecision"):
                precise = FactoredBasis(
                    models.precise(self._form, self._scaling, number), number, self._bits, self._clock
                )
            state = _measured(precise, self.guess.basis)
            if self._bits == FIRST_BITS:
                state = self._retried(self._refined(state))
            with logged("long-floats") as notes:
                try:
                    guess = revised_simplex(state)
                finally:
                    self.guess = self.guess._replace(basis=state.basis)
                    notes += [f"{self._bits} bits", f"{state.pivots} pivots"]
        if state.pivots or not self.steps:
            self._accept("long-floats", guess)
        self.guess = guess

    def _refined(self, state: FactoredBasis) -> FactoredBasis:
        from nrdp_ref.floating.multiprecision.refinement import magnified

        for _ in range(tuning.MAX_REFINEMENTS):
            seems_optimal = self.guess.is_final and self.guess.ray_hint is None
            if state.distance <= tuning.FEW_INFEASIBILITIES or not seems_optimal:
                break
            nearer = self._nearer(state, "refinement", magnified(self._model, state), {}, state.basis)
            if nearer is state:
                break
            state = nearer
        return state

    def _retried(self, state: FactoredBasis) -> FactoredBasis:
        """HiGHS's statuses are ignored here. The basis with the fewest infeasibilities wins."""
        retries = self._retries()
        while (
            state.distance > tuning.FEW_INFEASIBILITIES + len(self._form.rows) // 20 and self._highs.is_usable
        ):
            if (retry := next(retries, None)) is None:
                break
            state = self._nearer(state, *retry)
        return state

    def _retries(self) -> Iterator[tuple[str, Model, Options]]:
        yield "highs-elastic", models.elastic(self._model), highs.LOOSE
        yield "highs-loose", self._model, highs.LOOSE
        yield "highs-primal", self._model, highs.PRIMAL
        yield "highs-slackened", models.slackened(self._model), highs.LOOSE
        for rescaled in map(partial(models.rounded, self._form), self._other_scalings):
            yield "highs-rescaled", rescaled, highs.LOOSE

    def _nearer(
        self,
        state: FactoredBasis,
        step: str,
        model: Model,
        options: Options,
        start: Basis | None = None,
    ) -> FactoredBasis:
        """The state at HiGHS's basis for the model, if that has fewer infeasibilities."""
        guess = self._highs.ask(step, model, options, start)
        if guess is None or (other := _measured(state, guess.basis)).distance >= state.distance:
            return state
        self._accept(step, guess)
        return other


def _measured(state: FactoredBasis, basis: Basis) -> FactoredBasis:
    with logged("measuring the basis") as notes:
        measured = state.at(basis)
        notes.append(f"{measured.distance} infeasibilities")
    return measured


def _is_dense(form: Form) -> bool:
    nonzeros = sum(map(len, form.rows)) - len(form.rows)
    return 0 < len(form.rows) * form.num_columns <= min(tuning.MAX_DENSE_CELLS, nonzeros / tuning.MIN_DENSITY)
