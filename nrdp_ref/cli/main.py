"""Solve linear programs exactly, and prove every answer with a certificate.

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
from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module
from math import inf
from time import monotonic
from typing import NoReturn

from nrdp_ref import __version__, guess
from nrdp_ref.cli.terminal import Exit, complain
from nrdp_ref.errors import PLEASE_REPORT, CertificateError, InputError, InputWarning
from nrdp_ref.limits import Overtime
from nrdp_ref.result import LimitReached

# Each is a module of this package, with `add_arguments(parser)`, `run(arguments)` and its help as docstring.
COMMANDS = {
    "solve": "solve a model exactly, and check the answer's certificate",
    "check": "check a certificate against a model, without the solver",
    "export": "write a model as MPS or LP, or its proof for Coq or VIPR",
    "audit": "judge another solver's solution",
    "explain": "say why a model is infeasible or unbounded, or what holds its optimum",
    "fuzz": "search for small models that another solver gets wrong",
    "reduce": "shrink a model that another solver gets wrong, keeping the fault",
    "vectors": "write test problems with their certified answers",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit code. Without `argv`, the process is the command's own."""
    if argv is None:
        _prepare_process()
    with warnings.catch_warnings():
        warnings.simplefilter("always", InputWarning)
        warnings.showwarning = lambda message, *_, **__: complain(f"warning: {message}")
        return _reporting_errors(partial(_run, argv))


def _prepare_process() -> None:
    # A model is millions of objects in no cycle. The collector would only scan them, again at exit.
    gc.set_threshold(1_000_000)
    atexit.register(gc.freeze)
    guess.load_highspy = lambda: import_module("nrdp_ref.cli.preloading").highspy_without_numpy()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def _reporting_errors(work: Callable[[], int]) -> int:
    try:
        code = work()
        if sys.stdout is not None:
            sys.stdout.flush()
        return code
    except KeyboardInterrupt:
        complain("interrupted")
        return Exit.INTERRUPTED
    except BrokenPipeError:
        _discard_output()
        return Exit.CLOSED_PIPE
    except Overtime as overtime:
        complain(str(overtime.reached or overtime))
        return Exit.LIMIT
    except LimitReached as error:
        complain(str(error))
        return Exit.LIMIT
    except MemoryError:
        complain("error: out of memory; allow more, or try a smaller model")
        return Exit.LIMIT
    except (InputError, ImportError) as error:
        complain(f"error: {error}")
    except OSError as error:
        complain(f"error: {error}")
        _discard_output()
    except Exception as error:
        return _report_fault(error)
    return Exit.BAD_INPUT


def _run(argv: Sequence[str] | None) -> int:
    started, words = monotonic(), sys.argv[1:] if argv is None else list(argv)
    try:
        if not words or words[0] not in COMMANDS:
            _overview().parse_args(words[:1] or ["--help"])
        command = import_module(f"nrdp_ref.cli.{words[0]}")
        parser = _Parser(f"nrdp {words[0]}", command.__doc__)
        command.add_arguments(parser)
        arguments = parser.parse_args(words[1:])
    except SystemExit:  # --help and --version have printed their text.
        return Exit.OK if words else Exit.BAD_INPUT
    arguments.deadline = None if arguments.time_limit is None else started + arguments.time_limit
    if arguments.deadline in (None, inf):
        return int(command.run(arguments))
    from nrdp_ref.cli import watchdog

    def work() -> int:
        alarm = max(arguments.deadline + watchdog.ALARM_SECONDS, started + watchdog.EARLIEST_ALARM_SECONDS)
        with watchdog.alarm_at(alarm):
            return int(command.run(arguments))

    if argv is not None:
        return work()
    return watchdog.supervised(partial(_reporting_errors, work), arguments.deadline + watchdog.KILL_SECONDS)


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
        # Asking the terminal for its width would import shutil and three compressors on every run.
        formatter = partial(argparse.RawDescriptionHelpFormatter, width=100, max_help_position=28)
        super().__init__(
            prog, description=summary, epilog=examples, formatter_class=formatter, allow_abbrev=False
        )

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see `{self.prog} --help`")


def _report_fault(error: Exception) -> int:
    import traceback

    is_rejection = isinstance(error, CertificateError)
    if not is_rejection:
        traceback.print_exception(error)
    advice = "" if is_rejection else f"; {PLEASE_REPORT}"
    complain(f"internal error: {error}{advice} and the version, {__version__}")
    return Exit.FAULT


def _discard_output() -> None:
    """Python flushes standard output once more at exit, and would report the same failure again."""
    try:
        if sys.stdout is not None:
            sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
