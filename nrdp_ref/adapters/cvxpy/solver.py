"""The solver that cvxpy calls. It sees the compiled problem: minimise c·x with Ax + s = b, s = 0 or s ≥ 0."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from itertools import islice
from math import inf
from numbers import Number
from time import perf_counter
from types import BuiltinMethodType, MappingProxyType, MethodType
from typing import Any, NamedTuple

import numpy as np
from cvxpy import settings
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver

from nrdp_ref.adapters.options import known_options
from nrdp_ref.certificate import Infeasible, IntegerOptimal, Optimal
from nrdp_ref.errors import InputError
from nrdp_ref.problem import Column, Problem, Row, unvalidated_problem
from nrdp_ref.rationals import ONE, ZERO, Floats
from nrdp_ref.rationals.arrays import bound_pair, converted, matrix_entries, vector
from nrdp_ref.rationals.conversion import nearest_float
from nrdp_ref.result import Result
from nrdp_ref.solver import solve

CONSTRAINTS = "constraints_in_row_order"
_CVXPY_OPTIONS = ("use_quad_obj",)


class _Answer(NamedTuple):
    result: Result
    seconds: float


class NRDP(ConicSolver):  # type: ignore[misc, unused-ignore]
    """Solves a linear or integer program, and gives cvxpy the nearest floats. `exact_result` is exact.

    The options are the keywords of `nrdp_ref.solve`, and `floats="decimal"` to read 0.1 as 1/10. Those given
    to `problem.solve` override them, but cvxpy keeps the keyword `method` for itself.
    """

    # For a solver that takes bounds, cvxpy infers more in floating point, which can cut off an optimum.
    BOUNDED_VARIABLES = False
    MIP_CAPABLE = True
    MI_SUPPORTED_CONSTRAINTS = ConicSolver.SUPPORTED_CONSTRAINTS
    # For a subclass whose constructor does not call ours.
    _options: Mapping[str, Any] = MappingProxyType({})

    def __init__(self, **options: Any) -> None:
        super().__init__()
        self._options = known_options(options)

    def __eq__(self, other: object) -> bool:
        """If this equals the last solver, cvxpy keeps the compiled problem, and calls that solver instead."""
        return isinstance(other, NRDP) and self._behaviour() == other._behaviour()

    def __hash__(self) -> int:
        return hash(self._behaviour())

    def _behaviour(self) -> Hashable:
        if type(self) is not NRDP:
            # A subclass may have state of its own.
            return id(self)
        return frozenset((name, _identity(value)) for name, value in self._options.items())

    def name(self) -> str:
        return "NRDP"

    def import_solver(self) -> None:
        pass

    def cite(self, data: object) -> str:
        return "@misc{nrdp-ref, title = {nrdp-ref: exact linear programming with certificates}}"

    def apply(self, problem: Any) -> Any:
        reduce: Any = super().apply
        data, inverse_data = reduce(problem)
        data[settings.OFFSET] = np.asarray(inverse_data[settings.OFFSET]).item()
        data[settings.BOOL_IDX] = [int(place[0]) for place in problem.x.boolean_idx]
        data[settings.INT_IDX] = [int(place[0]) for place in problem.x.integer_idx]
        data[CONSTRAINTS] = inverse_data[CONSTRAINTS] = [
            *inverse_data[self.EQ_CONSTR],
            *inverse_data[self.NEQ_CONSTR],
        ]
        return data, inverse_data

    def solve_via_data(
        self, data: Any, warm_start: bool, verbose: bool, solver_opts: Any, solver_cache: Any = None
    ) -> _Answer:
        given = {**self._options, **(solver_opts or {})}
        options = known_options({name: value for name, value in given.items() if name not in _CVXPY_OPTIONS})
        started = perf_counter()
        result = solve(compiled_problem(data, options.pop("floats", "exact")), **options)
        if verbose:
            print(f"NRDP: {result.status} after {result.pivots} pivots, certificate checked")
        return _Answer(result, perf_counter() - started)

    def invert(self, solution: _Answer, inverse_data: Any) -> Any:
        result, certificate = solution.result, solution.result.certificate
        constraints = inverse_data[CONSTRAINTS]
        statistics = {
            settings.SOLVE_TIME: solution.seconds,
            settings.NUM_ITERS: result.pivots,
            settings.EXTRA_STATS: result,
        }
        if isinstance(certificate, Optimal | IntegerOptimal):
            value = nearest_float(result.objective or Fraction(0))
            point = {inverse_data[self.VAR_ID]: _floats(certificate.x)}
            duals = _duals(certificate.y, constraints) if isinstance(certificate, Optimal) else None
            return Solution(settings.OPTIMAL, value, point, duals, statistics)
        failure = failure_solution(result.status, statistics)
        if not isinstance(certificate, Infeasible):
            return failure
        # Any positive multiple proves the same, and this one cannot overflow.
        largest = max(map(abs, certificate.y))
        failure.dual_vars = _duals((value / largest for value in certificate.y), constraints)
        return failure


def _identity(value: object) -> object:
    """A key for comparing options. Mutable values go by identity, since equal ones may later differ."""
    if isinstance(value, tuple):
        return type(value), *map(_identity, value)
    if isinstance(value, str | Number | frozenset | MethodType | BuiltinMethodType):
        return type(value), value
    return id(value)


def compiled_problem(data: Mapping[str, Any], floats: Floats) -> Problem:
    """The problem in the data from `NRDP.apply`. Only booleans have bounds, and equalities come first."""
    costs = vector(data[settings.C], "c", floats)
    columns = [Column(f"x{j}", cost, None, None) for j, cost in enumerate(costs, 1)]
    for j in data[settings.BOOL_IDX]:
        columns[j] = columns[j]._replace(lower=ZERO, upper=ONE)
    matrix = matrix_entries(data[settings.A], "A_compiled", len(costs), floats)
    rows = []
    for i, (entries, rhs) in enumerate(zip(matrix, data[settings.B], strict=True)):
        pair = rhs if i < data[ConicSolver.DIMS].zero else None, rhs
        if pair[0] == inf or rhs == -inf:
            raise InputError("a constraint has an infinite constant that no value can meet; make it finite")
        rows.append(Row(f"r{i + 1}", entries, *bound_pair(pair, floats, "the constant of a constraint")))
    constant = converted(data[settings.OFFSET], floats, "the objective constant")
    integers = sorted({*data[settings.BOOL_IDX], *data[settings.INT_IDX]})
    return unvalidated_problem(columns, rows, False, constant, "", integers)


def _duals(y: Iterable[Fraction], constraints: Iterable[Any]) -> dict[int, Any]:
    """By constraint id. Our multiplier on an upper bound is at most 0, and cvxpy's is at least 0."""
    opposite = (-value for value in y)
    duals: dict[int, Any] = {}
    for constraint in constraints:
        values = _floats(islice(opposite, constraint.size))
        # A constraint that is listed twice has one dual, which is the sum over both copies.
        duals[constraint.id] = duals.get(constraint.id, 0) + (values[0] if constraint.size == 1 else values)
    return duals


def _floats(values: Iterable[Fraction]) -> Any:
    return np.array([nearest_float(value) for value in values], dtype=float)
