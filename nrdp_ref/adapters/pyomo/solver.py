"""The solver that `SolverFactory("nrdp")` returns."""

from __future__ import annotations

import logging
import re
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from time import perf_counter
from typing import Any

from pyomo.core import Var
from pyomo.core.base.PyomoModel import ModelSolutions
from pyomo.core.base.suffix import active_import_suffix_generator
from pyomo.opt import OptSolver

from nrdp_ref import __version__
from nrdp_ref.adapters.exchange import result_or_limit
from nrdp_ref.adapters.options import known_options, with_warm_start
from nrdp_ref.adapters.pyomo.model import translate
from nrdp_ref.adapters.pyomo.results import solver_results
from nrdp_ref.errors import InputError
from nrdp_ref.rationals import quote
from nrdp_ref.result import Result
from nrdp_ref.runtime.log import LOGGER

# Programs pass these to any solver. They concern files or executables, and cannot change an answer.
_IGNORED_KEYWORDS = frozenset(
    {"solver_io", "executable", "validate", "keepfiles", "solnfile", "symbolic_solver_labels"}
    | {"file_determinism", "skip_trivial_constraints", "suffixes", "report_timing"}
)


class NRDP(OptSolver):  # type: ignore[misc, unused-ignore]
    """Solves a linear or integer program, and gives Pyomo the nearest floats. `exact_result` is exact.

    The options are the keywords of `nrdp_ref.solve`, and `floats="decimal"` to read 0.1 as 1/10.
    """

    def __init__(self, *, options: Mapping[str, Any] | None = None, **keywords: Any) -> None:
        # `SolverFactory` hides errors that are raised here, so the options are validated in `solve`.
        more = {name: value for name, value in keywords.items() if name not in _IGNORED_KEYWORDS}
        self._warm_starts = bool(more.pop("warmstart", False))
        super().__init__(type="nrdp", options={**(options or {}), **more})
        self._capabilities.linear = self._capabilities.integer = True

    def _get_version(self) -> tuple[int, ...]:
        return (*map(int, re.findall(r"\d+", __version__)[:3]), 0)

    def warm_start_capable(self) -> bool:
        return True

    def solve(
        self,
        model: Any,
        *,
        tee: bool = False,
        load_solutions: bool = True,
        timelimit: float | None = None,
        options: Mapping[str, Any] | None = None,
        options_string: str = "",
        logfile: str | PathLike[str] | None = None,
        warmstart: bool | None = None,
        **idle: Any,
    ) -> Any:
        """Return Pyomo's `SolverResults`. Options that are given here hold for this solve only.

        Under `warmstart`, the variables' values are a witness for an integer program.
        """
        if unknown := sorted(idle.keys() - _IGNORED_KEYWORDS):
            raise InputError(f"solve has no keyword {quote(unknown[0])}; put solver options in options=")
        if not isinstance(options, Mapping | None):
            raise InputError(f"options must be a dict, not {quote(options)}")
        given: dict[str, Any] = {}
        for source in (self.options, options or {}, self._options_string_to_dict(options_string)):
            given |= known_options(source)
        if timelimit is not None:
            given["time_limit"] = timelimit
        started = perf_counter()
        translation = translate(model, given.pop("floats", "exact"))
        if self._warm_starts if warmstart is None else warmstart:
            values = [variable.value for variable in translation.variables]
            given = with_warm_start(given, translation.problem, values)
        found = result_or_limit(translation.problem, **given)
        results = solver_results(translation, found, perf_counter() - started)
        log = f"{translation.problem}\n{found if isinstance(found, Result) else results.solver.message}\n"
        if tee:
            print(log, end="")
        if not hasattr(model, "solutions"):
            # A block gets this from the first solver that sees it.
            model.solutions = ModelSolutions(model)
        if load_solutions:
            _load(model, translation.variables, results)
        if logfile is not None:
            Path(logfile).write_text(log, encoding="utf-8")
        return results


def _load(model: Any, variables: list[Any], results: Any) -> None:
    if len(results.solution):
        model.solutions.load_from(results)
        results.solution.clear()
        return
    # With no solution to load, the values of an earlier solve would otherwise look current.
    model.solutions.clear(clear_symbol_maps=False)
    for variable in (*variables, *model.component_data_objects(Var)):
        variable.stale = True
    for _, suffix in active_import_suffix_generator(model):
        suffix.clear_all_values()
    logging.getLogger(LOGGER).warning(
        "no solution was loaded into the model %s: %s", quote(model.name), results.solver.message
    )
