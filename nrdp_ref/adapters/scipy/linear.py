"""`scipy.optimize.linprog`."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import inf
from typing import Any

from nrdp_ref.adapters.array import Array
from nrdp_ref.adapters.exchange import ResultOrLimit, best_point, optimal_duals, result_or_limit
from nrdp_ref.adapters.scipy.arguments import checked_options, nested, scipy_bounds, squeezed
from nrdp_ref.adapters.scipy.results import OptimizeResult, mip_statistics, result_of
from nrdp_ref.errors import InputError, InputWarning
from nrdp_ref.modelling.algebra import activities, reduced_costs
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import ZERO, quote
from nrdp_ref.rationals.arrays import vector

_METHODS = ("highs", "highs-ds", "highs-ipm", "simplex", "revised simplex", "interior-point", "nrdp")
_OPTIONS = ("maxiter", "mip_max_nodes", "time_limit", "floats", "disp")
# These tune a floating-point method, and cannot change an exact answer.
_IGNORED_OPTIONS = frozenset(
    {"presolve", "tol", "autoscale", "rr", "rr_method", "bland", "pivot", "maxupdate", "mast"}
    | {"alpha0", "beta", "sparse", "lstsq", "sym_pos", "cholesky", "pc", "ip", "permc_spec"}
    | {"primal_feasibility_tolerance", "dual_feasibility_tolerance", "ipm_optimality_tolerance"}
    | {"simplex_dual_edge_weight_strategy", "mip_rel_gap"}
)
_GROUPS = ("ineqlin", "eqlin", "lower", "upper")


def linprog(
    c: Any,
    A_ub: Any = None,
    b_ub: Any = None,
    A_eq: Any = None,
    b_eq: Any = None,
    bounds: Any = (0, None),
    method: str = "highs",
    callback: object = None,
    options: Mapping[str, Any] | None = None,
    x0: Any = None,
    integrality: Any = None,
) -> OptimizeResult:
    """Minimise c·x with A_ub x ≤ b_ub, A_eq x = b_eq and the bounds, exactly.

    The result has SciPy's fields, as `Fraction`s and lists of them that do an array's arithmetic, and also
    `certificate` and the `problem` that it was checked on. Every `method` means NRDP. The options are
    `maxiter`, `mip_max_nodes`, `time_limit`, `disp`, and `floats="decimal"`, which reads 0.1 as 1/10.
    `integrality` is 1 for an integer variable and 0 for a continuous one.
    """
    if str(method).lower() not in _METHODS:
        raise InputError(f"method must be one of {', '.join(_METHODS)}, not {quote(method)}")
    if callback is not None:
        raise NotImplementedError("linprog takes no callback; use solve with progress= or trace=True")
    if x0 is not None:
        warnings.warn(InputWarning("x0 is not used; solve takes a basis to start from"), stacklevel=2)
    options = checked_options(options, _OPTIONS, _IGNORED_OPTIONS)
    problem = Problem.from_arrays(
        squeezed(c),
        A_ub,
        squeezed(b_ub),
        A_eq,
        squeezed(b_eq),
        _bounds(bounds),
        floats=options["floats"],
        integrality=_integrality(integrality),
    )
    found = result_or_limit(
        problem,
        pivot_limit=options.get("maxiter"),
        node_limit=options.get("mip_max_nodes"),
        time_limit=options.get("time_limit"),
    )
    result = _result(problem, found)
    if options.get("disp"):
        print(result.message)
    return result


def _integrality(given: Any) -> Any:
    """SciPy broadcasts a single flag, and accepts a vector of zeros of any length."""
    flags = None if given is None else vector(squeezed(given), "integrality")
    return None if not flags or not any(flags) else flags[0] if len(flags) == 1 else flags


def _bounds(bounds: Any) -> Any:
    """SciPy also takes an empty list for the default, and one pair written as a column."""
    flat = squeezed(bounds)
    if not isinstance(flat, list):
        return flat
    if all(nested(item) is None for item in flat):
        return _pair(flat) or None
    return [_pair(item) for item in nested(bounds) or ()]


def _pair(pair: Any) -> Any:
    """To SciPy's `linprog` a NaN is no bound."""
    bounds = nested(pair)
    if bounds is None or len(bounds) != 2 or any(nested(bound) is not None for bound in bounds):
        return pair
    # `==` would not do: a FLINT ball is not equal to itself, and not unequal either.
    return scipy_bounds(*(None if bound != bound else bound for bound in bounds))


def _result(problem: Problem, found: ResultOrLimit) -> OptimizeResult:
    x, y = best_point(found), optimal_duals(found)
    residuals = {} if x is None else _residuals(problem, x)
    marginals = {} if y is None else _marginals(problem, y)
    return result_of(
        problem,
        found,
        slack=residuals.get("ineqlin"),
        con=residuals.get("eqlin"),
        nit=found.statistics.pivots,
        crossover_nit=0,
        **{
            name: OptimizeResult(residual=residuals.get(name), marginals=marginals.get(name))
            for name in _GROUPS
        },
        **mip_statistics(found),
    )


def _residuals(problem: Problem, x: Sequence[Fraction]) -> dict[str, Array]:
    values = zip(problem.rows, activities(problem, x), strict=True)
    pairs = list(zip(problem.columns, x, strict=True))
    return {
        **_by_kind_of_row(problem, [(row.upper or ZERO) - activity for row, activity in values]),
        "lower": Array(inf if column.lower is None else value - column.lower for column, value in pairs),
        "upper": Array(inf if column.upper is None else column.upper - value for column, value in pairs),
    }


def _marginals(problem: Problem, y: Sequence[Fraction]) -> dict[str, Array]:
    costs = reduced_costs(problem, y)
    return {
        **_by_kind_of_row(problem, y),
        "lower": Array(max(cost, ZERO) for cost in costs),
        "upper": Array(min(cost, ZERO) for cost in costs),
    }


def _by_kind_of_row(problem: Problem, values: Sequence[Fraction]) -> dict[str, Array]:
    inequalities = sum(row.lower is None for row in problem.rows)
    return {"ineqlin": Array(values[:inequalities]), "eqlin": Array(values[inequalities:])}
