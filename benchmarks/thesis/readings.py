"""Other ways to read chapter 4, in case one of them gives Table 4.1."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from nrdp_ref.transforms import standard_form

from .families import SIZES, Family, as_stated, decimal_entries, half_negative, nonnegative, sample
from .measure import NRDP, TWO_PHASE, Measure, Outcome, Solver, Trial, pivots, run


class Reading(NamedTuple):
    name: str
    family: Family = as_stated
    nrdp: Solver = NRDP
    two_phase: Solver = TWO_PHASE
    measure: Measure = pivots


def _with_last_tests(outcome: Outcome) -> float:
    """Each phase that pivots ends with one more pass through its loop, which finds that it is done."""
    return pivots(outcome) + len(outcome.pivots_by_phase)


def _without_perturbation(outcome: Outcome) -> float:
    return pivots(outcome) - outcome.pivots_by_phase.get("perturbed", 0)


READINGS = (
    Reading("As stated"),
    Reading("Exactly half of b negative", half_negative),
    Reading("Entries with two decimal places", decimal_entries),
    Reading("x ≥ 0 in place of free variables", nonnegative),
    Reading("The test that ends a phase counts as an iteration", measure=_with_last_tests),
    Reading("Pivots of the perturbation method do not count", measure=_without_perturbation),
    Reading("x ≥ 0, and those pivots do not count", nonnegative, measure=_without_perturbation),
    Reading("NRDP starts from the cosine basis, at no charge", nrdp=NRDP._replace(start="cosine")),
    Reading("NRDP alone leaves free variables unsplit", nrdp=NRDP._replace(transform=None)),
    # A row of the standard form has no slack of its own to start from.
    Reading(
        "Two-phase has an artificial variable in every row",
        two_phase=TWO_PHASE._replace(transform=standard_form),
    ),
)


def run_readings(count: int, seed: int) -> Iterator[tuple[Reading, list[list[Trial]]]]:
    """Each reading with its trials by size. Readings of one family share their problems and their runs."""
    trials: dict[Family, list[list[Trial]]] = {}
    for reading in READINGS:
        if (family := reading.family) not in trials:
            alike = [other for other in READINGS if other.family is family]
            solvers = list(dict.fromkeys(s for other in alike for s in (other.nrdp, other.two_phase)))
            trials[family] = [run(sample(family, size, count, seed), solvers) for size in SIZES]
        yield reading, trials[family]
