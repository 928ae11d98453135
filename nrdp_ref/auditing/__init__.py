"""Judging other solvers' answers."""

import sys

from nrdp_ref.auditing.judge import audit
from nrdp_ref.auditing.measuring import tolerance as _tolerance
from nrdp_ref.auditing.report import DEFAULT_TOLERANCE, AuditReport, Finding
from nrdp_ref.explaining import Inequality, InfeasibleSubsystem, Sensitivity, UnboundedRay, explain
from nrdp_ref.explaining import Range as Range

__all__ = [
    "DEFAULT_TOLERANCE",
    "AuditReport",
    "Conflict",
    "Finding",
    "Runaway",
    "Sensitivity",
    "audit",
    "explain",
]

# Version 0.1 released the explanations under these names, and its pickles look for them in these modules.
Conflict = InfeasibleSubsystem
Member = Inequality
Runaway = UnboundedRay
for _module in ("conflict", "ranging", "runaway", "sensitivity"):
    sys.modules[f"{__name__}.{_module}"] = sys.modules[__name__]
# Pickles of version 0.2 look for the tolerance here.
sys.modules[f"{__name__}.tolerance"] = _tolerance
