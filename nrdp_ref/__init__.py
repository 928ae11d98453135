"""An exact linear programming solver that proves every answer with a certificate."""

from __future__ import annotations

from importlib import import_module

from nrdp_ref.certificate import Certificate, Infeasible, Optimal, Unbounded
from nrdp_ref.checker import CheckReport, Violation, check
from nrdp_ref.errors import CertificateError, InputError, InputWarning
from nrdp_ref.problem import Column, Problem, Row
from nrdp_ref.result import Basis, LimitReached, Pivot, Result, Statistics

__version__ = "0.1.0"

# These load on first use, so that checking a certificate never imports the solver.
_HOMES = {
    "solve": "solver",
    "solve_batch": "batch",
    "read": "formats.models",
    "write": "formats.models",
    "read_certificate": "formats.certificates",
    "write_certificate": "formats.certificates",
    "read_solution": "formats.solutions",
    "Claim": "claim",
    "audit": "auditing",
    "explain": "auditing",
    "linprog": "adapters.scipy",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
