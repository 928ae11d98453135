"""A basis that floating point suggests."""

from __future__ import annotations

from typing import NamedTuple

from nrdp_ref.result import Basis
from nrdp_ref.simplex.form import Variable


class Guess(NamedTuple):
    basis: Basis
    ray_hint: Variable | None = None
    """The variable whose row should prove infeasibility, or whose column should be a ray."""
    is_final: bool = True
    """False where the method gave up, and this is only the last basis that it had."""
