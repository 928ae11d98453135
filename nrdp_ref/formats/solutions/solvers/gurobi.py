"""Gurobi's `.sol`, which has the objective, every column and no status; its `.mst`; and its JSON."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from nrdp_ref.claim import DOUBLE, Claim, ClaimedStatus
from nrdp_ref.errors import InputError
from nrdp_ref.formats.solutions.answer import AT_LOWER, AT_UPPER, BASIC, Answer
from nrdp_ref.formats.solutions.lines import Line, Lines, no_answer
from nrdp_ref.formats.solutions.listing import Listing
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import ONE, quote

_OBJECTIVE, _START = "# Objective value =", "# MIP start"
# Gurobi's manual says that UNBOUNDED, 5, means a ray, and says nothing about feasibility.
_STATUSES: dict[str, ClaimedStatus] = {
    "2": "optimal",
    "3": "infeasible",
    **dict.fromkeys("45", "infeasible-or-unbounded"),
}
_STATES = {"0": BASIC, "-1": AT_LOWER, "-2": AT_UPPER}
_ABOUT_THE_RUN = ("Status", "Runtime", "Work", "Count")
_ANY_LINE = Line(0)


def recognises(lines: Lines) -> bool:
    return any(line.text.startswith(("# Solution for model", _OBJECTIVE, _START)) for line in lines)


def parse(lines: Lines, problem: Problem) -> Claim:
    answer, objective = Answer(problem, lines.source), None
    for line in lines:
        if line.text.startswith(_OBJECTIVE):
            objective = line.field_value(rf"{_OBJECTIVE} (\S+)", "the objective")
        elif line.words[0] != "#":
            answer.x.add_line(line)
    answer.fit()
    is_start = any(line.text.startswith(_START) for line in lines)
    if is_start and answer.lists_just_the_integers:
        return answer.start(objective, DOUBLE)
    _add_the_constant(answer)
    x = answer.x.complete_vector(lines.last)
    # For an unbounded integer program, Gurobi writes its incumbent.
    elsewhere = "unbounded" if problem.integers else None
    status: ClaimedStatus | None = "feasible" if is_start else None
    return answer.claim(status, x, objective, precision=DOUBLE, also_written_when=elsewhere)


def from_json(data: dict[str, Any], source: str, problem: Problem) -> Claim:
    """The numbers in `data` are still text."""
    [info] = _objects([data["SolutionInfo"]], "SolutionInfo")
    variables, constraints = (_objects(data.get(key, []), key) for key in ("Vars", "Constrs"))
    code = str(info.get("Status"))
    if (status := _STATUSES.get(code, "feasible" if variables else None)) is None:
        raise no_answer(_ANY_LINE, code)
    if status.startswith("infeasible"):
        return Claim(status)
    answer = Answer(problem, source)
    unread = [key for key in info if key not in ("ObjVal", "ObjBound") and not _says_nothing_new(key, info)]
    columns = {"X": answer.x, "RC": answer.reduced_costs, "VBasis": answer.column_states}
    rows = {"Slack": answer.slacks, "Pi": answer.y, "CBasis": answer.row_states}
    unread += _read(variables, "VarName", "VTag", columns) + _read(constraints, "ConstrName", "CTag", rows)
    answer.fit()
    _add_the_constant(answer)
    # Once anything is tagged, only that is listed. Otherwise only zeros are left out.
    if any("VarName" not in variable for variable in variables) and (missing := answer.x.missing):
        raise InputError(f"only tagged variables are listed, and not {quote(missing[0])}; tag all, or none")
    if answer.row_states.missing or len(answer.column_states.names) < len(variables):
        unread += ["VBasis"] * answer.has_basis
        answer.has_basis = False
    if unread:
        answer.unchecked.append(", ".join(dict.fromkeys(unread)))
    objective, bound = (
        _ANY_LINE.value(str(info[key])) if key in info else None for key in ("ObjVal", "ObjBound")
    )
    x, finite_bound = (
        answer.x.vector() if "Vars" in data else None,
        bound if isinstance(bound, Fraction) else None,
    )
    return answer.claim(status, x, objective, precision=DOUBLE, bound=finite_bound)


def _add_the_constant(answer: Answer) -> None:
    """Gurobi's LP files encode the objective constant as the cost of a column that is fixed at 1."""
    j = answer.x.position("Constant")
    if j is not None and answer.problem.columns[j].lower == answer.problem.columns[j].upper == 1:
        answer.x.values.setdefault(j, ONE)


def _says_nothing_new(key: str, info: dict[str, Any]) -> bool:
    """Whether the field adds no claim: run statistics, a zero violation, or a trivial zero gap."""
    is_evident = key.endswith("Vio") or (key == "MIPGap" and info.get("ObjVal") == info.get("ObjBound"))
    return key.endswith(_ABOUT_THE_RUN) or (is_evident and info[key] == "0")


def _objects(items: object, key: str) -> list[dict[str, Any]]:
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise InputError(f'"{key}" is not as Gurobi writes it; have Gurobi write the file again')
    return items


def _read(
    items: list[dict[str, Any]], name_key: str, tag_key: str, listings: dict[str, Listing]
) -> list[str]:
    """Returns the keys that were not read."""
    unread = []
    for item in items:
        name = item.get(name_key, item.get(tag_key))
        name = name[0] if isinstance(name, list) and name else name
        if not isinstance(name, str):
            raise InputError(f'an entry has no "{name_key}": {quote(item)}; set JSONSolDetail=1, or tag it')
        for key, value in item.items():
            text = _STATES.get(str(value)) if key.endswith("Basis") else str(value)
            if key in listings and text is not None:
                listings[key].add(_ANY_LINE, name, text)
            elif key not in (name_key, tag_key):
                unread.append(key)
    return unread
