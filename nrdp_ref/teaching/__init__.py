"""A run of the solver, shown step by step: its tableaus, and its path in the plane."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal

from nrdp_ref.errors import InputError
from nrdp_ref.problem import Problem, require_continuous
from nrdp_ref.rationals import quote
from nrdp_ref.solver import solve
from nrdp_ref.teaching.markup import MARKUPS
from nrdp_ref.teaching.narration import narrate
from nrdp_ref.teaching.recording import Recorder, Recording

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["Steps", "steps"]


class Steps:
    """A recorded run. Printing it, or leaving it as a notebook cell's value, shows each tableau."""

    def __init__(self, recording: Recording) -> None:
        self.result = recording.result
        self._recording = recording

    def render(self, format: Literal["text", "markdown", "latex", "html"] = "text") -> str:
        """Each tableau in exact fractions, with the reason for each phase and each pivot."""
        if format not in MARKUPS:
            raise InputError(f"format must be one of {', '.join(MARKUPS)}, not {quote(format)}")
        return narrate(self._recording, MARKUPS[format])

    def plot(self) -> Figure:
        """The feasible region of a problem in two variables, and the path of the pivots."""
        from nrdp_ref.teaching.plot import draw

        return draw(self._recording)

    def __str__(self) -> str:
        return self.render()

    def __repr__(self) -> str:
        return f"<Steps: route {self.result.route}, {self.result.status}>"

    def _repr_html_(self) -> str:
        try:
            return self.render("html")
        except InputError as too_large:
            return f"<p>No steps are shown: {too_large}.</p>{self.result._repr_html_()}"


def steps(problem: Problem, **options: Any) -> Steps:
    """Call `solve` with these options, and record the run."""
    if isinstance(problem, Problem):
        require_continuous(problem, "showing the steps")
    recorder = Recorder()
    result = solve(problem, **options, _observer=recorder)
    start = options.get("start")
    return Steps(Recording(result, recorder.phases, isinstance(start, str) and start == "cosine"))
