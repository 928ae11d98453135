"""Input that is small on disk cannot use up the memory."""

import io
import json

import pytest

from benchmarks.costly import SMALL_MODEL, capped, long_certificate, many_long_terms, padded, wide_exponents
from nrdp_ref import InputError, read, read_certificate, read_solution
from nrdp_ref.rationals import parse_number, parsing

LP = "Minimize\n x\nSubject To\n", "\n r: x >= 1\nEnd\n"
MPS = "NAME\nROWS\n N c\n G r\nCOLUMNS\n", "\n x c 1 r 1\nRHS\n R r 1\nENDATA\n"
LP_SOLVE = "min: x;\n", "\nr: x >= 1;\n"
# In megabytes. The memory cap is less than the padding.
CAP, PADDING = 120, 130


@pytest.fixture
def small(tmp_path):
    (path := tmp_path / "small.lp").write_text(SMALL_MODEL)
    return path


@pytest.mark.parametrize(
    ("model", "padding", "encoding"),
    [
        (MPS, "* note\n", "utf-8"),
        *(
            pytest.param(*case, marks=pytest.mark.slow)
            for case in [
                (LP, "\n", "utf-8"),
                (MPS, " ", "utf-8"),
                (LP, " \t\r\n", "utf-16-le"),
                (LP, "\xa0\t", "utf-8"),
                (LP, " \\ note\n\n", "utf-8"),
                ((f"{LP[0]} \\", LP[1]), "one long note ", "utf-8"),
                ((f"{LP[0]} s: x >= 0 \\", LP[1]), "one long note ", "utf-8"),
                (("", "".join(MPS)), "*\n", "utf-8"),
                (("".join(MPS), ""), "\0", "utf-8"),
                (LP_SOLVE, "/* note */\n", "utf-8"),
                (LP_SOLVE, "// note\n", "utf-8"),
            ]
        ),
    ],
)
def test_a_padded_model_is_solved(model, padding, encoding, tmp_path):
    (path := tmp_path / "model.gz").write_bytes(padded(model[0], padding, model[1], PADDING, encoding))
    run = capped("solve", path, "--json", megabytes=CAP)
    assert (run.code, run.errors, json.loads(run.output)["objective"]) == (0, "", "1")


@pytest.mark.parametrize(
    ("command", "before", "padding", "after"),
    [
        (
            "check",
            '{"format": "nrdp-certificate", "version": 1,',
            "\n",
            '"status": "optimal", "x": {"y": 0.5}, "y": {"r": 0.5}}',
        ),
        ("audit", "x 0\n", "# note\n\n", "y 0.5\n"),
    ],
)
@pytest.mark.slow
def test_a_padded_answer_is_judged(command, before, padding, after, small):
    (path := small.with_name("answer.gz")).write_bytes(padded(before, padding, after, PADDING))
    run = capped(command, small, path, megabytes=CAP)
    assert (run.code, run.errors) == (0, "")


@pytest.mark.parametrize(
    ("before", "padding"), [("".join(LP), "junk\n"), (LP[0], "+ x "), (LP_SOLVE[0], ";")]
)
def test_other_text_that_only_repeats_is_refused(before, padding, tmp_path):
    (path := tmp_path / "model.gz").write_bytes(padded(before, padding, "", PADDING))
    run = capped("solve", path, megabytes=CAP)
    assert run.code == 2 and "again and again" in run.errors


def test_too_many_digits_are_refused(tmp_path):
    (path := tmp_path / "model.lp").write_text(many_long_terms(50_000))
    run = capped("solve", path, megabytes=CAP)
    assert run.code == 2 and "line 4" in run.errors and "limit of 100,000,000 digits" in run.errors


@pytest.mark.parametrize(
    "template",
    [
        "Minimize\n {0} x + {0} y\nSubject To\n {0} x >= 1\nEnd",
        "Minimize\n x\nBounds\n x <= {0}\n y <= {0}\n z = {0}\nEnd",
        "min: {0} x + {0} y;\nr: x >= {0};",
        "ROWS\n N c\n E r\nCOLUMNS\n x c {0} r {0}\nRHS\n R r {0}\nENDATA",
    ],
)
@pytest.mark.filterwarnings("ignore::nrdp_ref.InputWarning")
def test_a_long_number_counts_once_wherever_it_stands(template, monkeypatch):
    monkeypatch.setattr(parsing, "MAX_TOTAL_DIGITS", 3_000)
    assert read(io.StringIO(template.format("1e-1000"))).columns
    with pytest.raises(InputError, match="limit of 3,000 digits"):
        read(io.StringIO(template.format("1e-1001")))
    assert parse_number("1e5000") == 10**5000


def test_no_double_counts_towards_the_limit(monkeypatch):
    monkeypatch.setattr(parsing, "MAX_TOTAL_DIGITS", 0)
    text = "Minimize\n 1.7976931348623157e308 x + 4.9406564584124654e-324 y\nEnd"
    assert len(read(io.StringIO(text)).columns) == 2


def test_an_answer_is_limited_only_in_what_its_exponents_add(small, monkeypatch):
    monkeypatch.setattr(parsing, "MAX_TOTAL_DIGITS", 1_000)
    problem, text = read(small), long_certificate(5_000)
    assert read_certificate(io.StringIO(text), problem).x[0].denominator > 10**4_900
    for reader, answer in (
        (read_certificate, long_certificate(1).replace("1/2", "1e2000")),
        (read_solution, "x 1e2000\ny 1"),
    ):
        with pytest.raises(InputError, match="limit of 1,000 digits"):
            reader(io.StringIO(answer), problem)


@pytest.mark.slow
def test_a_million_digits_are_checked_or_stopped(small):
    (path := small.with_name("long.json")).write_text(long_certificate(999_999))
    assert "complementary slackness" in capped("check", small, path).output
    run = capped("audit", small, path, "--time-limit", 2)
    assert run.code in (1, 3) and "memory" not in run.errors


@pytest.mark.slow
def test_wide_exponents_stop_at_the_limit(tmp_path):
    (path := tmp_path / "model.lp").write_text(wide_exponents(60))
    run = capped("solve", path, "--time-limit", 1)
    assert run.code == 3 and "time limit" in run.errors
