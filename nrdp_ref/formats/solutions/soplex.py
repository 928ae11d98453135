"""SoPlex: the sections that `-x`, `-y`, `-X` and `-Y` write, in any order, with or without its log."""

from __future__ import annotations

import re
from typing import Any

from nrdp_ref.claim import Claim, ClaimedStatus
from nrdp_ref.formats.solutions.lines import Lines, Value, no_answer
from nrdp_ref.formats.solutions.listing import Kind, Listing
from nrdp_ref.problem import Problem

_SECTIONS: dict[str, tuple[str, Kind]] = {
    "Primal solution (name, value):": ("x", "column"),
    "Primal ray (name, value):": ("ray", "column"),
    "Dual solution (name, value):": ("y", "row"),
    "Dual ray (name, value):": ("farkas", "row"),
    "Reduced costs (name, value):": ("reduced_costs", "column"),
}
_STATUSES: dict[str, ClaimedStatus] = {
    "optimal": "optimal",
    "infeasible": "infeasible",
    "unbounded": "unbounded",
    "infeasible or unbounded": "infeasible-or-unbounded",
}
_ABSENT = r"No (primal|dual) .*available\."


def recognises(lines: Lines) -> bool:
    return any(line.text in _SECTIONS or re.fullmatch(_ABSENT, line.text) for line in lines)


def parse(lines: Lines, problem: Problem) -> Claim:
    parts: dict[str, Any] = {}
    status = None
    has_no_point = False
    while lines.peek():
        line = lines.take("")
        if line.text in _SECTIONS:
            part, kind = _SECTIONS[line.text]
            parts[part] = _section(lines, Listing(problem, kind))
        elif match := re.fullmatch(r"SoPlex status : .*\[(.+)\]", line.text):
            if (status := _STATUSES.get(match[1])) is None:
                raise no_answer(line, match[1])
        elif line == lines.last and any(title.startswith(line.text) for title in _SECTIONS):
            raise lines.truncated("the end of this line")
        has_no_point |= line.text.startswith("No primal")
    if "farkas" in parts:
        return Claim(status or "infeasible", y=parts["farkas"])
    if "ray" in parts:
        return Claim(status or "unbounded", parts.get("x"), ray=parts["ray"])
    if status not in (None, "optimal"):
        return Claim(status)
    if has_no_point or not parts:
        raise no_answer(lines.first, "no solution available")
    return Claim(status, **parts)


def _section(lines: Lines, listing: Listing) -> tuple[Value, ...]:
    while not (line := lines.take("the line 'All other ... are zero'")).text.startswith("All other "):
        if line == lines.last:
            raise lines.truncated("the line 'All other ... are zero'")
        listing.add(line, *line.fields(r"(.+) (\S+)", f"a {listing.kind} and its value"))
    return listing.vector()
