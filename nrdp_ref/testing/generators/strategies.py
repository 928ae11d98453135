"""The Hypothesis strategy. No other module needs Hypothesis."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from nrdp_ref.errors import InputError, missing_extra
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import quote
from nrdp_ref.testing.generators import tuning
from nrdp_ref.testing.generators.integer_kinds import INTEGER_KINDS
from nrdp_ref.testing.generators.kinds import Pick, T
from nrdp_ref.testing.generators.recipe import Goal, ProblemForm, Recipe, chosen_form
from nrdp_ref.testing.generators.sampling import kinds_named, sample
from nrdp_ref.testing.generators.sequence import seeded_pick

if TYPE_CHECKING:
    from random import Random

    from hypothesis.strategies import DrawFn, SearchStrategy

_SIZE = 6


def problems(
    *,
    status: Goal | None = None,
    form: ProblemForm = "general",
    integer: bool = False,
    kinds: Iterable[str] | None = None,
    min_size: int = 0,
    min_rows: int = 0,
    max_rows: int = _SIZE,
    min_columns: int = 1,
    max_columns: int = _SIZE,
    canonical: bool = False,
    badly_scaled: bool = False,
    nearly_infeasible: bool = False,
    crossed_bounds: bool = False,
) -> SearchStrategy[Problem]:
    """Problems with every kind of row and bound: often degenerate, rank deficient, or partly empty.

    `status` is "optimal", "unbounded", "infeasible" (with a feasible dual) or "doubly-infeasible". The
    default mixes all four. `form` is "general", or has x ≥ 0 and is "canonical" (max c·x, Ax ≤ b),
    "feasible-origin" (the same with b ≥ 0) or "standard" (min c·x, Ax = b). `canonical=True` is short
    for `form="canonical"`.

    `integer` gives integer programs, pure and mixed. `kinds` names the kinds of problem to mix, as
    `nrdp fuzz` tallies them: by default "plain", or all for integer programs. `min_size` is the minimum
    number of rows and of columns. If it is above 6, it also raises the default maximum size.

    `badly_scaled` multiplies rows and columns by 2^-20 to 2^20. `nearly_infeasible` adds a row that makes the
    problem feasible or infeasible by a margin of 2^-14 to 2^-26. `crossed_bounds` lets a lower bound exceed
    its upper one.

    Every number is a double; by default it is also a decimal of at most 15 digits. Problems shrink towards
    few rows and columns, x ≥ 0, rows of the form ≤, and small integers.
    """
    try:
        from hypothesis import strategies
    except ImportError:
        raise missing_extra("Hypothesis", "fuzz") from None
    if not isinstance(min_size, int) or min_size < 0:
        raise InputError(f"min_size must be an integer, 0 or more, not {quote(min_size)}")

    def lifted(limit: int) -> int:
        return min_size if isinstance(limit, int) and 0 <= limit < min_size else limit

    recipe = Recipe(
        status=status,
        form=chosen_form(form, canonical),
        min_rows=lifted(min_rows),
        max_rows=lifted(max_rows) if max_rows == _SIZE else max_rows,
        min_columns=lifted(min_columns),
        max_columns=lifted(max_columns) if max_columns == _SIZE else max_columns,
        free_rows=not min_size,
        badly_scaled=badly_scaled,
        nearly_infeasible=nearly_infeasible,
        crossed_bounds=crossed_bounds,
        integer=bool(integer),
    )
    usual = INTEGER_KINDS if integer else ["plain"]
    mixed = kinds_named(usual if kinds is None else kinds, recipe)

    @strategies.composite
    def problems(draw: DrawFn) -> Problem:
        # Hypothesis shrinks these choices too. Were each one drawn from a strategy, it would spend most
        # examples on copying one choice over another, and reach a third as many distinct matrices.
        pick = _Choices(draw(strategies.randoms(use_true_random=False)))
        return sample(recipe, pick(mixed), pick)[1]

    return problems()


class _Choices:
    """Hypothesis makes the first choices, which include the sizes, and then gives a seed for the rest."""

    def __init__(self, source: Random) -> None:
        self._source = source
        self._count = 0
        self._rest: Pick | None = None

    def __call__(self, options: Sequence[T], /) -> T:
        if len(options) == 1:
            return options[0]
        self._count += 1
        if self._count <= tuning.MAX_CHOICES:
            return options[self._source.randrange(len(options))]
        if self._rest is None:
            seed = self._source.randrange(2**32)
            self._rest = seeded_pick(str(seed)) if seed else _simplest
        return self._rest(options)


def _simplest(options: Sequence[T], /) -> T:
    return options[0]
