"""The audit of integer programs."""

import io
import json
import math
import random
from dataclasses import replace
from fractions import Fraction

import pytest

from benchmarks.audit_integer import enumerated, random_problem
from nrdp_ref import Basis, Claim, InputError, Problem, audit, read, read_solution, solve, write_certificate
from nrdp_ref.auditing.integer import audit as integer
from nrdp_ref.modelling.edits import relaxation
from tests.support import ROOT, answers

CASES = ROOT / "tests/cases/integer"
BIG_M = read(CASES / "big-m.lp")
LEAK = {"open": 1e-7, "flow": 100}


def model(objective, rows, bounds=None, integers=("n",), **keywords):
    return Problem.from_named(objective, rows, bounds, integers=integers, floats="decimal", **keywords)


def failed(report):
    return {finding.check for finding in report.findings if finding.exceeds(report.tolerance)}


def finding_of(report, check):
    return next(finding for finding in report.findings if finding.check == check)


@pytest.fixture
def no_tree(monkeypatch):
    """As on a model that is too large: every search stops before its first node."""
    monkeypatch.setattr(
        integer,
        "solve_within",
        lambda clock, problem, start=None, point=None, **_: solve(
            problem, start=start or "auto", node_limit=0, _point=point
        ),
    )


@pytest.mark.parametrize("case", answers(CASES / "answers.tsv"), ids=lambda case: case["file"])
def test_our_own_certificate_is_exact_even_with_no_time(case):
    problem, file = read(CASES / case["file"]), io.StringIO()
    write_certificate(solve(problem).certificate, problem, file)
    claim = read_solution(io.StringIO(file.getvalue()), problem)
    assert [audit(problem, claim, time_limit=limit).verdict for limit in (None, 0)] == ["exact"] * 2


@pytest.mark.parametrize("case", answers(CASES / "answers.tsv"), ids=lambda case: case["file"])
@pytest.mark.parametrize(
    "status", ["optimal", "feasible", "infeasible", "unbounded", "infeasible-or-unbounded"]
)
def test_a_status_alone(case, status):
    is_true = case["status"] in status.replace("-or-", " ").split() or (
        status == "feasible" and case["status"] != "infeasible"
    )
    assert audit(read(CASES / case["file"]), Claim(status)).verdict == ("exact" if is_true else "wrong")


def test_a_tree_that_proves_nothing_is_wrong():
    file = io.StringIO()
    write_certificate(replace(solve(BIG_M).certificate, tree=solve(BIG_M).certificate.tree[:-1]), BIG_M, file)
    assert failed(audit(BIG_M, read_solution(io.StringIO(file.getvalue()), BIG_M))) == {"tree"}


def test_a_worse_point_is_wrong_and_shows_its_gap():
    report = audit(BIG_M, Claim("optimal", {"other": 100}, 900))
    assert (report.verdict, failed(report), report.true_gap) == ("wrong", {"gap"}, Fraction(2, 9))
    assert (report.best, report.bound, finding_of(report, "gap").amount) == (700, 700, 200)
    assert "gap:     ~22.2% (200 / 900)" in str(report)
    assert json.loads(json.dumps(report.to_json()))["true_gap"] == "2/9"


@pytest.mark.parametrize(
    ("keywords", "excess", "verdict"),
    [
        ({}, 0, "exact"),
        ({}, 99, "within-tolerance"),
        ({}, 101, "wrong"),
        ({"mip_gap": 0}, 2, "wrong"),
        ({"mip_gap": 0.01}, 9_000, "within-tolerance"),
        ({"mip_gap": 0.01}, 11_000, "wrong"),
        ({"mip_gap": 0.01, "absolute": 5}, 6, "wrong"),
        ({"tolerance": 0}, 1, "wrong"),
        ({"tolerance": 0, "mip_gap": 1e-4}, 99, "within-tolerance"),
    ],
)
@pytest.mark.parametrize("sign", [1, -1])
def test_the_mip_gap(keywords, excess, verdict, sign):
    problem = model({"n": sign}, {"r": ({"n": 2}, ">=", 2 * 10**6 - 1)}, maximize=sign < 0)
    n = 10**6 + excess
    for claim in (
        Claim("optimal", [n], sign * n),
        Claim("optimal", [n]),
        Claim("optimal", objective=sign * n),
    ):
        assert audit(problem, claim, **keywords).verdict == verdict


def test_the_gap_excuses_no_objective_that_is_too_good_and_no_linear_program():
    assert audit(BIG_M, Claim("optimal", objective=699.99), mip_gap=0.5).verdict == "wrong"
    report = audit(relaxation(BIG_M), Claim("optimal", {"open": 1, "flow": 100}), mip_gap=0.9)
    assert (report.verdict, report.mip_gap, report.true_gap) == ("wrong", None, None)


@pytest.mark.parametrize("gap", [-1, 1, "a", math.nan])
def test_a_bad_gap_is_named(gap):
    with pytest.raises(InputError, match="mip_gap"):
        audit(BIG_M, Claim("optimal"), mip_gap=gap)


@pytest.mark.parametrize(
    ("value", "verdict"),
    [(10**7 + 1e-7, "within-tolerance"), (10**7 + 1e-5, "wrong"), (10**7 + 0.5, "wrong")],
)
def test_a_large_value_is_not_whole_for_being_large(value, verdict):
    report = audit(model({"n": 1}, {"r": ({"n": 1}, ">=", 10**7)}), Claim("optimal", [value]))
    assert (report.verdict, finding_of(report, "integrality").name) == (verdict, "n")


@pytest.mark.parametrize("status", ["optimal", "feasible"])
def test_a_leak_is_found_and_placed_with_no_tree(status, no_tree):
    report = audit(BIG_M, Claim(status, LEAK))
    assert (report.verdict, failed(report), report.truth) == ("wrong", {"rounding"}, None)
    leak = finding_of(report, "rounding")
    assert leak.name == "r1" and "'open' is 0, not ~1e-7" in leak.detail and "900" in leak.detail


def test_a_big_m_on_the_right_does_not_widen_the_tolerance(no_tree):
    rows = {"shut": ({"flow": 1, "n": 10**9}, "<=", 10**9), "demand": ({"flow": 1}, ">=", 100)}
    report = audit(model({"n": -1}, rows), Claim("feasible", {"n": 1 - 1e-7, "flow": 100}))
    assert "rounding" in failed(report) and "no point is feasible" in str(report)


def test_noise_that_leaks_nothing_passes():
    assert audit(BIG_M, Claim("optimal", {"open": 1 - 1e-9, "flow": 100}, 700)).verdict == "within-tolerance"


def test_values_beyond_the_digits_of_their_format_are_not_fixed_to_what_is_printed():
    problem = model({"n": 1}, {"r": ({"n": 3}, "==", 3 * 1234567)})
    text = "Value of objective function: 1234567\n\nActual values of the variables:\nn  {}\n"
    for printed, verdict in (("1.23457e+06", "within-tolerance"), ("1.23459e+06", "wrong")):
        assert audit(problem, read_solution(io.StringIO(text.format(printed)), problem)).verdict == verdict


@pytest.mark.parametrize("x", [[3], None])
@pytest.mark.parametrize(
    ("rows", "bounds"), [({"r": ({"n": 0.3333333}, "==", 1)}, None), ({}, {"n": (2.5, 2.9999999)})]
)
def test_a_borderline_status(rows, bounds, x):
    problem = model({"n": 1}, rows, bounds)
    report = audit(problem, Claim("optimal", x, 3))
    assert (report.verdict, report.borderline, report.truth.status) == (
        "within-tolerance",
        True,
        "infeasible",
    )
    assert audit(problem, Claim("optimal", x, 3), tolerance=1e-9).verdict == "wrong"
    assert "gap" in failed(audit(problem, Claim("optimal", x, 4)))


def test_an_objective_that_only_a_borderline_point_has_is_wrong():
    problem = model({"n": 1}, {"r": ({"n": 1}, "<=", 2.9999999)}, maximize=True)
    report = audit(problem, Claim("optimal", [3]))
    assert failed(report) == {"gap"} and "borderline" in finding_of(report, "rounding").detail


def test_a_borderline_point_is_not_called_wrong_for_passing_the_bound_of_an_unfinished_tree(no_tree):
    rows = {sense: ({"n": 1, "x": 1}, sense, 1.0000001) for sense in ("<=", ">=")}
    assert audit(model({"n": 1}, rows, {"x": (0, 1e-8)}), Claim("optimal", [1, 0])).verdict is None
    # As one equation, it is found infeasible with no node.
    problem = model({"n": 1}, {"r": ({"n": 1, "x": 1}, "==", 1.0000001)}, {"x": (0, 1e-8)})
    assert audit(problem, Claim("optimal", [1, 0])).verdict == "within-tolerance"


def test_an_unbounded_relaxation_does_not_make_the_problem_so():
    report = audit(read(CASES / "ray-but-no-point.lp"), Claim("unbounded"))
    assert report.verdict == "wrong" and "its relaxation is unbounded" in str(report)


def test_the_point_of_a_ray_must_be_whole():
    problem = model({"n": 1}, {}, maximize=True)
    verdicts = [audit(problem, Claim("unbounded", [x], ray=[0.3])).verdict for x in (1, 0.5)]
    assert verdicts == ["exact", "wrong"]


@pytest.mark.parametrize(
    ("objective", "verdict"), [(4, "exact"), (4 + 1e-9, "within-tolerance"), (5, "wrong")]
)
def test_the_objectives_of_feasible_points_have_holes(objective, verdict):
    assert audit(model({"n": 2}, {}), Claim("feasible", objective=objective)).verdict == verdict


def test_a_feasible_point_shows_its_gap():
    report = audit(BIG_M, Claim("feasible", {"other": 100}))
    assert (report.verdict, report.true_gap) == ("exact", Fraction(2, 9))


def test_duals_count_where_they_fit_the_fixed_problem_and_are_otherwise_not_checked():
    best = {"open": 1, "flow": 100}
    assert audit(BIG_M, Claim("optimal", best, y={"r2": 2})).verdict == "exact"
    assert audit(BIG_M, Claim("optimal", best, reduced_costs={"open": 500, "other": 7})).verdict == "exact"
    for part, words in (
        ({"y": {"r2": 3}}, "the duals"),
        ({"reduced_costs": {"open": 500, "other": 6}}, "the reduced costs"),
        ({"basis": Basis((1, 3))}, "the basis"),
    ):
        report = audit(BIG_M, Claim("optimal", best, **part))
        assert (report.verdict, report.unchecked) == ("within-tolerance", (words,))


def test_duals_of_the_fixed_problem_prove_no_optimum():
    claim = Claim("optimal", {"other": 100}, y={"r1": -7, "r2": 9})
    assert [audit(BIG_M, claim, time_limit=limit).verdict for limit in (0, None)] == [None, "wrong"]


def test_a_basis_alone_is_refused():
    with pytest.raises(InputError, match="--relax"):
        audit(BIG_M, Claim(basis=Basis((1, 3))))


def test_with_no_tree_the_report_says_what_is_proved_and_what_is_open(no_tree):
    report = audit(BIG_M, Claim("optimal", {"open": 1, "flow": 100}))
    assert (report.verdict, report.best, report.bound) == (None, 700, Fraction("200.00005"))
    assert report.undecided == ("whether the objective is within the MIP gap of the optimum",)
    assert all(words in str(report) for words in ("objective 700", "better than 200.00005", "at most ~71.4%"))


@pytest.mark.parametrize(
    ("claim", "keywords", "verdict"),
    [
        (Claim("optimal", {"open": 1, "flow": 100}), {"mip_gap": 0.72}, "within-tolerance"),
        (Claim("optimal", {"open": 1, "other": 100}), {}, "wrong"),
        (Claim("optimal", objective=199), {}, "wrong"),
        (Claim("optimal", objective=700), {}, None),
        (Claim("feasible", {"other": 100}), {}, "exact"),
        (Claim("unbounded"), {}, "wrong"),
        (Claim("infeasible"), {}, None),
    ],
)
def test_what_is_decided_with_no_tree(claim, keywords, verdict, no_tree):
    assert audit(BIG_M, claim, **keywords).verdict == verdict


def test_with_no_time_limit_a_search_that_would_take_for_ever_stops(monkeypatch):
    monkeypatch.setattr(integer, "SEARCH_SECONDS", 0.3)
    draw, names = random.Random(0), [f"n{j}" for j in range(60)]
    rows = {f"r{i}": {name: draw.randint(1, 99) for name in names} for i in range(7)}
    rows = {name: (terms, "==", sum(terms.values()) // 2) for name, terms in rows.items()}
    report = audit(model({}, rows, dict.fromkeys(names, (0, 1)), names), Claim("infeasible"))
    assert (report.verdict, report.undecided) == (None, ("whether the status is infeasible",))


def claims_about(problem, seed):
    draw, result = random.Random(seed), solve(problem)
    yield from map(Claim, ("optimal", "infeasible", "unbounded"))
    other = solve(replace(problem, columns=[c._replace(cost=draw.randint(0, 3)) for c in problem.columns]))
    for found in (result, other):
        if found.values:
            yield Claim(draw.choice(["optimal", "feasible"]), list(map(float, found.values.values())))


@pytest.mark.parametrize("seed", range(40))
def test_a_verdict_with_no_tree_is_the_one_that_the_tree_gives(seed, request):
    problem = random_problem(seed)
    claims = list(claims_about(problem, seed))
    full = [audit(problem, claim, mip_gap=0.1) for claim in claims]
    assert {(report.truth.status, report.truth.objective) for report in full} == {enumerated(problem)}
    request.getfixturevalue("no_tree")
    for claim, report in zip(claims, full, strict=True):
        verdict = audit(problem, claim, mip_gap=0.1).verdict
        assert verdict is None or (verdict == "wrong") == (report.verdict == "wrong")
        assert verdict != "exact" or report.verdict == "exact"


@pytest.mark.parametrize("seed", range(40))
def test_certified_answers_pass_as_doubles_and_lose_exact_with_any_change(seed):
    problem = random_problem(seed)
    if (result := solve(problem)).objective is not None:
        x = list(result.values.values())
        assert audit(problem, Claim("optimal", x, result.objective), tolerance=0).verdict == "exact"
        assert (
            audit(problem, Claim("optimal", list(map(float, x)), float(result.objective))).verdict != "wrong"
        )
        x[problem.integers[0]] += Fraction(1, 10**12)
        assert audit(problem, Claim("optimal", x, result.objective)).verdict != "exact"
    else:
        assert audit(problem, Claim("optimal", objective=0)).verdict == "wrong"
