"""Formats that nrdp recognises but does not read, whether given as a model, a solution or a certificate."""

from __future__ import annotations

import re

from nrdp_ref.errors import InputError

_CIP = (
    "this is a model in SCIP's CIP format, which nrdp does not read; "
    "convert it with: scip -c 'read model.cip write problem model.mps quit'"
)
_VIPR = (
    "this is a VIPR proof, which nrdp can write but does not read; check it with viprchk, "
    "or give nrdp audit the model as MPS or LP and the solver's solution file"
)
_CIP_START = (
    r"\s*(?:#.*\n\s*)*"
    r"(?:STATISTICS\s+Problem name\s*:|OBJECTIVE\s+Sense\s*:|VARIABLES\s+\[[a-z ]+\] <)"
)
_VIPR_START = r"\s*(?:%.*\n\s*)*VER\s+[0-9]+\.[0-9]+\s+(?:%.*\n\s*)*VAR\s+[0-9]"
_SEARCHED = 100_000


def refuse_unread_formats(text: str) -> None:
    start = text[:_SEARCHED].lstrip()
    # `startswith` saves compiling the patterns for most files.
    if start.startswith(("#", "STATISTICS", "OBJECTIVE", "VARIABLES")) and re.match(_CIP_START, start):
        raise InputError(_CIP)
    if start.startswith(("%", "VER")) and re.match(_VIPR_START, start):
        raise InputError(_VIPR)
