"""Check a certificate against a model, in exact arithmetic and without the solver.

examples:
  nrdp check model.mps proof.json
  nrdp solve model.mps --json | nrdp check model.mps -
"""

from __future__ import annotations

import argparse

from nrdp_ref.certificate import IntegerOptimal, Optimal
from nrdp_ref.checker import check
from nrdp_ref.cli.arguments.common import add_model_argument, add_time_limit, read_model
from nrdp_ref.cli.output.results import what_is_proved
from nrdp_ref.cli.output.terminal import Exit, exact, say, shortened
from nrdp_ref.errors import InputError
from nrdp_ref.formats.stored.certificates import read_certificate
from nrdp_ref.presentation.text import counted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_argument(parser)
    parser.add_argument(
        "certificate",
        metavar="CERTIFICATE",
        help="a file from `nrdp solve --certificate` or `--json`; - is standard input",
    )
    add_time_limit(parser, "with no verdict")


def run(arguments: argparse.Namespace) -> int:
    if arguments.model == arguments.certificate == "-":
        raise InputError(
            "the model and the certificate cannot both come from standard input; name a file for one"
        )
    problem = read_model(arguments)
    certificate = read_certificate(arguments.certificate, problem)
    report = check(problem, certificate)
    if not report:
        broken = counted(len(report.violations), "violated condition")
        say(f"Certificate rejected, with {broken}:", *shortened(report.violations))
        return Exit.FAILED
    say(f"Status:     {certificate.status}")
    if isinstance(certificate, Optimal | IntegerOptimal) and certificate.objective is not None:
        say(f"Objective:  {exact(certificate.objective)}")
    say(f"Certificate checked in exact arithmetic: {what_is_proved(problem, certificate)}.")
    return Exit.OK
