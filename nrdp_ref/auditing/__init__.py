"""Judging other solvers' answers, and explaining our own."""

from nrdp_ref.auditing.conflict import Conflict
from nrdp_ref.auditing.explainer import explain
from nrdp_ref.auditing.judge import audit
from nrdp_ref.auditing.report import DEFAULT_TOLERANCE, AuditReport, Finding
from nrdp_ref.auditing.runaway import Runaway
from nrdp_ref.auditing.sensitivity import Sensitivity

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
