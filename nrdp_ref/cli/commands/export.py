"""Write a model as MPS or LP without rounding, or solve it and write the proof for Coq or VIPR.

examples:
  nrdp export model.lp --to mps -o model.mps.gz
  nrdp export model.mps --to lp --fractions
  nrdp export model.mps --to coq -o Proof.v
  nrdp export model.mps --to vipr -o proof.vipr
"""

from __future__ import annotations

import argparse
import os
from collections.abc import Callable
from importlib import import_module

from nrdp_ref.cli.arguments.common import (
    add_model_argument,
    add_time_limit,
    read_model,
    require_destinations,
)
from nrdp_ref.cli.output.progress import shown_progress
from nrdp_ref.cli.output.terminal import Exit, complain
from nrdp_ref.formats.models import render
from nrdp_ref.formats.text import write_text
from nrdp_ref.problem import Problem
from nrdp_ref.runtime.clock import time_left


def _model(problem: Problem, arguments: argparse.Namespace) -> str:
    return render(problem, arguments.to, fractions=arguments.fractions)


def _proof(problem: Problem, arguments: argparse.Namespace) -> str:
    from nrdp_ref.solver import solve

    with shown_progress() as progress:
        certificate = solve(problem, time_limit=time_left(arguments.deadline), progress=progress).certificate
    return str(import_module(f"nrdp_ref.formats.proofs.{arguments.to}").render(problem, certificate))


TARGETS: dict[str, Callable[[Problem, argparse.Namespace], str]] = {
    "mps": _model,
    "fixed-mps": _model,
    "lp": _model,
    "coq": _proof,
    "vipr": _proof,
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_argument(parser)
    parser.add_argument("--to", required=True, choices=TARGETS, help="the format to write")
    parser.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        default="-",
        help="the file to write, compressed if it ends in .gz, .bz2 or .xz (default: standard output)",
    )
    parser.add_argument(
        "--fractions",
        action="store_true",
        help="write a repeating decimal as a fraction such as 1/3, which most solvers misread",
    )
    add_time_limit(parser)


def run(arguments: argparse.Namespace) -> int:
    require_destinations(arguments.model, arguments.output)
    name = os.path.basename(arguments.output)
    if arguments.to == "coq" and name != "-" and not (name.endswith(".v") and name[:-2].isidentifier()):
        complain(f"warning: coqc only takes a file named like an identifier; rename {name} to, say, Proof.v")
    write_text(arguments.output, TARGETS[arguments.to](read_model(arguments), arguments))
    return Exit.OK
