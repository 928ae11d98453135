"""A guess at the final basis, from HiGHS. It is never trusted, so any failure here costs time only."""

from __future__ import annotations

from typing import NamedTuple

from nrdp_ref.result import Basis
from nrdp_ref.simplex.clock import Clock
from nrdp_ref.simplex.form import Form, Variable


class Guess(NamedTuple):
    basis: Basis
    suspect: Variable | None = None
    """The variable whose row should prove infeasibility, or whose column should be a ray."""


def guess_basis(form: Form, clock: Clock) -> Guess | None:
    return None
