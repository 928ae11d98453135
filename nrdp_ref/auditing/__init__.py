"""Judging other solvers' answers, and explaining our own."""

from nrdp_ref.auditing.judge import audit
from nrdp_ref.auditing.report import DEFAULT_TOLERANCE, AuditReport, Finding

__all__ = ["DEFAULT_TOLERANCE", "AuditReport", "Finding", "audit"]
