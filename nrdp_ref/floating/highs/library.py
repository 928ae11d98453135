"""The calls to highspy: its options, a model passed in, and a basis read out."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import accumulate, chain
from math import inf
from threading import Event
from typing import Any

from nrdp_ref.floating import highs as binding
from nrdp_ref.floating import tuning
from nrdp_ref.floating.models import Model
from nrdp_ref.result import Basis

Options = Mapping[str, object]

_OPTIONS: Options = {
    "output_flag": False,
    "threads": 1,
    "solver": "simplex",
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "small_matrix_value": 1e-12,
    "large_matrix_value": inf,
    "ipm_iteration_limit": 300,
}
_HUGE = 1e20


def settings_for(model: Model, options: Options) -> Options:
    iterations = tuning.HIGHS_ITERATIONS_PER_VARIABLE * len(model.lower) + 1000
    settings = {**_OPTIONS, "simplex_iteration_limit": iterations, **presolve_for(model), **options}
    if max(model.lower, default=0) >= _HUGE or min(model.upper, default=0) <= -_HUGE:
        # HiGHS would take such a bound for the wrong infinity, and refuse the model.
        settings["infinite_bound"] = inf
    return settings


def presolve_for(model: Model) -> Options:
    """Where rows are few and very long, presolve can take a hundred times as long as the solve."""
    num_rows = len(model.lower) - len(model.columns)
    return (
        {"presolve": "off"}
        if len(model.columns) > tuning.NO_PRESOLVE_COLUMNS_PER_ROW * max(num_rows, 10)
        else {}
    )


class LibraryFailure(Exception):
    def __init__(self, error: Exception) -> None:
        self.error = error


def call(function: Any, *arguments: object) -> Any:
    """For code that does nothing but talk to highspy, where any failure is a fault of the installation."""
    try:
        return function(*arguments)
    except MemoryError:
        raise
    except Exception as error:
        raise LibraryFailure(error) from error


def load() -> Any:
    return binding.load_highspy()


def new_instance(highspy: Any, settings: Options, model: Model, start: Basis | None) -> Any:
    """`None` if HiGHS refuses the numbers."""
    highs = highspy.Highs()
    for option, value in settings.items():
        highs.setOptionValue(option, value)
    columns, costs, lower, upper, _ = model
    n = len(columns)
    # Costs go in one at a time: assigning them as a vector would import NumPy.
    for _ in columns:
        highs.addVar(0, 0)
    for j, cost in costs.items():
        highs.changeColCost(j, cost)
    lp = highs.getLp()
    lp.num_row_ = len(lower) - n
    lp.col_lower_, lp.row_lower_ = lower[:n], lower[n:]
    lp.col_upper_, lp.row_upper_ = upper[:n], upper[n:]
    lp.a_matrix_.start_ = [0, *accumulate(map(len, columns))]
    lp.a_matrix_.index_ = list(chain.from_iterable(columns))
    lp.a_matrix_.value_ = list(chain.from_iterable(map(dict.values, columns)))
    if highs.passModel(lp) == highspy.HighsStatus.kError:
        return None
    if start is not None:
        status = highspy.HighsBasisStatus
        statuses = [status.kLower] * len(lower)
        for variables, kind in ((start.at_upper, status.kUpper), (start.basic, status.kBasic)):
            for variable in variables:
                statuses[variable] = kind
        basis = highspy.HighsBasis()
        basis.col_status, basis.row_status = statuses[:n], statuses[n:]
        basis.alien = len(start.basic) != len(lower) - n
        highs.setBasis(basis)
    return highs


def is_large(highs: Any) -> bool:
    """A smaller model's run soon ends by itself, so it need not be interruptible."""
    return bool(
        highs.getNumNz() >= tuning.INTERRUPTIBLE_NONZEROS or highs.getNumRow() >= tuning.INTERRUPTIBLE_ROWS
    )


def listen(highspy: Any, highs: Any, stop: Event) -> None:
    def poll(_kind: object, _message: object, _output: object, control: Any, _data: object) -> None:
        control.user_interrupt = stop.is_set()

    highs.setCallback(poll, None)
    highs.startCallback(highspy.cb.HighsCallbackType.kCallbackSimplexInterrupt)
    highs.startCallback(highspy.cb.HighsCallbackType.kCallbackIpmInterrupt)


def release_thread(highs: Any) -> None:
    """The scheduler belongs to this thread. On Windows, ending the thread with it alive can deadlock."""
    # Both end only this thread's scheduler. Before highspy 1.16, there is only the second.
    reset = getattr(highs, "resetThreadScheduler", None) or highs.resetGlobalScheduler
    reset(False)


def status_of(highs: Any) -> str:
    return str(highs.getModelStatus().name).removeprefix("k")


def final_basis(highspy: Any, highs: Any) -> Basis | None:
    found = highs.getBasis()
    statuses = list(map(int, [*found.col_status, *found.row_status]))
    basic, upper = int(highspy.HighsBasisStatus.kBasic), int(highspy.HighsBasisStatus.kUpper)
    variables = {kind: [v for v, status in enumerate(statuses) if status == kind] for kind in (basic, upper)}
    return Basis(tuple(variables[basic]), frozenset(variables[upper])) if found.valid else None
