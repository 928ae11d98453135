"""What other programs write is read as the model that was built, or with a word on what they lost."""

import random
import subprocess
import warnings
from collections import Counter
from dataclasses import replace

import pytest

from benchmarks.writers.__main__ import is_installed, outcome, outcomes
from benchmarks.writers.comparison import differences
from benchmarks.writers.models import random_model
from benchmarks.writers.programs import PROGRAMS
from nrdp_ref import Column, InputWarning, Problem, Row, read, write
from tests.support import program, unavailable

MODELS = 50
# The files from which the entire model can be read, if its names are plain.
LOSSLESS = {"HiGHS", "lp_solve", "Pyomo", "OR-Tools", "PySCIPOpt"}


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name, writer in PROGRAMS.items() if writer.open_source])
def test_no_file_is_read_as_another_model_in_silence(name, tmp_path):
    if not is_installed(name):
        unavailable(f'{name} is not installed; the Python writers come with pip install ".[writers]"')
    results = list(outcomes(name, MODELS, tmp_path))
    assert [result for result in results if result[2] == "silent"] == []
    for format in PROGRAMS[name].formats:
        plain = Counter(found for each, seed, found in results if each == format and seed % 2 == 0)
        assert not plain["refused"]
        assert plain["same"] >= (MODELS // 2 - 2 if name in LOSSLESS else 2), (format, plain)


@pytest.mark.slow
def test_lp_solve_reads_its_format_as_we_do(tmp_path):
    warnings.simplefilter("ignore", InputWarning)
    statements = ["{c}x >= -{n}", "{c}x <= {n}", "-{n} <= {c}y <= {n}", "{n} >= {c}z + 1", "x + x >= {n}"]
    statements += ["{c}x + {n} >= {c}y - z", "-{n} <= x - -y + 2 <= {n}", "{c}x 2 y <= {n}", "z >= -1e30"]
    statements += ["r{k}: {c}x >= {n}", "r{k}: x + y >= -{n}; r{k}: <= {n}", "x + 2e1 > {c}y /* note */"]
    source, copy = tmp_path / "source.lp", tmp_path / "copy.mps"
    for seed in range(200):
        generator = random.Random(seed)
        lines = [generator.choice(["max: ", "MIN: ", "minimise: ", ""]) + "3x - y + z"]
        for k, statement in enumerate(generator.sample(statements, 4)):
            c = generator.choice(["", "2", "-2 ", "0.5*", "-"])
            lines.append(statement.format(c=c, n=generator.choice([2, 5, 8]), k=k))
        declarations = ["free x", "free y, z", "int x", "int y, z", "bin x", "bin x, y"]
        lines += generator.choices(declarations, k=generator.randrange(4))
        source.write_text("".join(f"{line};\n" for line in lines))
        command = [program("lp_solve"), "-S1", "-parse_only", source, "-wfmps", copy]
        subprocess.run(command, check=True, capture_output=True)
        assert differences(read(copy), read(source)) == set(), lines


BUILT = Problem(
    [Column("x", 1, None, 5), Column("y", -2), Column("unused")], [Row("r", [(0, 1), (1, 3)], -1, 4)], True, 7
)


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"maximize": False}, "sense"),
        ({"constant": 0}, "constant"),
        ({"columns": [Column("x", -1, None, 5), Column("y", 2)]}, "costs"),
        ({"columns": [Column("x", 1, 0, 5), Column("y", -2)]}, "constraints"),
        ({"columns": [*BUILT.columns[:2], Column("unused", 0, 0, -1)]}, "constraints"),
        ({"rows": [Row("r", [(0, 1), (1, 3)], -1)]}, "constraints"),
        ({"rows": [*BUILT.rows, Row("empty", [], 1)]}, "constraints"),
    ],
)
def test_the_comparison_finds_each_difference(change, expected, tmp_path):
    changed = replace(BUILT, **change)
    assert differences(BUILT, changed) == {expected}
    if expected != "constraints":
        write(changed, tmp_path / "model.lp")
        assert outcome(BUILT, tmp_path / "model.lp") == "silent"


def test_the_comparison_passes_over_names_order_and_added_columns():
    columns = [Column("b", -2), Column("Constant", 7, 1, 1), Column("a", 1, None, 5), Column("Rgr", 0, 0, 5)]
    assert differences(BUILT, Problem(columns, [Row("s", [(0, 3), (2, 1), (3, 1)], 4, 4)], True)) == set()


def test_the_random_models_have_every_feature():
    models = [random_model(seed) for seed in range(MODELS)]
    parts = [part for model in models for part in (*model.rows, *model.columns)]
    kinds = {(type(part), part.lower is None, part.upper is None, part.lower == part.upper) for part in parts}
    assert len(kinds) == 10  # Rows and columns that are free, fixed, ranged, or bounded on either side.
    assert len({(model.maximize, bool(model.constant)) for model in models}) == 4
    assert any(not row.entries for model in models for row in model.rows)
