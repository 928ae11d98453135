"""A solver under test that is a function like `scipy.optimize.linprog` or `milp`."""

from __future__ import annotations

import importlib
import os
import sys
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial, reduce
from math import inf
from pathlib import Path
from typing import Any

from nrdp_ref.claim import Claim
from nrdp_ref.errors import InputError, is_out_of_memory
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import quote
from nrdp_ref.rationals.formatting import Direction
from nrdp_ref.testing.harness.answers import answer_of
from nrdp_ref.testing.harness.interfaces import LINPROG, MILP, Interface, asks_for_milp, declared_interface
from nrdp_ref.testing.harness.trial import Fault
from nrdp_ref.testing.restating import to_double

SolverFunction = Callable[..., Any]


@dataclass
class Function:
    """`target` is `module:function` or `file.py:function`. Only a worker process imports it."""

    target: str
    is_importable: bool = True
    interface: Interface | None = None
    """`None` until the function's signature or an error reveals it. Until then it is called like linprog."""
    model_format = "lp"

    def encoded(self, problem: Problem) -> Problem:
        return (self.interface or LINPROG).form(problem)

    def rounded(self, value: Fraction, direction: Direction = 0, /) -> Fraction:
        return to_double(value, direction)

    def reproducer(self, problem: Problem) -> list[str]:
        interface = self.interface or LINPROG
        _, module, name = self._parts()
        if self.is_importable and all(part.isidentifier() for part in f"{module}.{name}".split(".")):
            return [f"from {module} import {name.partition('.')[0]}", *interface.source(name, problem)]
        return [f"# {interface.name} is the function under test.", *interface.source(interface.name, problem)]

    def load(self, folder: Path) -> Callable[[Problem], Claim | Fault]:
        directory, module, name = self._parts()
        if not module or not name:
            example = "scipy.optimize:linprog"
            raise InputError(f"expected MODULE:FUNCTION, such as {example}, not {quote(self.target)}")
        # The arguments need NumPy. If it ended the process later, that would count as the solver's crash.
        importlib.import_module("numpy")
        sys.path.insert(0, os.path.abspath(directory))
        try:
            function: Any = reduce(getattr, name.split("."), importlib.import_module(module))
        except (Exception, SystemExit) as error:
            if is_out_of_memory(error):
                raise MemoryError from None
            raise InputError(
                f"cannot be loaded: {type(error).__name__}: {error}; "
                "check that Python can import it from here",
                self.target,
            ) from None
        if not callable(function):
            raise InputError(
                f"this is not a function but a {type(function).__name__}; name one like linprog or milp",
                self.target,
            )
        return self.bound(function)

    def bound(self, function: SolverFunction) -> Callable[[Problem], Claim | Fault]:
        self.interface = self.interface or declared_interface(function)
        return partial(self._ask, function)

    def _parts(self) -> tuple[str, str, str]:
        """The folder, the module and the function."""
        home, _, name = self.target.rpartition(":")
        directory, module = os.path.split(home.removesuffix(".py")) if home.endswith(".py") else ("", home)
        return directory, module, name

    def _ask(self, function: SolverFunction, problem: Problem) -> Claim | Fault:
        interface = self.interface or LINPROG
        costs, keywords = interface.arguments(problem)
        try:
            result = function(costs, **keywords)
        except (Exception, SystemExit) as error:
            if self.interface is not None or not asks_for_milp(error):
                return _crash(error)
            # Other workers may have been sent problems already, so the form must not change.
            self.interface = MILP._replace(form=LINPROG.form)
            return self._ask(function, problem)
        return answer_of(result, problem, interface)


class InProcess:
    """Asks a function as a `Worker` does, but in this process, where no timeout can stop it."""

    def __init__(self, function: SolverFunction) -> None:
        if hasattr(function, "__qualname__"):
            module, name = getattr(function, "__module__", ""), function.__qualname__
            is_importable = module != "__main__" and getattr(sys.modules.get(module), name, None) is function
            self.solver = Function(f"{module}:{name}", is_importable)
        else:
            self.solver = Function(type(function).__qualname__, is_importable=False)
        self._ask = self.solver.bound(function)

    def ask(self, problem: Problem, timeout: float = inf) -> Claim | Fault:
        return self._ask(problem)


def _crash(error: BaseException) -> Fault:
    if isinstance(error, TypeError) and "keyword argument 'integrality'" in str(error):
        raise InputError(
            "the solver takes no argument integrality, which integer programs and functions like milp need; "
            "add it, as 1 for an integer column and 0 for a continuous one"
        ) from None
    frames = error.__traceback__ and error.__traceback__.tb_next
    detail = "".join(traceback.format_exception(type(error), error, frames, limit=-4))
    return Fault("crash", f"raises {type(error).__name__}", detail.rstrip())
