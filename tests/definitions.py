"""The conditions on a certificate, written plainly and apart from the checker, for tests to compare with."""

from nrdp_ref import Infeasible, Optimal, Unbounded


def values_at(problem, x):
    """The value of each row, and then of each column."""
    return [sum(a * x[j] for j, a in row.entries) for row in problem.rows] + list(x)


def multipliers_of(problem, y, costs):
    reduced = list(costs)
    for row, dual in zip(problem.rows, y, strict=True):
        for j, a in row.entries:
            reduced[j] -= a * dual
    return [*y, *reduced]


def broken_conditions(problem, certificate):
    """Each broken condition, with the kind and the name of its place."""
    lines = [("row", row) for row in problem.rows] + [("column", column) for column in problem.columns]
    costs = [column.cost for column in problem.columns]
    sense = -1 if problem.maximize else 1
    broken = set()

    def require(condition, holds, kind="certificate", line=None):
        if not holds:
            broken.add((condition, kind, line.name if line else ""))

    def cost(x):
        return sum(c * value for c, value in zip(costs, x, strict=True))

    if not isinstance(certificate, Infeasible):
        values = values_at(problem, certificate.x)
        for (kind, line), value in zip(lines, values, strict=True):
            require("primal feasibility", line.lower is None or line.lower <= value, kind, line)
            require("primal feasibility", line.upper is None or value <= line.upper, kind, line)
    if isinstance(certificate, Optimal):
        multipliers = multipliers_of(problem, certificate.y, costs)
        for (kind, line), value, multiplier in zip(lines, values, multipliers, strict=True):
            side = line.lower if sense * multiplier > 0 else line.upper
            require("dual feasibility", multiplier == 0 or side is not None, kind, line)
            require("complementary slackness", multiplier == 0 or side in (None, value), kind, line)
        require("objective value", certificate.objective in (None, cost(certificate.x) + problem.constant))
    elif isinstance(certificate, Unbounded):
        for (kind, line), rate in zip(lines, values_at(problem, certificate.ray), strict=True):
            require("open ray", rate == 0 or (line.upper if rate > 0 else line.lower) is None, kind, line)
        require("improving ray", sense * cost(certificate.ray) < 0)
    elif all(None in (line.lower, line.upper) or line.lower <= line.upper for _, line in lines):
        total = 0
        multipliers = multipliers_of(problem, certificate.y, [0] * len(costs))
        for (kind, line), multiplier in zip(lines, multipliers, strict=True):
            side = line.lower if multiplier > 0 else line.upper
            require("dual feasibility", multiplier == 0 or side is not None, kind, line)
            total += multiplier * (side or 0)
        require("contradiction", total > 0)
    return broken
