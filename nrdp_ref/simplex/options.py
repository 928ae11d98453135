"""The options of `solve`, for the solver, the command line, batches and the adapters."""

from __future__ import annotations

from typing import Literal, get_args

from nrdp_ref.errors import InputError
from nrdp_ref.rationals import quote

Method = Literal["nrdp", "two-phase", "big-m"]
StartName = Literal["auto", "slack", "cosine", "float"]
Rule = Literal["auto", "dantzig", "bland"]
Engine = Literal["auto", "dense", "sparse"]

CHOICES: dict[str, tuple[str, ...]] = {
    "method": get_args(Method),
    "start": get_args(StartName),
    "rule": get_args(Rule),
    "engine": get_args(Engine),
}
"""The first choice of each is its default."""


def require_choice(option: str, given: object) -> None:
    if given not in CHOICES[option]:
        raise InputError(f"{option} must be one of {', '.join(CHOICES[option])}, not {quote(given)}")
