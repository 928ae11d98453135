"""Other solvers' solution files, recognised by their content.

Each format is a module with `recognises(lines)` and `parse(lines, problem)`. Everything that a file states
about its answer either goes into the claim, or is listed there as not checked.
"""

from __future__ import annotations

import re
from typing import Any

from nrdp_ref.claim import EXACT, Claim, FileDetails
from nrdp_ref.errors import InputError
from nrdp_ref.formats.padding import Padding
from nrdp_ref.formats.solutions import lists, miplib
from nrdp_ref.formats.solutions.lines import Lines, unread_format
from nrdp_ref.formats.solutions.solvers import (
    clp,
    cplex,
    glpk,
    gurobi,
    highs,
    lp_solve,
    mps_basis,
    python_mip,
    qsopt,
    scip,
    soplex,
    xpress,
)
from nrdp_ref.formats.stored import certificates
from nrdp_ref.formats.stored.documents import interpreted
from nrdp_ref.formats.text import File, read_text, source_name
from nrdp_ref.modelling.algebra import constraints_of
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import quote
from nrdp_ref.rationals.parsing import limited_digits

__all__ = ["read_solution"]

_FORMATS = (
    cplex,
    highs,
    glpk,
    clp,
    python_mip,
    xpress,
    mps_basis,
    miplib,
    gurobi,
    scip,
    qsopt,
    soplex,
    lp_solve,
)
# These hold names and values, and must not be taken for lists.
_UNREAD = {
    r"Problem:.*\bNo\. ": "GLPK's printed report (-o); write the solution with glpsol -w",
    r"Columns\s+Index ": "HiGHS's pretty style; write the solution in its default style",
    r"(\*{4} [^\n]*\n)?(\w+ ranging)?(,name)?,increase,": "CBC's ranging; use -printingOptions all",
    r"(FX|LO) BOUND001 ": "CBC's list of bounds; use -printingOptions all",
    r"NAME\s*:.*\bPROBLEM STATUS\s*:": "MOSEK's solution",
    r"Problem Statistics\b": "Xpress's printed report; write the solution as .slx",
    r"(\*[^\n]*\n)*NAME\b.*\nROWS\b": "which is an MPS model",
    r"(?i)(\\[^\n]*\n\s*)*(max|min)\w*\s*\n.*\n(subject to|st)\b": "which is an LP model",
}


def read_solution(source: File, problem: Problem) -> Claim:
    """Read what a solution file claims about `problem`, from a path, "-" or an open file.

    Raises `InputError` if the file is truncated, in an unknown format, of another model, or holds no answer.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"read_solution takes a file and then its Problem, not {quote(problem)}")
    text, name = read_text(source, lambda _: _padding(problem)), source_name(source)
    try:
        if re.match(r"\s*(\{|\[\s*[{\[\]\"0-9-])", text):
            return interpreted(text, name, lambda data: _from_json(data, name, problem))
        with limited_digits(allowance=len(text)):
            return _from_lines(Lines(text, name), problem)
    except InputError as error:
        raise InputError(error.cause, name, error.line) from None


def _padding(problem: Problem) -> Padding:
    """Lines that start with # are comments, except HiGHS's and Gurobi's headings, and names in the model."""
    if any(constraint.name.lstrip().startswith("#") for constraint in constraints_of(problem)):
        return Padding()
    return Padding(r"#(?!\s*(?:Primal|Dual|Columns|Rows|Basis|Ranging|Solution|Objective|MIP))")


def _from_lines(lines: Lines, problem: Problem) -> Claim:
    for format in _FORMATS:
        if format.recognises(lines):
            claim: Claim = format.parse(lines, problem)
            return claim
    for pattern, description in _UNREAD.items():
        if re.match(pattern, lines.text.lstrip(), re.DOTALL):
            raise unread_format(description)
    return lists.parse(lines, problem)


def _from_json(data: Any, source: str, problem: Problem) -> Claim:
    if isinstance(data, dict) and "SolutionInfo" in data:
        return gurobi.from_json(data, source, problem)
    if not isinstance(data, dict) or not ("format" in data or "certificate" in data):
        raise unread_format("JSON that is neither Gurobi's nor nrdp's")
    certificate = certificates.from_json(data, problem)
    parts = dict(vars(certificate))
    details = FileDetails(source, EXACT, tree=parts.pop("tree", None))
    return Claim(certificate.status, **parts, _details=details)
