"""SCIP: perhaps a status, the objective, and then the columns that are not zero."""

from __future__ import annotations

from math import inf

from nrdp_ref.claim import EXACT, Claim, ClaimedStatus, Precision
from nrdp_ref.formats.solutions.answer import Answer
from nrdp_ref.formats.solutions.lines import Lines, no_answer, no_solution
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import ZERO, quote

_STATUSES: dict[str, ClaimedStatus] = {
    "optimal solution found": "optimal",
    "infeasible": "infeasible",
    "unbounded": "unbounded",
    "infeasible or unbounded": "infeasible-or-unbounded",
}
_NO_SOLUTION = "no solution available"
_PRECISION = Precision(digits=15)


def recognises(lines: Lines) -> bool:
    return lines.first.text.startswith(("solution status:", "objective value:", _NO_SOLUTION))


def parse(lines: Lines, problem: Problem) -> Claim:
    stated = status = None
    if lines.peek().startswith("solution status:"):
        [stated] = lines.take_fields("solution status: (.+)", "the status")
        status = _STATUSES.get(stated, "feasible")
    if lines.peek() == _NO_SOLUTION:
        if stated is None:
            return no_solution(lines, lines.first, f"SCIP says only {quote(_NO_SOLUTION)}")
        if status == "feasible":
            raise no_answer(lines.first, stated)
        return Claim(status)
    heading = lines.take("the objective")
    objective = heading.field_value(r"objective value: (\S+)", "the objective")
    answer = Answer(problem, lines.source)
    # Each line ends in its cost. Lists in this style from other programs have none, but end in a line break.
    has_costs = "(" in lines.peek().rpartition(" ")[2] or (
        lines.ends_mid_line and lines.peek() == lines.last.text
    )
    texts = []
    for line in lines:
        pattern = r"(.+) (\S+) \(obj:(\S+)\)" if has_costs else r"(.+) (\S+)()"
        name, value, cost = line.fields(pattern, "a column, its value and its cost")
        answer.x.add(line, name, value)
        texts.append(value)
        if cost:
            answer.costs.add(line, name, cost)
    # SCIP's model files omit unused columns, yet its solutions may give them any value. So accept an unknown
    # column with no cost. If it really belongs to another model, some rows will be violated.
    unused = [name for name, (_, cost) in answer.costs.unknown_names.items() if not cost]
    doubt = answer.x.unknown_name_error(lines.first, unused[0]).cause if unused else None
    answer.x.unknown_names |= {name: (answer.x.unknown_names[name][0], ZERO) for name in unused}
    answer.fit()
    if lines.ends_mid_line and heading == lines.last:
        raise lines.truncated("the end of this line")
    if status not in (None, "optimal", "feasible"):
        return Claim(status)
    if status is None and objective in (inf, -inf):
        return Claim("unbounded")
    # Only SCIP's exact mode prints fractions, and only a MIP start lists zeros while omitting other columns.
    precision = EXACT if any("/" in word for word in (heading.words[-1], *texts)) else _PRECISION
    if (
        status is None
        and answer.lists_just_the_integers
        and answer.x.missing
        and 0 in answer.x.values.values()
    ):
        return answer.start(objective, precision)
    x = answer.x.open_ended_vector(lines.source, _order(problem, list(answer.x.values)))
    return answer.claim(
        status,
        x,
        objective,
        precision=precision,
        doubt=doubt,
        also_written_when=None if status else "unbounded",
    )


def _order(problem: Problem, listed: list[int]) -> list[int] | None:
    """SCIP's column order: binary, general integer, continuous. Within each kind it may be permuted."""
    if not problem.integers:
        return None
    ranks = [2] * len(problem.columns)
    for j in problem.integers:
        ranks[j] = 0 if problem.columns[j].lower == 0 and problem.columns[j].upper == 1 else 1
    is_swapped = listed != sorted(listed, key=lambda j: (ranks[j], j))
    first = set(listed if is_swapped else ())
    return sorted(range(len(ranks)), key=lambda j: (ranks[j], j not in first))
