"""Figures 4.1 and 4.2 of the thesis, drawn from our own runs."""

from __future__ import annotations

from io import BytesIO
from statistics import mean, stdev

from matplotlib.figure import Figure

from .measure import SOLVERS, Measure
from .published import Published
from .tables import BySize

_COLOURS = ("#999999", "#0072b2", "#e69f00", "#009e73")
_BAR = 0.2


def bars(trials: BySize, measure: Measure, label: str, published: Published, *, log: bool = False) -> bytes:
    """A PNG of each mean with its standard deviation, and a mark at the thesis's value."""
    figure = Figure(figsize=(7.5, 3.6), layout="constrained")
    axes = figure.subplots()
    places = [[place + (k - 1.5) * _BAR for place in range(len(trials))] for k in range(len(SOLVERS))]
    for solver, colour, xs in zip(SOLVERS, _COLOURS, places, strict=True):
        values = [[measure(trial[solver]) for trial in sample] for sample in trials.values()]
        heights, spreads = [mean(each) for each in values], [stdev(each) for each in values]
        axes.bar(
            xs, heights, _BAR, yerr=spreads, color=colour, label=solver.name, error_kw={"lw": 0.8}, log=log
        )
    marks = published.two_phase + published.nrdp
    axes.plot(places[0] + places[1], marks, "D", color="white", mec="black", ms=5, label="in the thesis")
    axes.set_xticks(range(len(trials)), [str(size) for size in trials])
    axes.set(xlabel="rows × columns", ylabel=label)
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, loc="upper left", ncols=3)
    image = BytesIO()
    figure.savefig(image, format="png", dpi=100)
    return image.getvalue()
