"""The shared arguments, and the refusal of bad ones."""

import pytest

from tests.support import ROOT

SAMPLES = ROOT / "tests" / "samples"
BAKERY = SAMPLES / "bakery.lp"


def test_relax(run):
    assert "-1/2 (-0.5)" in run("solve", ROOT / "tests/cases/dialects/m11_BV.mps", "--relax")[1]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["solve", "absent\x1b.lp"], "absent\\x1b.lp: cannot be read"),
        (["solve", ROOT / "tests/cases/dialects/m11_BV.mps", "--steps"], "but 'x' is integer"),
        (["solve"], "required: MODEL"),
        (["solve", BAKERY, "--time-limit", "nan"], "a number of seconds"),
        (["solve", BAKERY, "--digits", "0"], "an integer from 1"),
        (["solve", BAKERY, "--start", "slack", "--resume", "basis"], "not allowed with"),
        (["solve", BAKERY, "--certificate", "absent/proof"], "folder does not exist"),
        (["solve", BAKERY, "--certificate", "-", "--json"], "only one of"),
        (["check", BAKERY, SAMPLES / "infeasible.v1.json"], "line 6: y: the model has no row named 'demand'"),
        (["export", ROOT / "tests/cases/dialects/l14_fraction.lp", "--to", "mps"], "--fractions"),
        (["sovle"], "invalid choice"),
    ],
)
def test_bad_input_gets_one_line_and_exit_code_2(arguments, cause, run):
    code, out, err = run(*arguments)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert cause in err


def test_an_output_never_replaces_the_model(run, tmp_path):
    model = tmp_path / "model.lp"
    model.write_bytes(BAKERY.read_bytes())
    assert run("solve", model, "--certificate", model)[0] == 2
    assert run("export", model, "--to", "mps", "-o", model)[0] == 2
    assert model.read_bytes() == BAKERY.read_bytes()
