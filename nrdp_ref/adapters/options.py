"""Translates the options that programs pass to other solvers into keywords of `solve`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from nrdp_ref.errors import InputError
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import quote, require_floats_option
from nrdp_ref.solver import SOLVE_OPTIONS

_OPTIONS = ("floats", *SOLVE_OPTIONS)
# Other solvers' names, in lower case and without punctuation.
_SYNONYMS = {
    **dict.fromkeys(("timelimit", "seconds", "sec", "tmlim", "limitstime"), "time_limit"),
    **dict.fromkeys(("nodelimit", "maxnodes", "mipmaxnodes", "miplimitsnodes", "limitsnodes"), "node_limit"),
}
# The exact optimum satisfies any gap tolerance, and the other options only tune the search.
_IGNORED = frozenset(
    {"gaprel", "relgap", "mipgap", "miprelgap", "miptolerancesmipgap", "ratio", "ratiogap", "limitsgap"}
    | {"gapabs", "absgap", "mipgapabs", "mipabsgap", "miptolerancesabsmipgap", "allowablegap", "limitsabsgap"}
    | {"threads", "presolve", "cuts", "strong", "seed", "randomseed"}
)


def known_options(given: Mapping[str, Any]) -> dict[str, Any]:
    """The options as `floats` and keywords of `solve`, which validates them. The last synonym wins."""
    options = {}
    for name, value in given.items():
        plain = "".join(filter(str.isalnum, str(name).lower()))
        if name in _OPTIONS or plain in _SYNONYMS:
            options[_SYNONYMS.get(plain, name)] = value
        elif plain not in _IGNORED:
            raise InputError(f"NRDP has no option {quote(name)}; it has {', '.join(_OPTIONS)}")
    require_floats_option(options.get("floats", "exact"))
    return options


def with_warm_start(options: Mapping[str, Any], problem: Problem, values: Sequence[Any]) -> dict[str, Any]:
    """Use the variables' current values as the witness, unless one is given. `None` is an unknown value."""
    if options.get("witness") is None and any(values[j] is not None for j in problem.integers):
        return {**options, "witness": list(values)}
    return dict(options)
