"""Solve linear and integer programs exactly, and prove every answer with a certificate.

examples:
  nrdp solve model.mps --certificate proof.json
  nrdp check model.mps proof.json
  nrdp solve --help

exit codes:
  0 a certified answer of any status, or a pass    1 a failed check, or a fault in another solver
  2 bad input    3 a limit was reached    4 a fault in nrdp
"""

from __future__ import annotations

import argparse
import atexit
import gc
import io
import os
import sys
import warnings
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from math import inf
from time import monotonic
from typing import NoReturn

from nrdp_ref import __version__
from nrdp_ref.cli.failures import exit_after_loss, exit_after_thread_failure, reporting_errors
from nrdp_ref.cli.output.terminal import Exit, complain
from nrdp_ref.errors import InputError, InputWarning
from nrdp_ref.floating import highs
from nrdp_ref.runtime.isolation import Isolation

COMMANDS = {
    "solve": "solve a model exactly, and check the answer's certificate",
    "check": "check a certificate against a model, without the solver",
    "export": "write a model as MPS or LP, or its proof for Coq or VIPR",
    "audit": "judge another solver's solution",
    "explain": "say why a model is infeasible or unbounded, or what limits its optimum",
    "fuzz": "search for small models that another solver gets wrong",
    "reduce": "shrink a model that another solver gets wrong, keeping the fault",
    "vectors": "write test problems with their certified answers",
}
_SMALL_MODEL_BYTES = 20_000


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit code. Without `argv`, it may change global settings and fork."""
    if argv is None:
        _prepare_process()
    with warnings.catch_warnings():
        warnings.simplefilter("always", InputWarning)
        warnings.showwarning = lambda message, *_, **__: complain(f"warning: {message}")
        return reporting_errors(partial(_run, argv))


def _prepare_process() -> None:
    # A model can be millions of objects without cycles. Scanning them, now or at exit, frees nothing.
    gc.set_threshold(1_000_000)
    atexit.register(gc.freeze)
    highs.load_highspy = lambda: import_module("nrdp_ref.cli.preloading").highspy_without_numpy()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def _run(argv: Sequence[str] | None) -> int:
    started, words = monotonic(), sys.argv[1:] if argv is None else list(argv)
    try:
        if not words or words[0] not in COMMANDS:
            _overview().parse_args(words[:1] or ["--help"])
        command = import_module(f"nrdp_ref.cli.commands.{words[0]}")
        parser = _Parser(f"nrdp {words[0]}", command.__doc__)
        command.add_arguments(parser)
        arguments = parser.parse_args(words[1:])
    except SystemExit:  # --help and --version have printed their text.
        return Exit.OK if words else Exit.BAD_INPUT
    arguments.deadline = None if arguments.time_limit is None else started + arguments.time_limit
    deadline = inf if arguments.deadline is None else arguments.deadline

    def work() -> int:
        if deadline == inf:
            return int(command.run(arguments))
        from nrdp_ref.runtime.alarm import ALARM_SECONDS, EARLIEST_ALARM_SECONDS, alarm_at

        with alarm_at(max(deadline + ALARM_SECONDS, started + EARLIEST_ALARM_SECONDS)):
            return int(command.run(arguments))

    if argv is not None:
        return work()
    model = getattr(arguments, "model", "-")
    is_small = model != "-" and os.path.isfile(model) and os.path.getsize(model) <= _SMALL_MODEL_BYTES
    isolation = Isolation(deadline, exit_after_loss, exit_after_thread_failure)
    return isolation.run(partial(reporting_errors, work), is_small=is_small)


def _overview() -> argparse.ArgumentParser:
    parser = _Parser("nrdp", __doc__)
    parser.add_argument("--version", action="version", version=f"nrdp {__version__}")
    commands = parser.add_subparsers(
        title="commands", metavar="COMMAND", required=True, parser_class=argparse.ArgumentParser
    )
    for name, summary in COMMANDS.items():
        commands.add_parser(name, help=summary)
    return parser


class _Parser(argparse.ArgumentParser):
    def __init__(self, prog: str, docstring: str | None) -> None:
        summary, _, examples = (docstring or "").partition("\n\n")
        # Asking the terminal for its width would import shutil, zlib, bz2 and lzma on every run.
        formatter = partial(argparse.RawDescriptionHelpFormatter, width=100, max_help_position=28)
        super().__init__(
            prog, description=summary, epilog=examples, formatter_class=formatter, allow_abbrev=False
        )

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see `{self.prog} --help`")
