"""The two ways to call a function under test: with the arguments of SciPy's `linprog`, or of its `milp`."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from math import inf
from typing import Any, NamedTuple

from nrdp_ref.modelling.edits import changed
from nrdp_ref.modelling.names import fresh_name, padded
from nrdp_ref.problem import Column, Problem, Row
from nrdp_ref.rationals import ONE, ZERO
from nrdp_ref.testing.restating import in_doubles, is_equation, scaled, with_sense


class Interface(NamedTuple):
    name: str
    form: Callable[[Problem], Problem]
    """Restates a problem so that the arguments hold it exactly."""
    keywords: Callable[[Problem], dict[str, Any]]
    """The arguments after the costs, for a problem in that form."""

    def arguments(self, problem: Problem) -> tuple[Any, dict[str, Any]]:
        keywords = {name: _in_scipy_types(value) for name, value in self.keywords(problem).items()}
        return _costs(problem), keywords

    def source(self, function: str, problem: Problem) -> list[str]:
        """The call as Python code, with the imports that its arguments need."""
        keywords = (f"{name}={_source(value)}" for name, value in self.keywords(problem).items())
        arguments = [f"    {argument}," for argument in (_source(_costs(problem)), *keywords)]
        imports = [
            f"from {module} import {', '.join(used)}"
            for module, names in (("numpy", ("array", "inf", "zeros")), ("scipy.optimize", _SCIPY_TYPES))
            if (used := [name for name in names if any(name in line for line in arguments)])
        ]
        return [*imports, "", f"result = {function}(", *arguments, ")"]


class Bounds(NamedTuple):
    """Stands in for SciPy's class of this name. So does `LinearConstraint`."""

    lb: Any
    ub: Any


class LinearConstraint(NamedTuple):
    A: Any
    lb: Any
    ub: Any


_SCIPY_TYPES = (Bounds.__name__, LinearConstraint.__name__)


def milp_form(problem: Problem) -> Problem:
    """What milp is given: a minimisation in doubles with no constant."""
    problem = in_doubles(with_sense(problem, maximize=False))
    return changed(problem, constant=ZERO) if problem.constant else problem


def linprog_form(problem: Problem) -> Problem:
    """What linprog is given: `milp_form`, with only ≤ rows followed by equations."""
    problem = milp_form(problem)
    rows = (*_inequalities(problem), *filter(is_equation, problem.rows))
    return problem if rows == problem.rows else changed(problem, rows=rows)


def _inequalities(problem: Problem) -> Iterator[Row]:
    taken = {row.name for row in problem.rows}
    for row in problem.rows:
        if row.upper is not None and not is_equation(row):
            yield row._replace(lower=None)
        if row.lower is not None and not is_equation(row):
            name = row.name if row.upper is None else fresh_name(padded(f"{row.name}_lower"), taken)
            yield scaled(row, -ONE)._replace(name=name, lower=None)


def _linprog_keywords(problem: Problem) -> dict[str, Any]:
    keywords: dict[str, Any] = {}
    for suffix in ("ub", "eq"):
        rows = [row for row in problem.rows if is_equation(row) == (suffix == "eq")]
        keywords[f"A_{suffix}"] = _matrix(rows, problem) if rows else None
        keywords[f"b_{suffix}"] = _sides(rows).ub if rows else None
    keywords["bounds"] = [
        tuple(None if bound is None else float(bound) for bound in (column.lower, column.upper))
        for column in problem.columns
    ]
    return keywords | {"integrality": _integrality(problem)} if problem.integers else keywords


def _milp_keywords(problem: Problem) -> dict[str, Any]:
    return {
        "integrality": _integrality(problem),
        "bounds": _sides(problem.columns),
        "constraints": LinearConstraint(_matrix(problem.rows, problem), *_sides(problem.rows)),
    }


LINPROG = Interface("linprog", linprog_form, _linprog_keywords)
MILP = Interface("milp", milp_form, _milp_keywords)


def declared_interface(function: Callable[..., Any]) -> Interface | None:
    """`None` if the parameters do not tell. A wrapper's are tried before the wrapped function's."""
    for follow_wrapped in (False, True):
        # Compiled functions may have no signature.
        with suppress(TypeError, ValueError):
            parameters = inspect.signature(function, follow_wrapped=follow_wrapped).parameters
            if not parameters.keys().isdisjoint(("A_ub", "b_ub", "A_eq", "b_eq")):
                return LINPROG
            if "constraints" in parameters:
                return MILP
    return None


def asks_for_milp(error: BaseException) -> bool:
    """Whether this is how a function like milp fails when it is called like linprog."""
    if isinstance(error, KeyError):
        return error.args == ("constraints",)
    return isinstance(error, TypeError) and "unexpected keyword argument 'A_ub'" in str(error)


def _costs(problem: Problem) -> Any:
    return _vector(column.cost for column in problem.columns)


def _sides(constraints: Sequence[Row] | Sequence[Column]) -> Bounds:
    return Bounds(
        _vector(-inf if each.lower is None else each.lower for each in constraints),
        _vector(inf if each.upper is None else each.upper for each in constraints),
    )


def _vector(values: Iterable[Fraction | float]) -> Any:
    import numpy

    return numpy.array([float(value) for value in values])


def _matrix(rows: Sequence[Row], problem: Problem) -> Any:
    import numpy

    matrix = numpy.zeros((len(rows), len(problem.columns)))
    for i, row in enumerate(rows):
        for j, value in row.entries:
            matrix[i, j] = value
    return matrix


def _integrality(problem: Problem) -> Any:
    import numpy

    return numpy.isin(range(len(problem.columns)), problem.integers).astype(int)


def _in_scipy_types(value: object) -> object:
    """Without SciPy the stand-ins stay. They have the same fields, and milp also takes tuples."""
    if not isinstance(value, Bounds | LinearConstraint):
        return value
    try:
        from scipy import optimize
    except ImportError:
        return value
    return getattr(optimize, type(value).__name__)(*value)


def _source(value: Any) -> str:
    if isinstance(value, Bounds | LinearConstraint):
        return f"{type(value).__name__}({', '.join(map(_source, value))})"
    if not hasattr(value, "shape"):
        return repr(value)
    return f"array({value.tolist()})" if value.size else f"zeros({value.shape})"
