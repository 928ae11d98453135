"""Test vectors: problems with their certificates and pivots, as JSON for implementations in any language."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor
from fractions import Fraction
from typing import Any

from nrdp_ref.batch import solve_batch
from nrdp_ref.formats.stored import certificates
from nrdp_ref.problem import Column, Problem, Row, require_continuous
from nrdp_ref.rationals import format_fraction
from nrdp_ref.result import Result

FORMAT = "nrdp-test-vectors"
VERSION = 1


def to_json(problems: Sequence[Problem], executor: Executor | None = None) -> dict[str, Any]:
    """Solve each problem by NRDP from the slack basis under Dantzig's rule, whose pivots are a contract."""
    for problem in problems:
        require_continuous(problem, "a test vector")
    options = {"method": "nrdp", "start": "slack", "rule": "dantzig"}
    vectors = []
    for number, result in enumerate(solve_batch(problems, executor=executor, trace=True, **options), 1):
        if isinstance(result, Exception):
            raise result
        vectors.append(_vector(result.problem.name or f"example-{number}", result))
    return {"format": FORMAT, "version": VERSION, **options, "vectors": vectors}


def _vector(name: str, result: Result) -> dict[str, Any]:
    return {
        "name": name,
        "problem": _problem(result.problem),
        "certificate": certificates.to_json(result.certificate, result.problem),
        "route": result.route,
        "trace": [pivot._asdict() for pivot in result.trace or ()],
    }


def _problem(problem: Problem) -> dict[str, Any]:
    def coefficients(row: Row) -> dict[str, str]:
        return {problem.columns[j].name: format_fraction(value) for j, value in row.entries}

    return {
        "maximize": problem.maximize,
        "constant": format_fraction(problem.constant),
        "columns": [_constraint(column, cost=format_fraction(column.cost)) for column in problem.columns],
        "rows": [_constraint(row, coefficients=coefficients(row)) for row in problem.rows],
    }


def _constraint(constraint: Row | Column, **terms: object) -> dict[str, object]:
    return {
        "name": constraint.name,
        **terms,
        "lower": _bound(constraint.lower),
        "upper": _bound(constraint.upper),
    }


def _bound(bound: Fraction | None) -> str | None:
    return None if bound is None else format_fraction(bound)
