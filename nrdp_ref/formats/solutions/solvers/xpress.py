"""Xpress's `.slx`: between NAME and ENDATA, each line is a letter, a name and a value. It has no status."""

from __future__ import annotations

import re
from collections.abc import Callable

from nrdp_ref.claim import Claim, Precision
from nrdp_ref.formats.solutions.answer import Answer
from nrdp_ref.formats.solutions.lines import Lines, no_solution
from nrdp_ref.modelling.algebra import constraints_of
from nrdp_ref.problem import Problem

_ENTRY = r"([CSDR]) (.+) (\S+)"
_ESCAPED = "* Names escaped using: "
_PRECISION = Precision(digits=15)


def recognises(lines: Lines) -> bool:
    first, *rest = [line for line in lines if not line.text.startswith(_ESCAPED)] or lines
    if not rest:
        return first.text == "ENDATA"
    return first.words[0] == "NAME" and re.fullmatch(_ENTRY, rest[0].text) is not None


def parse(lines: Lines, problem: Problem) -> Claim:
    if lines.first == lines.last:
        return no_solution(lines, lines.first, "Xpress wrote no values")
    answer = Answer(problem, lines.source)
    listings = {"C": answer.x, "S": answer.slacks, "D": answer.y, "R": answer.reduced_costs}
    unescaped = unescaping(lines, problem)
    if lines.peek().startswith(_ESCAPED):
        lines.take("")
    lines.take("NAME")
    while (line := lines.take("ENDATA")).text != "ENDATA":
        letter, name, value = line.fields(_ENTRY, "C, S, D or R, a name and a value")
        listings[letter].add(line, unescaped(name), value)
    lines.require_end()
    answer.fit(is_xpress=True)
    x = answer.x.complete_vector(lines.last)
    return answer.claim(None, x, None, precision=_PRECISION, also_written_when="unbounded")


def unescaping(lines: Lines, problem: Problem) -> Callable[[str], str]:
    """A function from the file's names to the model's. `@20` escapes a blank, and `@_` the empty string.

    Xpress escapes more characters in LP files than in solutions, so the model's names may be escaped too.
    """
    mark = lines.first.text.removeprefix(_ESCAPED) if lines.first.text.startswith(_ESCAPED) else None

    def plain(name: str) -> str:
        escape = re.escape(mark or "@") + "(?:_|([0-9A-F]{2}))"
        return re.sub(escape, lambda match: chr(int(match[1], 16)) if match[1] else "", name)

    known = [constraint.name for constraint in constraints_of(problem)]
    names = {plain(name): name for name in known} | {name: name for name in known}
    return lambda name: names.get(plain(name) if mark else name, name)
