"""What another solver says about a problem. Nothing here is trusted or checked; `audit` does that."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field
from decimal import MAX_EMAX, MIN_EMIN, ROUND_DOWN, Context
from fractions import Fraction
from typing import Any, Literal, NamedTuple, get_args

from nrdp_ref.certificate import Status, Tree
from nrdp_ref.errors import InputError
from nrdp_ref.problem import Column, Row
from nrdp_ref.rationals import ZERO, quote
from nrdp_ref.rationals.formatting import rounded_in
from nrdp_ref.rationals.pickling import holds_fractions
from nrdp_ref.result import Basis

ClaimedStatus = Literal["optimal", "infeasible", "unbounded", "infeasible-or-unbounded", "feasible"]
FigureKind = Literal["activity", "cost", "dual", "reduced cost"]


class Precision(NamedTuple):
    """How far the numbers in a claim may be from those that its solver meant."""

    digits: int | None = None
    """The significant digits that are printed."""
    decimals: int | None = None
    """The most places after the point that are printed."""
    noise: Fraction = Fraction(1, 2**51)
    """The relative error of four roundings to a double: of the data, a product, a sum and the result."""

    def printing_error(self, value: Fraction) -> Fraction:
        """Half a unit in the last place."""
        places = [] if self.decimals is None else [-self.decimals]
        if self.digits is not None and value:
            places.append(decimal_exponent(value) + 1 - self.digits)
        return Fraction(10) ** max(places) / 2 if places else ZERO

    def asymmetry(self, value: Fraction) -> Fraction:
        """How much shorter the rounding interval is towards zero: below a power of ten, digits are finer."""
        if self.digits is None or not value or abs(value) != Fraction(10) ** decimal_exponent(value):
            return ZERO
        difference = self.printing_error(value) - self.printing_error(value / 2)
        return difference if value > 0 else -difference

    def rounding(self, value: Fraction) -> Fraction:
        return self.printing_error(value) + self.noise * abs(value)


DOUBLE, EXACT = Precision(), Precision(noise=ZERO)


def decimal_exponent(value: Fraction) -> int:
    """⌊log₁₀ |value|⌋."""
    context = Context(prec=1, rounding=ROUND_DOWN, Emin=MIN_EMIN, Emax=MAX_EMAX)
    return rounded_in(context, value).adjusted()


class Figure(NamedTuple):
    """A number that a file states about one row or column, outside the vectors of a `Claim`."""

    kind: FigureKind
    position: int
    value: Fraction | float
    origin: Fraction = ZERO
    """The file prints the distance from here: a slack is an activity measured from a bound."""


class FileDetails(NamedTuple):
    """What a solution file says beyond the public parts of its claim, and how its format is to be read."""

    source: str | None = None
    precision: Precision | None = None
    """`None` if only the numbers themselves can tell."""
    objective_precision: Precision | None = None
    dual_precision: Precision | None = None
    """This and `objective_precision` are `None` if they equal `precision`."""
    figures: tuple[Figure, ...] = ()
    point: Any = None
    """The point that the figures were stated for. A caller may have put another into the claim."""
    unchecked: tuple[str, ...] = ()
    """The stated numbers that no check judges, in words."""
    may_be_shuffled: bool = False
    """The columns have no names and fail in the given order, and there are too many to try other orders."""
    ray_has_either_sign: bool = False
    at_either_bound: frozenset[int] = frozenset()
    """The nonbasic variables of which the file does not tell the bound."""
    also_written_when: Status | None = None
    """The file has no status, and its solver writes such a file for a problem of this status too."""
    doubt: str | None = None
    """Why the file may not mean what it is read as. It is the message of a refusal if the claim fails."""
    tree: Tree | None = None
    """The proof in one of our own files for an integer program."""
    bound: Fraction | None = None
    """An integer solver's dual bound: it says that no point is better."""
    lists_only_integers: bool = False
    """The file lists only the integer columns, as a MIP start does. The zeros of the others mean nothing."""


@holds_fractions
@dataclass(frozen=True)
class Claim:
    """Any part of an answer. A vector is a sequence by position, or a mapping by name that may omit zeros.

    Without a status, a ray claims that the problem is unbounded, and anything else claims an optimum.
    """

    status: ClaimedStatus | None = None
    x: Any = None
    """The optimum, the point where the ray starts, or just a point under the status "feasible"."""
    objective: Any = None
    y: Any = None
    """One value for each row: the duals of an optimum, or the Farkas multipliers of an infeasible problem."""
    ray: Any = None
    basis: Basis | None = None
    reduced_costs: Any = None
    _details: FileDetails = field(default=FileDetails(), compare=False, repr=False, kw_only=True)

    def __post_init__(self) -> None:
        if self.status not in (None, *get_args(ClaimedStatus)):
            known = ", ".join(map(quote, get_args(ClaimedStatus)))
            raise InputError(f"the status of a claim is None or one of {known}, not {quote(self.status)}")
        if not isinstance(self.basis, Basis | None):
            raise InputError(f"the basis of a claim must be a Basis, not {quote(self.basis)}")


class OpenEnded(tuple[Any, ...]):
    """A point from a file with no end mark. The zeros after the first `listed` values may be lost lines."""

    listed: int
    source: str
    order: Sequence[int] | None = None
    """The columns as the file orders them, if not as the model does."""

    def open_columns(self) -> set[int]:
        return set((self.order or range(len(self)))[self.listed :])


def by_position(given: Any, owners: Sequence[Row | Column], part: str) -> list[Any]:
    """The items of a vector that is given as a sequence, or as a mapping by name that may omit zeros."""
    kind = "row" if part == "y" else "column"
    # A pandas Series with names for its index is no Mapping, but means one.
    if hasattr(given, "to_dict") and all(isinstance(name, str) for name in given.to_dict()):
        given = given.to_dict()
    if isinstance(given, Mapping):
        known = {owner.name for owner in owners}
        for name in given:
            if name not in known:
                raise InputError(
                    f"{part}: the model has no {kind} {quote(name)}; use its own names, or a list"
                )
        return [given.get(owner.name, 0) for owner in owners]
    if (
        isinstance(given, str | bytes | Set)
        or not isinstance(given, Iterable)
        or getattr(given, "ndim", 1) == 0
    ):
        raise InputError(f"{part}: expected a list, an array or a dict keyed by name, not {quote(given)}")
    items = list(given)
    if len(items) != len(owners):
        raise InputError(
            f"{part} has {len(items)} entries, but the model has {len(owners)} {kind}s; "
            "give one for each, or a dict by name"
        )
    return items
