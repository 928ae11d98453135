"""The results as Markdown tables."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from statistics import mean, stdev

from .families import Size
from .measure import (
    NRDP,
    NRDP_AUTO,
    SOLVERS,
    TWO_PHASE,
    TWO_PHASE_AUTO,
    Measure,
    Solver,
    Trial,
    milliseconds,
    pivots,
    ratio,
)
from .published import MILLISECONDS, PIVOTS, Published
from .readings import Reading

BySize = Mapping[Size, Sequence[Trial]]
Samples = Sequence[Sequence[Trial]]

_COMPARISONS = [(solver, TWO_PHASE) for solver in (NRDP, TWO_PHASE_AUTO, NRDP_AUTO)] + [
    (NRDP_AUTO, TWO_PHASE_AUTO)
]
_COMPARISON_NAMES = [f"{top.name} / {bottom.name}" for top, bottom in _COMPARISONS]


def summary(trials: BySize) -> str:
    samples = list(trials.values())
    printed = [f"{sum(table.nrdp) / sum(table.two_phase):.3f}" for table in (PIVOTS, MILLISECONDS)]
    rows = [["NRDP / two-phase, from the thesis's tables", *printed]]
    for name, pair in zip(_COMPARISON_NAMES, _COMPARISONS, strict=True):
        rows.append([name, *(str(ratio(samples, *pair, measure)) for measure in (pivots, milliseconds))])
    return _table(["Ratio over all sizes", "Pivots", "Time"], rows)


def beside_the_thesis(trials: BySize, measure: Measure, published: Published) -> str:
    """The means with their standard deviations, and then their ratios."""
    means, ratios = [], []
    for (size, sample), nrdp, two_phase in zip(trials.items(), *published, strict=True):
        values = [[measure(trial[solver]) for trial in sample] for solver in SOLVERS]
        spreads = [f"{mean(each):.1f} ± {stdev(each):.1f}" for each in values]
        means.append([str(size), f"{two_phase:.2f}", f"{nrdp:.2f}", *spreads])
        ratios.append([str(size), f"{nrdp / two_phase:.2f}", *_ratios([sample], measure)])
    overall = [f"{_mean(list(trials.values()), solver, measure):.1f}" for solver in SOLVERS]
    means.append(["All", f"{mean(published.two_phase):.2f}", f"{mean(published.nrdp):.2f}", *overall])
    header = ["Size", "Thesis: two-phase", "Thesis: NRDP", *(solver.name for solver in SOLVERS)]
    return _table(header, means) + "\n\n" + _table(["Size", "Thesis", *_COMPARISON_NAMES], ratios)


def outcomes(groups: Mapping[str, Sequence[Trial]]) -> str:
    """The share of each status, and of each route that NRDP took."""
    rows = [
        [
            name,
            str(len(trials)),
            _shares(trial[NRDP].status for trial in trials),
            *(_shares(trial[solver].route for trial in trials) for solver in (NRDP, NRDP_AUTO)),
        ]
        for name, trials in groups.items()
    ]
    return _table(["Problems", "Count", "Status", "Route of NRDP", "Route of NRDP auto"], rows)


def families(results: Mapping[str, Samples], measure: Measure) -> str:
    rows = [
        [name, f"{_mean(samples, TWO_PHASE, measure):.1f}", *_ratios(samples, measure)]
        for name, samples in results.items()
    ]
    return _table(["Family", "Mean of two-phase", *_COMPARISON_NAMES], rows)


def readings(results: Iterable[tuple[Reading, Samples]]) -> str:
    two_phase, nrdp = mean(PIVOTS.two_phase), mean(PIVOTS.nrdp)
    rows = [["Table 4.1", f"{two_phase:.1f}", f"{nrdp:.1f}", f"{nrdp / two_phase:.2f}"]]
    for reading, samples in results:
        means = [
            f"{_mean(samples, solver, reading.measure):.1f}" for solver in (reading.two_phase, reading.nrdp)
        ]
        rows.append(
            [reading.name, *means, str(ratio(samples, reading.nrdp, reading.two_phase, reading.measure))]
        )
    return _table(["Reading", "two-phase", "NRDP", "NRDP / two-phase"], rows)


def _mean(samples: Samples, solver: Solver, measure: Measure) -> float:
    return mean(measure(trial[solver]) for sample in samples for trial in sample)


def _ratios(samples: Samples, measure: Measure) -> list[str]:
    return [str(ratio(samples, top, bottom, measure)) for top, bottom in _COMPARISONS]


def _shares(labels: Iterable[str]) -> str:
    counts = Counter(labels)
    return ", ".join(f"{label} {count / counts.total():.1%}" for label, count in counts.most_common())


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))
