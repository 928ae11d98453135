"""What CBC, CPLEX, HiGHS and MIPLIB write under other options and statuses."""

import io
import re
import subprocess
import warnings

import highspy
import pytest

from nrdp_ref import InputError, InputWarning, audit, read, read_solution
from nrdp_ref.formats.models import parse
from tests.support import ROOT, program

DISPUTES = ROOT / "tests/cases/disputes"
PASSES = ("exact", "within-tolerance")
KNAPSACK, PARITY = read(DISPUTES / "knapsack.lp"), read(DISPUTES / "parity.lp")

pytestmark = pytest.mark.filterwarnings("ignore::nrdp_ref.InputWarning")


def audited(problem, text, **options):
    return audit(problem, read_solution(io.StringIO(text), problem), **options)


@pytest.mark.parametrize(
    ("model", "solution", "status"),
    [
        ("cbc-integer", "cbc-integer", "optimal"),
        ("int-then-bin", "int-then-bin", "optimal"),
        ("knapsack", "cplex-pool-member", "feasible"),
        ("parity", "miplib-infeas", "infeasible"),
        ("parity", "highs-glpsol-style", "infeasible"),
    ],
)
def test_a_correct_file_passes(model, solution, status):
    report = audited(read(DISPUTES / f"{model}.lp"), (DISPUTES / f"{solution}.sol").read_text())
    assert report.verdict in PASSES and report.claimed_status == status


def mixed_model(idle, integers):
    """With both integers, the optimum is 22/3 at n = 2, k = 1, y = 1/3."""
    rest = "".join(f" - u{j}" for j in range(idle))
    rows = "c: 3 y + n + k <= 4\nBounds\n n <= 2.5\n k <= 1.5"
    return f"Maximize\n obj: 2 n + 3 k + y{rest}\nSubject To\n {rows}\nGeneral\n {integers}\nEnd\n"


def from_cbc(model, folder, *options):
    (folder / "model.lp").write_text(model)
    command = [program("cbc"), "model.lp", "-solve", *options, "-solution", "out.sol"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return (folder / "out.sol").read_text()


@pytest.mark.parametrize("style", ["normal", "integer", "rows", "all", "csv"])
@pytest.mark.parametrize("integers", ["n k", "k", "n k y u0", "u0"])
@pytest.mark.parametrize("idle", [1, 60])
def test_each_of_cbcs_styles_passes(style, integers, idle, tmp_path):
    model = mixed_model(idle, integers)
    assert audited(parse(model), from_cbc(model, tmp_path, "-printingOptions", style)).verdict in PASSES


@pytest.mark.parametrize("idle", [1, 60])
def test_a_list_of_integers_is_still_judged(idle, tmp_path):
    model = mixed_model(idle, "n k")
    problem, text = parse(model), from_cbc(model, tmp_path, "-printingOptions", "integer")
    for old, new in (("7.333", "7.433"), ("7.333", "7.233"), (r"(n +)2", r"\g<1>1"), (r"(k +)1", r"\g<1>2")):
        assert audited(problem, re.sub(old, new, text)).verdict == "wrong"
    with pytest.raises(InputError, match=r"truncated.*'k'"):
        audited(problem, "".join(text.splitlines(keepends=True)[:-1]))


def test_a_large_list_of_integers_warns_only_if_it_needs_the_other_columns(tmp_path):
    model = mixed_model(60, "n k")
    with pytest.warns(InputWarning, match="left open"):
        audited(parse(model), from_cbc(model, tmp_path, "-printingOptions", "integer"))
    model = model.replace("+ y", "- y")
    warnings.simplefilter("error", InputWarning)
    assert audited(parse(model), from_cbc(model, tmp_path)).verdict in PASSES


@pytest.mark.parametrize(
    ("options", "name"),
    [
        ("-printingOptions special", "C arrays"),
        ("-printingOptions rhs", "ranging"),
        ("-printingOptions objective", "ranging"),
        ("-printingOptions fixint", "list of bounds"),
        ("-printMask y", "printMask"),
    ],
)
def test_a_style_that_holds_no_point_is_refused_by_name(options, name, tmp_path):
    model = mixed_model(1, "n k")
    with pytest.raises(InputError, match=name):
        audited(parse(model), from_cbc(model, tmp_path, *options.split()))


def test_a_damaged_heading_of_cbcs_gets_no_verdict():
    text = (DISPUTES / "cbc-integer.sol").read_text().replace("4.50000000", "4.50000000 and more")
    with pytest.raises(InputError, match=r"line 1: .*damaged"):
        audited(read(DISPUTES / "cbc-integer.lp"), text)


def with_cplex_status(code):
    """A point that is feasible, and far from optimal."""
    return (DISPUTES / "cplex-pool-member.sol").read_text().replace('Value="127"', f'Value="{code}"')


@pytest.mark.parametrize(
    ("codes", "passes"),
    [((23, 104, 105, 107, 109, 111, 113, 116, 127, 128, 131), True), ((101, 102, 103, 129, 130), False)],
)
def test_what_cplexs_statuses_claim(codes, passes):
    assert {audited(KNAPSACK, with_cplex_status(code)).verdict in PASSES for code in codes} == {passes}


@pytest.mark.parametrize(
    ("codes", "cause"),
    [((106, 108, 110, 112, 114, 117, 132, 133), "no answer"), ((14, 19, 120, 126), "FeasOpt")],
)
def test_cplexs_other_statuses_claim_nothing(codes, cause):
    for code in codes:
        with pytest.raises(InputError, match=cause):
            audited(KNAPSACK, with_cplex_status(code))


MIPLIB = "=obj= 361\nx1 1\nx8 1\nx16 1\nx18 1\n"


@pytest.mark.parametrize(
    "text",
    [MIPLIB, "# A note\n" + MIPLIB.replace(" 1\n", " 1 \t(obj:5)\n"), MIPLIB.replace(" ", "\t"), "=obj= 0\n"],
)
def test_a_miplib_file_omits_zeros_and_claims_a_feasible_point(text):
    warnings.simplefilter("error", InputWarning)
    report = audited(KNAPSACK, text)
    assert (report.verdict, report.claimed_status) == ("exact", "feasible")


@pytest.mark.parametrize(
    "text", [MIPLIB.replace("361", "360"), "=obj= 574\nx2 1\nx21 1\ng 74\n", "=infeas=\n"]
)
def test_a_false_miplib_file_is_wrong(text):
    assert audited(KNAPSACK, text).verdict == "wrong"


def test_infeasible_with_a_point_is_refused():
    with pytest.raises(InputError, match="only line"):
        audited(PARITY, "=infeas=\nx 1\n")


LINEAR = {
    "optimal": "min\n x + 3\nst\n x + y >= 2\n x + 2 y <= 3.5\n",
    "infeasible": "min\n x\nst\n x + y >= 2\n x + y <= 1\n",
    "unbounded": "max\n x\nst\n x - y <= 2\n",
}
NO_PRESOLVE = {"presolve": "off"}


def from_highs(model, folder, options):
    """In glpsol's style. With no options, it does not run."""
    (folder / "model.lp").write_text(model)
    highs = highspy.Highs()
    for option, value in {"output_flag": False, **(options or {})}.items():
        highs.setOptionValue(option, value)
    highs.readModel(str(folder / "model.lp"))
    if options is not None:
        highs.run()
    highs.writeSolution(str(folder / "out.sol"), 2)
    return (folder / "out.sol").read_text()


@pytest.mark.parametrize(
    "options", [{}, NO_PRESOLVE, {**NO_PRESOLVE, "solver": "ipm", "run_crossover": "off"}]
)
@pytest.mark.parametrize("integers", ["", "general\n x\n"])
@pytest.mark.parametrize("status", LINEAR)
def test_highs_in_glpsols_style_claims_its_status(status, integers, options, tmp_path):
    model = f"{LINEAR[status]}{integers}end\n"
    text = from_highs(model, tmp_path, options)
    report = audited(parse(model), text)
    assert report.verdict in PASSES
    assert report.claimed_status == ("infeasible-or-unbounded" if "UNDEFINED" in text else status)


@pytest.mark.parametrize("options", [None, {**NO_PRESOLVE, "time_limit": 0.0}])
@pytest.mark.parametrize("integers", ["", "general\n x\n"])
def test_a_stopped_highs_is_no_answer(integers, options, tmp_path):
    model = f"{LINEAR['optimal']}{integers}end\n"
    with pytest.raises(InputError, match="no answer"):
        audited(parse(model), from_highs(model, tmp_path, options))


def test_a_file_with_a_point_still_needs_its_last_line(tmp_path):
    model = f"{LINEAR['optimal']}end\n"
    lines = from_highs(model, tmp_path, {}).splitlines(keepends=True)
    for kept in range(1, len(lines)):
        with pytest.raises(InputError, match="truncated"):
            audited(parse(model), "".join(lines[:kept]))


def test_a_file_without_values_must_be_of_this_model():
    with pytest.raises(InputError, match="another model"):
        audited(KNAPSACK, (DISPUTES / "highs-glpsol-style.sol").read_text())


SOLVED_NOTHING = [
    "s mip 2 1 u 0\ni 1 0\ni 2 0\nj 1 0\ne o f\n",
    "s bas 2 1 u u 0\n",
    "no solution available\n",
    "No primal information available.\n",
    "ENDATA\n",
    "HiGHS v1\nNone\n",
]


@pytest.mark.parametrize("text", SOLVED_NOTHING)
@pytest.mark.parametrize("integers", ["", "General\n x\n"])
def test_a_run_that_solved_nothing_is_not_excused_as_borderline(text, integers):
    problem = parse(f"Minimize\n x\nSubject To\n x >= 0.999999999\n x <= 1.000000001\n{integers}End\n")
    assert audited(problem, "status infeasible-or-unbounded\n").verdict == "within-tolerance"
    with pytest.raises(InputError, match=r"no answer.*has an optimum"):
        audited(problem, text)


def test_glpks_undefined_is_refused_for_a_model_with_an_optimum():
    with pytest.raises(InputError, match=r"UNDEFINED.*has an optimum"):
        audited(read(DISPUTES / "undefined.mps"), (DISPUTES / "undefined.sol").read_text())


@pytest.mark.parametrize("model", ["parity-30.lp", "logarithms.lp"])
def test_a_run_that_solved_nothing_has_no_verdict_before_the_truth_is_known(model):
    assert audited(read(DISPUTES / model), "no solution available\n", time_limit=0).verdict is None
