"""The arguments for a model, its witnesses and the time limit, and checks of output files."""

from __future__ import annotations

import argparse
import os
import warnings
from collections.abc import Callable, Iterable
from math import inf
from typing import TYPE_CHECKING

from nrdp_ref.errors import InputError, InputWarning
from nrdp_ref.formats.models import read
from nrdp_ref.problem import Problem
from nrdp_ref.runtime.clock import OutOfTime, at_time_limit, to_seconds

if TYPE_CHECKING:
    from nrdp_ref.claim import Claim


def add_model_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "model", metavar="MODEL", help="an MPS or LP file, compressed or not; - is standard input"
    )
    parser.add_argument(
        "--relax", action="store_true", help="treat integer and binary variables as continuous"
    )
    senses = parser.add_mutually_exclusive_group()
    for sense, maximize in (("maximize", True), ("minimize", False)):
        senses.add_argument(
            f"--{sense}",
            action="store_const",
            const=maximize,
            dest="maximize",
            help=f"{sense} the objective, whatever the file says",
        )


def read_model(arguments: argparse.Namespace) -> Problem:
    with at_time_limit(lambda: OutOfTime("the time limit was reached while reading the model")):
        return read(arguments.model, relax=arguments.relax, maximize=arguments.maximize)


def add_witness(parser: argparse._ActionsContainer) -> None:
    meaning = "a known feasible point of an integer program, in any solution format; may be repeated"
    parser.add_argument("--witness", metavar="FILE", action="append", default=[], help=meaning)


def read_witnesses(arguments: argparse.Namespace, problem: Problem) -> list[Claim]:
    """A file that cannot be opened is an error. One that does not fit the model gets a warning."""
    if not arguments.witness:
        return []
    from nrdp_ref.formats.solutions import read_solution

    inputs = [arguments.model, getattr(arguments, "solution", None), getattr(arguments, "resume", None)]
    if "-" in arguments.witness and [*inputs, *arguments.witness].count("-") > 1:
        raise InputError("only one file can come from standard input; name a file for --witness")
    claims = []
    for source in arguments.witness:
        try:
            claims.append(read_solution(source, problem))
        except InputError as error:
            if source != "-" and (os.path.isdir(source) or not os.access(source, os.R_OK)):
                raise
            cause = f"the witness is not used: {error.cause}"
            warnings.warn(InputWarning(cause, error.source, error.line), stacklevel=2)
    return claims


def add_time_limit(parser: argparse._ActionsContainer, at_the_limit: str = "") -> None:
    meaning = f"stop after S seconds in total{at_the_limit and ', '}{at_the_limit}"
    parser.add_argument("--time-limit", metavar="S", type=seconds, help=meaning)


def integer_from(lowest: int, highest: float = inf) -> Callable[[str], int]:
    """A `type` for argparse."""

    def convert(text: str) -> int:
        if not (text.isdecimal() and len(text) < 20 and lowest <= int(text) <= highest):
            limits = f"from {lowest}" + ("" if highest == inf else f" to {highest}")
            raise argparse.ArgumentTypeError(f"expected an integer {limits}, not {text!r}")
        return int(text)

    return convert


def seconds(text: str) -> float:
    """A `type` for argparse."""
    try:
        return to_seconds(text)
    except InputError:
        cause = f"expected a number of seconds such as 60 or 0.5, not {text!r}"
        raise argparse.ArgumentTypeError(cause) from None


def require_destinations(model: str, *destinations: str | None, solutions: Iterable[str] = ()) -> None:
    """Refuse early an output whose folder is missing, or that would replace an input or another output."""
    inputs = dict.fromkeys(solutions, "the solution") | {model: "the model"}
    taken = {os.path.realpath(name): role for name, role in inputs.items() if name != "-"}
    for destination in destinations:
        if destination is None or destination == "-":
            continue
        path = os.path.realpath(destination)
        if os.path.isdir(path):
            raise InputError("cannot be written: it is a folder; name a file in it", destination or "''")
        if os.path.exists(destination) and not os.path.isfile(destination):
            continue
        if not os.path.isdir(os.path.dirname(path)):
            raise InputError("cannot be written: its folder does not exist; create it first", destination)
        if path in taken:
            raise InputError(f"this would overwrite {taken[path]}; choose another name", destination)
        taken[path] = "another output"
