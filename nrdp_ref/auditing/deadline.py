"""One time limit and one progress report, shared by all the solves of an audit or an explanation."""

from __future__ import annotations

from time import monotonic

from nrdp_ref.arrays import converted
from nrdp_ref.errors import InputError
from nrdp_ref.problem import Problem
from nrdp_ref.rational import quote
from nrdp_ref.result import Basis, Result
from nrdp_ref.simplex.clock import Progress
from nrdp_ref.solver import solve


class Deadline:
    def __init__(self, time_limit: float | None, progress: Progress | None = None) -> None:
        if time_limit is not None and converted(time_limit, "exact", "time_limit") < 0:
            raise InputError(f"time_limit must be zero or more seconds, not {quote(time_limit)}")
        self._end = None if time_limit is None else monotonic() + float(time_limit)
        self.progress = progress

    @property
    def remaining(self) -> float | None:
        return None if self._end is None else max(0.0, self._end - monotonic())

    def solve(self, problem: Problem, start: Basis | None = None) -> Result:
        return solve(problem, start=start or "auto", time_limit=self.remaining, progress=self.progress)
