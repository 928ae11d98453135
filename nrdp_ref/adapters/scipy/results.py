"""The parts of SciPy's result that `linprog` and `milp` share."""

from __future__ import annotations

from fractions import Fraction
from math import inf
from typing import Any

from nrdp_ref.adapters.array import Array
from nrdp_ref.adapters.exchange import ResultOrLimit, best_point, proved_bound, status_name
from nrdp_ref.modelling.algebra import constraints_of
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import ZERO, abbreviate
from nrdp_ref.result import Result

_STATUSES = {
    "optimal": (0, "Optimization terminated successfully. The certificate was checked."),
    "pivot": (1, "Iteration limit reached."),
    "node": (1, "Node limit reached."),
    "time": (1, "Time limit reached."),
    "infeasible": (2, "The problem is infeasible. The certificate was checked."),
    "unbounded": (3, "The problem is unbounded. The certificate was checked."),
}
_ROUNDING_HINT = ' Floats were read as exact binary values; options={"floats": "decimal"} reads 0.1 as 1/10.'


class OptimizeResult(dict[str, Any]):
    """A dict whose keys are attributes too, as SciPy's is."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value

    def __dir__(self) -> list[str]:
        return list(self)

    def __repr__(self) -> str:
        width = max(map(len, self), default=0)
        indent = "\n" + " " * (width + 2)
        return "\n".join(f"{key:>{width}}: " + _shown(self[key]).replace("\n", indent) for key in self)


def result_of(problem: Problem, found: ResultOrLimit, **more_fields: object) -> OptimizeResult:
    status, message = _STATUSES[status_name(found)]
    if status_name(found) == "infeasible" and _has_rounded_numbers(problem):
        message += _ROUNDING_HINT
    x = best_point(found)
    return OptimizeResult(
        message=message,
        success=status == 0,
        status=status,
        fun=found.objective,
        x=None if x is None else Array(x),
        **more_fields,
        certificate=found.certificate if isinstance(found, Result) else None,
        problem=problem,
    )


def mip_statistics(found: ResultOrLimit) -> dict[str, Fraction | float | None]:
    best, bound = found.objective, proved_bound(found)
    gap: Fraction | float | None = None
    if best is not None and bound is not None:
        gap = ZERO if best == bound else (best - bound) / abs(best) if best else inf
    return {"mip_node_count": found.nodes, "mip_dual_bound": bound, "mip_gap": gap}


def _has_rounded_numbers(problem: Problem) -> bool:
    """Whether a bound or coefficient looks like a float: its denominator is a large power of two."""
    constraints = constraints_of(problem)
    numbers = [bound for constraint in constraints for bound in (constraint.lower, constraint.upper) if bound]
    numbers += [entry for row in problem.rows for _, entry in row.entries]
    return any(number.denominator.bit_count() == 1 and number.denominator > 2**40 for number in numbers)


def _shown(value: object) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_shown, value))}]"
    return abbreviate(value) if isinstance(value, Fraction) else str(value)
