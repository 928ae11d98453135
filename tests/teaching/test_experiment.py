from random import Random

import pytest

from benchmarks.thesis.__main__ import main, with_tables
from benchmarks.thesis.families import SIZES, Size, as_stated, half_negative, sample, with_optimum
from benchmarks.thesis.measure import NRDP, NRDP_AUTO, TWO_PHASE, Outcome, pivots, ratio, run
from benchmarks.thesis.readings import READINGS
from nrdp_ref import InputError, solve
from tests.support import ROOT


def test_the_family_is_the_thesiss():
    problems = sample(as_stated, Size(10, 30), 20, seed=1)
    assert (
        problems[:2]
        == sample(as_stated, Size(10, 30), 2, seed=1)
        != sample(as_stated, Size(10, 30), 2, seed=2)
    )
    rows = [row for problem in problems for row in problem.rows]
    assert {entry for row in rows for _, entry in row.entries} == set(range(-9, 10)) - {0}
    assert 0.4 < sum(row.upper < 0 for row in rows) / len(rows) < 0.55
    assert {(column.lower, column.upper) for problem in problems for column in problem.columns} == {
        (None, None)
    }


def test_the_other_families_are_what_they_say():
    assert {solve(problem).status for problem in sample(with_optimum, Size(6, 9), 10, seed=1)} == {"optimal"}
    assert sum(row.upper < 0 for row in half_negative(Random(1), Size(10, 3)).rows) == 5


def test_the_last_reading_has_an_artificial_variable_in_every_row():
    problem = half_negative(Random(1), Size(6, 8))
    assert all(row.upper for row in problem.rows)
    (trial,) = run([problem], [READINGS[-1].two_phase])
    assert trial[READINGS[-1].two_phase].pivots_by_phase["phase-one"] >= 6


def test_the_default_solver_takes_at_most_six_tenths_of_the_pivots_of_two_phase():
    samples = [run(sample(as_stated, size, 10, seed=1), [TWO_PHASE, NRDP_AUTO]) for size in SIZES[:4]]
    assert ratio(samples, NRDP_AUTO, TWO_PHASE, pivots).value <= 0.6


def test_the_interval_covers_the_true_ratio_19_times_in_20():
    generator = Random(1)

    def trial(scale):
        shared = generator.uniform(0, scale)
        counts = {NRDP: shared + generator.uniform(0, 2 * scale), TWO_PHASE: shared + scale / 2}
        return {solver: Outcome("", "", {"": count}, 0) for solver, count in counts.items()}

    found = [
        ratio([[trial(k) for _ in range(50)] for k in (1, 3)], NRDP, TWO_PHASE, pivots) for _ in range(200)
    ]
    assert 180 <= sum(abs(value - 1.5) <= margin for value, margin in found) <= 197


def test_only_the_marked_tables_of_a_page_change():
    assert with_tables("a <!-- t -->old<!-- /t --> b", {"t": "new"}) == "a <!-- t -->\n\nnew\n\n<!-- /t --> b"
    with pytest.raises(InputError, match="no <!-- t -->"):
        with_tables("a", {"t": "new"})


@pytest.mark.slow
def test_the_command_fills_the_page_and_draws_the_plots(tmp_path):
    page = tmp_path / "thesis.md"
    page.write_bytes((ROOT / "docs/thesis.md").read_bytes())
    main(["--count", "2", "--seed", "1", "--out", str(tmp_path), "--page", str(page)])
    assert "Seed 1, 2 problems of each size" in page.read_text(encoding="utf-8")
    assert [path.read_bytes()[1:4] for path in tmp_path.glob("thesis-*.png")] == [b"PNG"] * 2
