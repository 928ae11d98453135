"""The active part of a Pyomo model as a `Problem`. What cannot be stated is refused, never left out."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, NamedTuple

from pyomo import core
from pyomo.core.base.block import BlockData
from pyomo.core.base.range import NumericRange
from pyomo.core.expr.relational_expr import NotEqualExpression
from pyomo.network import Port

from nrdp_ref.adapters.exchange import distinct
from nrdp_ref.adapters.pyomo.expressions import Linear, LinearReader
from nrdp_ref.errors import InputError
from nrdp_ref.problem import Column, Problem, Row, unvalidated_problem
from nrdp_ref.rationals import ZERO, Floats, quote, to_bound, to_fraction
from nrdp_ref.rationals.arrays import Bounds

# The types must match exactly: a subclass, such as a disjunct or a derivative, has further meaning.
_READ = (core.Block, core.Constraint, core.Objective, core.Var, core.Expression)
# These restrict nothing by themselves.
_PASSIVE = (
    *(core.Set, core.RangeSet, core.SetOf, core.Param, core.Suffix, core.BooleanVar, Port),
    *(core.ExternalFunction, core.BuildAction, core.BuildCheck),
)


class Translation(NamedTuple):
    """The problem, and the components that its columns, rows and costs stand for."""

    problem: Problem
    variables: list[Any]
    constraints: list[Any]
    objective: Any


def translate(model: Any, floats: Floats) -> Translation:
    """As in Pyomo's other solvers, the columns are the unfixed variables that active components use."""
    _require_model(model)
    _refuse_other_components(model)
    reader, objective = LinearReader(floats), _objective(model)
    constant, costs = ZERO, dict[int, Fraction]()
    if objective is not None:
        with _located("objective", objective):
            constant, costs = _finite(reader.linear(objective.expr))
    constraints = list(model.component_data_objects(core.Constraint, active=True))
    rows = [_row(constraint, reader) for constraint in constraints]
    columns, integers = _columns(reader, costs)
    # A variable of another model may have the name of one of this model's components.
    names = iter(distinct([row.name for row in rows] + [column.name for column in columns]))
    rows = [row._replace(name=next(names)) for row in rows]
    columns = [column._replace(name=next(names)) for column in columns]
    maximize = objective is not None and not objective.is_minimizing()
    problem = unvalidated_problem(columns, rows, maximize, constant, model.name, integers)
    return Translation(problem, reader.variables, constraints, objective)


def _require_model(model: Any) -> None:
    if not isinstance(model, BlockData):
        raise InputError(f"expected a model or a block of pyomo.environ, not {quote(model)}")
    if not model.is_constructed():
        raise InputError(f"the model {quote(model.name)} is abstract; use its create_instance()")
    if not model.active:
        raise InputError(f"the block {quote(model.name)} is deactivated; call its activate()")


def _refuse_other_components(model: Any) -> None:
    for component in model.component_objects(active=True):
        kind = component.ctype
        if kind is core.Suffix and component.local_name == "sosno" and len(component):
            raise _unsupported("special ordered sets in the suffix", component)
        if kind not in _READ and not issubclass(kind, _PASSIVE):
            for member in component.values() if component.is_indexed() else [component]:
                if member.active:
                    raise _unsupported(f"the {kind.__name__}", member)


def _unsupported(what: str, component: Any) -> InputError:
    return InputError(
        f"the model has {what} {quote(component.name)}; NRDP solves linear and integer programs only,"
        " so transform or deactivate it"
    )


def _objective(model: Any) -> Any:
    objectives = list(model.component_data_objects(core.Objective, active=True))
    if len(objectives) > 1:
        first, second = (quote(objective.name) for objective in objectives[:2])
        raise InputError(f"the objectives {first} and {second} are both active; deactivate all but one")
    return objectives[0] if objectives else None


def _row(constraint: Any, reader: LinearReader) -> Row:
    with _located("constraint", constraint):
        # Pyomo would convert ≠ to ≤ without an error.
        if isinstance(getattr(constraint, "expr", None), NotEqualExpression):
            raise InputError("≠ is not a linear constraint; state it with a binary variable")
        try:
            lower, body, upper = constraint.to_bounded_expression()
        except ValueError as error:
            raise InputError(str(error)) from None
        constant, terms = _finite(reader.linear(body))
        bounds = (None if bound is None else bound - constant for bound in _bounds(lower, upper, reader))
    return Row(constraint.name, tuple(sorted(terms.items())), *bounds)


def _columns(reader: LinearReader, costs: dict[int, Fraction]) -> tuple[list[Column], list[int]]:
    """The columns, and the numbers of the integer ones."""
    columns, integers = [], []
    integrality_by_domain: dict[int, bool] = {}
    for j, variable in enumerate(reader.variables):
        with _located("variable", variable):
            if id(variable.domain) not in integrality_by_domain:
                integrality_by_domain[id(variable.domain)] = _is_integer_domain(variable.domain)
            # `lower` and `upper` include the domain's bounds, and unlike `bounds` are not yet evaluated.
            bounds = _bounds(variable.lower, variable.upper, reader)
        columns.append(Column(variable.name, costs.get(j, ZERO), *bounds))
        if integrality_by_domain[id(variable.domain)]:
            integers.append(j)
    return columns, integers


def _bounds(lower: Any, upper: Any, reader: LinearReader) -> Bounds:
    lower, upper = (None if bound is None else reader.constant(bound) for bound in (lower, upper))
    return to_bound(lower, "lower"), to_bound(upper, "upper")


def _finite(linear: Linear) -> tuple[Fraction, dict[int, Fraction]]:
    return to_fraction(linear.constant), linear.terms


@contextmanager
def _located(kind: str, component: Any) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{kind} {quote(component.name)}: {error}") from None


def _is_integer_domain(domain: Any) -> bool:
    """True for consecutive integers, and false for a real interval. Any other domain is refused."""
    # Pyomo's `get_interval` mistakes some unions with gaps for intervals, so read the ranges directly.
    ranges = list(domain.ranges())
    if ranges and all(isinstance(part, NumericRange) for part in ranges):
        if all(map(_is_integral, ranges)) and _is_connected(ranges, step=1):
            return True
        if not any(part.step for part in ranges) and _is_connected(ranges, step=0):
            return False
    raise InputError(
        f"the domain {quote(str(domain))} is neither an interval nor consecutive integers;"
        " state it with integer variables and constraints"
    )


def _is_integral(part: Any) -> bool:
    return bool(part.start % 1 == 0 and (abs(part.step) == 1 or part.start == part.end))


def _is_connected(ranges: Sequence[Any], step: int) -> bool:
    (_, reach), *others = sorted(sorted((part.start, part.end)) for part in ranges)
    for start, end in others:
        if start > reach + step:
            return False
        reach = max(reach, end)
    return True
