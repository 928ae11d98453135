"""A guess at the final basis, from HiGHS. It is never trusted, so any failure here costs time only."""

from __future__ import annotations

from itertools import accumulate
from math import inf
from typing import Any, NamedTuple

from nrdp_ref.result import Basis
from nrdp_ref.simplex import highs
from nrdp_ref.simplex.clock import Clock
from nrdp_ref.simplex.form import Form, Variable

_OPTIONS: dict[str, object] = {
    "output_flag": False,
    "threads": 1,
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "small_matrix_value": 1e-12,
    "large_matrix_value": inf,
    "ipm_iteration_limit": 300,
}
_ITERATIONS_A_VARIABLE = 100
_MANY_ROWS, _MANY_NONZEROS = 800, 20_000
_AT_UPPER, _BASIC = 2, 1


class Guess(NamedTuple):
    basis: Basis
    suspect: Variable | None = None
    """The variable whose row should prove infeasibility, or whose column should be a ray."""


def guess_basis(form: Form, clock: Clock) -> Guess | None:
    clock.report("guessing a basis")
    try:
        return _ask_highs(form, clock)
    except Exception:
        return None


def _ask_highs(form: Form, clock: Clock) -> Guess | None:
    core = highs.load()
    solver = core._Highs()
    for option, value in _OPTIONS.items():
        solver.setOptionValue(option, value)
    solver.setOptionValue("simplex_iteration_limit", _ITERATIONS_A_VARIABLE * len(form.columns))
    _pass_model(core, solver, form)
    if len(form.rows) >= _MANY_ROWS and sum(map(len, form.rows)) >= _MANY_NONZEROS:
        # An interior point method is faster here. The simplex run then only polishes its basis.
        solver.setOptionValue("solver", "ipm")
        highs.run(core, solver, clock)
        solver.setOptionValue("solver", "simplex")
    highs.run(core, solver, clock)
    if solver.getModelStatus() != core.HighsModelStatus.kOptimal and clock.remaining() > 0:
        # Presolve can settle such a problem without leaving a basis.
        solver.setOptionValue("presolve", "off")
        highs.run(core, solver, clock)
    found = solver.getBasis()
    statuses = [status.value for status in (*found.col_status, *found.row_status)]
    if not found.valid or len(statuses) != len(form.columns):
        return None
    basic = tuple(variable for variable, status in enumerate(statuses) if status == _BASIC)
    at_upper = frozenset(variable for variable, status in enumerate(statuses) if status == _AT_UPPER)
    return Guess(Basis(basic, at_upper), _suspect(core, solver, form, set(basic)))


def _pass_model(core: Any, solver: Any, form: Form) -> None:
    width, scales = form.width, form.scales
    units = [scale * form.side_scale for scale in scales]
    lower = [-inf if side is None else side / unit for side, unit in zip(form.lower, units, strict=True)]
    upper = [inf if side is None else side / unit for side, unit in zip(form.upper, units, strict=True)]
    # Costs go in one at a time: assigning them as a vector would import NumPy.
    for _ in range(width):
        solver.addVar(0, 0)
    for j, cost in form.costs.items():
        solver.changeColCost(j, cost / abs(form.cost_scale))
    model = solver.getLp()
    model.num_row_ = len(form.rows)
    model.col_lower_, model.row_lower_ = lower[:width], lower[width:]
    model.col_upper_, model.row_upper_ = upper[:width], upper[width:]
    columns, row_scales = form.columns[:width], scales[width:]
    matrix = model.a_matrix_
    matrix.start_ = [0, *accumulate(map(len, columns))]
    matrix.index_ = [i for column in columns for i in column]
    matrix.value_ = [entry / row_scales[i] for column in columns for i, entry in column.items()]
    solver.passModel(model)


def _suspect(core: Any, solver: Any, form: Form, basic: set[Variable]) -> Variable | None:
    """A dual ray is zero on every basic variable but one, and a primal ray on every nonbasic one but one."""
    status, logicals = solver.getModelStatus(), form.logicals
    if status == core.HighsModelStatus.kInfeasible and solver.getDualRayExist()[1]:
        ray = solver.getDualRay()[2].tolist()
        sizes = {
            v: abs(sum(ray[i] * (entry / form.scales[logicals[i]]) for i, entry in form.columns[v].items()))
            * form.scales[v]
            for v in basic
        }
    elif status == core.HighsModelStatus.kUnbounded and solver.getPrimalRayExist()[1]:
        ray = solver.getPrimalRay()[2].tolist()
        ray += [
            sum(ray[j] * (entry / form.scales[logical]) for j, entry in row.items() if j != logical)
            for logical, row in zip(logicals, form.rows, strict=True)
        ]
        sizes = {variable: abs(rate) for variable, rate in enumerate(ray) if variable not in basic}
    else:
        return None
    return max(sizes, key=sizes.__getitem__, default=None)
