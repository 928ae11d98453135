"""What is known of an integer program when a limit stops its solve."""

from __future__ import annotations

from fractions import Fraction
from typing import Literal

from nrdp_ref.certificate import IntegerOptimal, Vector
from nrdp_ref.checker import check
from nrdp_ref.errors import CertificateError
from nrdp_ref.modelling.algebra import cost_terms
from nrdp_ref.problem import Problem
from nrdp_ref.result import Basis, LimitReached, Statistics


def limit_reached(
    problem: Problem,
    limit: Literal["time", "pivot", "node"],
    basis: Basis,
    statistics: Statistics,
    x: Vector | None,
    bound: Fraction | None = None,
    nodes: int = 0,
) -> LimitReached:
    """The point is checked here, as an answer is. The caller has checked the bound."""
    values = objective = None
    if x is not None:
        values = {column.name: value for column, value in zip(problem.columns, x, strict=True)}
        objective = checked_objective(problem, x)
    reached = LimitReached(limit, basis, statistics, values, objective, bound, nodes)
    reached._has_integers = True
    return reached


def checked_objective(problem: Problem, x: Vector) -> Fraction:
    """The objective at a point, which the checker must find feasible and integral."""
    objective = cost_terms(problem, x).total() + problem.constant
    # With no tree, a good point breaks only the shape.
    for violation in check(problem, IntegerOptimal(x, (), objective)):
        if violation.condition != "shape":
            raise CertificateError(f"the solver's best point failed its check:\n{violation}")
    return objective
