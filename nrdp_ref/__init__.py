"""An exact linear programming solver that proves every answer with a certificate."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from nrdp_ref.certificate import (
    Branch,
    Certificate,
    Infeasible,
    IntegerInfeasible,
    IntegerOptimal,
    Leaf,
    Lemma,
    Optimal,
    Unbounded,
)
from nrdp_ref.checker import CheckReport, Violation, check
from nrdp_ref.errors import CertificateError, InputError, InputWarning
from nrdp_ref.problem import Column, Problem, Row
from nrdp_ref.result import Basis, LimitReached, Pivot, Result, Statistics

__version__ = "0.2.0"

# These load on first use, so that start-up is short and checking a certificate never imports the solver.
_HOMES = {
    "solve": "solver",
    "solve_batch": "batch",
    "read": "formats.models",
    "write": "formats.models",
    "read_certificate": "formats.stored.certificates",
    "write_certificate": "formats.stored.certificates",
    "read_solution": "formats.solutions",
    "Claim": "claim",
    "AuditReport": "auditing",
    "audit": "auditing",
    "explain": "explaining",
    "linprog": "adapters.scipy",
    "milp": "adapters.scipy",
}

if TYPE_CHECKING:
    from nrdp_ref.adapters.scipy import linprog, milp
    from nrdp_ref.auditing import AuditReport, audit
    from nrdp_ref.batch import solve_batch
    from nrdp_ref.claim import Claim
    from nrdp_ref.explaining import explain
    from nrdp_ref.formats.models import read, write
    from nrdp_ref.formats.solutions import read_solution
    from nrdp_ref.formats.stored.certificates import read_certificate, write_certificate
    from nrdp_ref.solver import solve
else:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
        return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


__all__ = [
    "AuditReport",
    "Basis",
    "Branch",
    "Certificate",
    "CertificateError",
    "CheckReport",
    "Claim",
    "Column",
    "Infeasible",
    "InputError",
    "InputWarning",
    "IntegerInfeasible",
    "IntegerOptimal",
    "Leaf",
    "Lemma",
    "LimitReached",
    "Optimal",
    "Pivot",
    "Problem",
    "Result",
    "Row",
    "Statistics",
    "Unbounded",
    "Violation",
    "audit",
    "check",
    "explain",
    "linprog",
    "milp",
    "read",
    "read_certificate",
    "read_solution",
    "solve",
    "solve_batch",
    "write",
    "write_certificate",
]
