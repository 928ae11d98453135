"""python-mip's `.sol` and `.mst`: a feasible point, with the number, name, value and cost of each nonzero."""

from __future__ import annotations

from nrdp_ref.claim import DOUBLE, Claim
from nrdp_ref.formats.solutions.answer import Answer
from nrdp_ref.formats.solutions.lines import Lines
from nrdp_ref.problem import Problem

_HEADING = "Feasible solution - objective"


def recognises(lines: Lines) -> bool:
    return lines.first.text.startswith(_HEADING) and not lines.first.text.startswith(f"{_HEADING} value")


def parse(lines: Lines, problem: Problem) -> Claim:
    heading = lines.take("the objective")
    objective = heading.field_value(rf"{_HEADING} (\S+)", "the objective")
    answer = Answer(problem, lines.source)
    for line in lines:
        name, value, cost = line.fields(
            r"[0-9]+ (.+) (\S+) (\S+)", "a number, a column, its value and its cost"
        )
        answer.x.add(line, name, value)
        answer.costs.add(line, name, cost)
    answer.fit()
    # python-mip's LP files state a maximisation as a minimisation with negated costs.
    negated = {j: -cost for j, cost in answer.costs.values.items()}
    if not objective and all(problem.columns[j].cost * cost >= 0 for j, cost in negated.items()):
        answer.costs.values = negated
    if not objective:
        answer.unchecked.append("the objective 0.0, which python-mip writes whatever the value is")
    x = answer.x.open_ended_vector(lines.source)
    return answer.claim("feasible", x, objective or None, precision=DOUBLE, also_written_when="unbounded")
