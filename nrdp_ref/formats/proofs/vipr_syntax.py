"""How VIPR spells constraints, sparse vectors and derivations."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Literal, NamedTuple

from nrdp_ref.rationals import format_fraction

Terms = Iterable[tuple[int, Fraction]]

ABSURDITY = "G 1  0"
"""0 ≥ 1, which dominates every constraint."""


class Constraint(NamedTuple):
    """One bound of a row or column, or both if they are equal. `owner` indexes the columns, then the rows."""

    owner: int
    label: str
    sense: Literal["G", "L", "E"]
    rhs: Fraction
    entries: Sequence[tuple[int, Fraction]]


def on_objective(sense: Literal["G", "L"], value: Fraction) -> str:
    return f"{sense} {format_fraction(value)}  OBJ"


def derivation(conclusion: str, reason: str) -> str:
    return f"{conclusion}  {{ {reason} }} -1"


def combination(weights: Terms) -> str:
    return f"lin {sparse(weights)}"


def sparse(terms: Terms) -> str:
    pairs = [f"{index} {format_fraction(value)}" for index, value in terms if value]
    return "  ".join([str(len(pairs)), *pairs])
