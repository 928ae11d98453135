"""The arguments with which `fuzz` and `reduce` name the solver under test."""

from __future__ import annotations

import argparse

from nrdp_ref.auditing import DEFAULT_TOLERANCE
from nrdp_ref.auditing.measuring.tolerance import Tolerance, to_tolerance, to_tolerances
from nrdp_ref.cli.arguments.common import seconds
from nrdp_ref.errors import InputError


def add_solver_arguments(parser: argparse.ArgumentParser, *, timeout: float) -> None:
    solver = parser.add_mutually_exclusive_group(required=True).add_argument
    function = solver(
        "function", metavar="MODULE:FUNCTION", nargs="?", help="a function like SciPy's linprog or milp"
    )
    # It stays optional. With nargs="?", argparse would not find it after a flag that follows MODEL.
    function.nargs = None
    solver(
        "--command", help="a program that reads the MPS file {model} and writes {solution}; no shell is used"
    )
    add = parser.add_argument
    add(
        "--timeout",
        metavar="S",
        type=seconds,
        default=timeout,
        help=f"a call that takes over S seconds counts as a hang (default {timeout:g})",
    )
    add("--tolerance", metavar="T", default=DEFAULT_TOLERANCE, help="as in nrdp audit (default 1e-6)")
    add("--mip-gap", metavar="G", help="as in nrdp audit, for integer programs (default 1e-4)")
    add(
        "--strict-mps", action="store_true", help="also use the features of MPS that solvers read differently"
    )


def tolerance_and_timeout(arguments: argparse.Namespace) -> tuple[Tolerance, float]:
    if not arguments.timeout:
        raise InputError("--timeout must be more than 0 seconds")
    mip_gap = None if arguments.mip_gap is None else to_tolerance(arguments.mip_gap, "--mip-gap")
    return to_tolerances(to_tolerance(arguments.tolerance, "--tolerance"), None, mip_gap), arguments.timeout
