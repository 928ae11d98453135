"""`reduce` on integer programs: it needs no optimum, and keeps the kind of fault."""

import random
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from math import inf

import numpy
import pytest
import scipy.optimize

from nrdp_ref import (
    Claim,
    InputError,
    InputWarning,
    Problem,
    audit,
    check,
    linprog,
    read,
    read_certificate,
    read_solution,
    solve,
    write,
)
from nrdp_ref.cli.main import main
from nrdp_ref.modelling.edits import relaxation
from nrdp_ref.testing import assert_correct, reduce, reducing
from nrdp_ref.testing.shrinking import reducer, tuning
from tests.support import ROOT, program

DISPUTES = ROOT / "tests/cases/disputes"
KNAPSACK = read(ROOT / "tests/cases/integer/knapsack.lp")
BROKEN_ROW = "wrong: the answer fails the check of rows"
SITE = Problem.from_named(
    {"ship": 1, "open": 50, "buy": 9, "other": 1},
    {
        "link": ({"ship": 1, "open": -(10**7)}, "<=", 0),
        "demand": ({"ship": 1, "buy": 1}, ">=", 20),
        "aside": ({"other": 1, "buy": 2}, ">=", 3),
    },
    {"open": (0, 1)},
    integers=["open"],
)


def leaks_and_ignores_singletons(c, A_ub, b_ub, integrality=0, **model):
    """Two faults with one symptom. Only the first needs integers, and the second has the smaller example."""
    if A_ub is not None:
        is_kept = numpy.count_nonzero(A_ub, axis=1) != 1
        A_ub, b_ub = (A_ub[is_kept], b_ub[is_kept]) if is_kept.any() else (None, None)
    relaxed = linprog(c, A_ub, b_ub, **model)
    if relaxed.status == 0:
        x = numpy.where(integrality, numpy.float64(relaxed.x).round(), numpy.float64(relaxed.x))
        if abs(x - numpy.float64(relaxed.x)).max() < 1e-5:
            return {"status": 0, "x": x, "fun": c @ x}
    return linprog(c, A_ub, b_ub, integrality=integrality, **model)


def assert_is_a_leak(small):
    """The optimum of the relaxation is nearly integral, and rounding it breaks a row by much."""
    problem = small.problem
    assert problem.integers and len(problem.rows) <= 3 and check(problem, small.certificate)
    x = solve(relaxation(problem)).certificate.x
    rounded = [round(value) if j in problem.integers else value for j, value in enumerate(x)]
    assert 0 < max(abs(a - b) for a, b in zip(x, rounded, strict=True)) <= Fraction(1, 10**4)
    assert audit(problem, Claim("feasible", rounded), absolute="0.1").verdict == "wrong"
    assert "This is a big-M leak" in str(small) and "needs the integer columns" in str(small)


def test_a_leak_stays_a_leak_and_the_other_fault_is_mentioned():
    small = reduce(SITE, leaks_and_ignores_singletons)
    assert small.fault == BROKEN_ROW
    assert_is_a_leak(small)
    assert_correct(relaxation(small.problem), leaks_and_ignores_singletons)
    assert "Another fault was met on the way, with 1 row and 1 column, and" in str(small)


def test_a_fault_that_needs_integers_does_not_become_one_of_linear_programs():
    def rounds_up_and_ignores_singletons(c, integrality=0, **model):
        result = leaks_and_ignores_singletons(c, **model)
        if result["status"] != 0:
            return result
        x = numpy.where(integrality, numpy.ceil(result["x"]), result["x"])
        return {"status": 0, "x": x, "fun": c @ x}

    problem = Problem.from_arrays([-3, -1], [[2, 2]], [3], bounds=(0, 5), integrality=1)
    small = reduce(problem, rounds_up_and_ignores_singletons)
    assert small.fault == BROKEN_ROW and small.problem.integers and "big-M" not in str(small)
    assert_correct(relaxation(small.problem), rounds_up_and_ignores_singletons)


def test_a_fault_that_needs_no_integers_loses_them():
    problem = Problem.from_arrays([-1, -1], [[1, 0]], [3], bounds=(0, 5), integrality=1)
    small = reduce(problem, leaks_and_ignores_singletons)
    assert small.fault == BROKEN_ROW and not small.problem.integers and "needs the integer" not in str(small)


def market_split():
    """No search finds a point soon. The costs leave the optimum open even with one."""
    draw = random.Random(1)
    point = [draw.randrange(2) for _ in range(50)]
    rows = [[draw.randrange(100) for _ in point] for _ in range(6)]
    problem = Problem.from_arrays(
        [draw.randrange(1, 9) for _ in point],
        A_eq=rows,
        b_eq=[int(numpy.dot(row, point)) for row in rows],
        bounds=(0, 1),
        integrality=1,
    )
    return problem, point


class Interrupt(Exception):
    pass


def first_step(problem, solver, **options):
    def stop(reduction):
        steps.append(reduction)
        raise Interrupt

    steps = []
    with suppress(Interrupt):
        reduce(problem, solver, progress=stop, **options)
    return steps[0]


def says_infeasible(c, **model):
    return {"status": 2}


@pytest.mark.slow
def test_a_witness_refutes_the_answer_and_is_saved_in_place_of_a_certificate(tmp_path):
    (problem, point), output = market_split(), tmp_path / "small.lp"
    reduce(KNAPSACK, says_infeasible, output=output)
    assert (tmp_path / "small.json").exists()
    step = first_step(problem, says_infeasible, witness=point, output=output)
    assert step.fault == "wrong: claims infeasible, but the problem is optimal"
    assert "not proved yet" in str(step) and "is proved in exact" not in str(step)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["small.lp", "small.txt", "small.witness.sol"]
    assert list(read_solution(tmp_path / "small.witness.sol", read(output)).x) == point

    small = reduce(problem, says_infeasible, witness=point, output=output)
    assert small.finished and small.fault == step.fault and len(small.problem.columns) == 1
    assert sorted(path.name for path in tmp_path.iterdir()) == ["small.json", "small.lp", "small.txt"]
    saved = read(output)
    assert check(saved, read_certificate(tmp_path / "small.json", saved))


@pytest.mark.slow
def test_the_command_takes_a_witness_and_says_what_it_saved(tmp_path, monkeypatch, capsys):
    problem, point = market_split()
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(ROOT)
    write(problem, "split.lp")
    (tmp_path / "known.sol").write_text(
        "".join(f"{c.name} {v}\n" for c, v in zip(problem.columns, point, strict=True))
    )
    monkeypatch.setattr(reducer.Reducer, "run", lambda self: False)
    monkeypatch.setattr(tuning, "LAST_PROOF_SECONDS", 0)
    arguments = [
        "reduce",
        "split.lp",
        f"{__name__}:says_infeasible",
        "--witness",
        "known.sol",
        "-o",
        "small.lp",
    ]
    assert main(arguments) == 3
    printed = capsys.readouterr()
    assert printed.out.startswith("wrong: claims infeasible")
    assert "no certificate yet; the best point is in small.witness.sol" in printed.err


def test_a_certificate_that_a_step_lacks_is_proved_on_demand_and_at_the_end(monkeypatch, tmp_path):
    def crashes(c, **model):
        return 1 / 0

    monkeypatch.setattr(reducing, "FEW_NODES", 0)
    step = first_step(KNAPSACK, crashes, output=tmp_path / "small.lp")
    assert "not proved yet" in str(step) and not (tmp_path / "small.json").exists()
    assert check(step.problem, step.certificate) and step.certificate.status == "optimal"

    monkeypatch.setattr(reducer.Reducer, "run", lambda self: True)
    last = reduce(KNAPSACK, crashes, output=tmp_path / "small.lp")
    assert check(last.problem, read_certificate(tmp_path / "small.json", last.problem))


def test_a_bad_witness_gets_one_warning_and_a_wrong_type_is_refused():
    with pytest.warns(InputWarning, match="the witness is not used") as caught:
        assert reduce(KNAPSACK, says_infeasible, witness=[1] * len(KNAPSACK.columns)).fault
    assert len(caught) == 1
    with pytest.raises(InputError, match="witness must be"):
        reduce(KNAPSACK, says_infeasible, witness="better.sol")


def test_a_right_answer_is_shown_in_the_models_terms_with_the_gap_that_excuses_it():
    def stops_one_short(c, bounds, **model):
        x = max(bounds[0][1] - 1, bounds[0][0])
        return {"status": 0, "x": [x], "fun": c[0] * x}

    count = Problem.from_arrays([1], bounds=(0, 100_000), integrality=1, maximize=True)
    count = replace(count, constant=Fraction(5))
    excused = str(reduce(count, stops_one_short))
    assert "MIP gap 0.0001" in excused and "is 1 worse than the optimum, which only the MIP gap" in excused
    assert "claimed: optimal, objective 100004\n" in excused and "optimal, objective 100005\n" in excused
    assert "excuses" not in str(reduce(count, linprog))
    with pytest.raises(
        AssertionError, match=r"objective -99999 \(100004 with the original sign and constant\)"
    ):
        assert_correct(count, stops_one_short, mip_gap=0)
    assert "objective -1 (1 with the original sign)" in str(reduce(count, stops_one_short, mip_gap=0))


@pytest.mark.parametrize("function", [scipy.optimize.linprog, scipy.optimize.milp])
def test_a_maximum_keeps_its_sign(function):
    report = str(reduce(read(DISPUTES / "logarithms.lp"), function))
    assert "optimal, objective ~18.86723047" in report and "-18" not in report


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*PuLP does not write")
@pytest.mark.parametrize(
    ("model", "solver", "command"),
    [
        ("job-shop.mps", "glpsol", "PROGRAM --freemps {model} -w {solution}"),
        ("lots-big-m.mps", "lp_solve", 'sh -c "PROGRAM -fmps $0 -S3 > $1" {model} {solution}'),
    ],
)
def test_a_real_leak_is_reduced_to_a_few_rows(model, solver, command):
    command = command.replace("PROGRAM", str(program(solver)))
    small = reduce(read(DISPUTES / model), command=command)
    assert small.finished and small.fault == BROKEN_ROW
    assert_is_a_leak(small)
    assert reduce(relaxation(small.problem), command=command).fault is None


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*PuLP does not write")
def test_the_better_point_is_carried_through_the_edits(monkeypatch):
    def opens_everything(c, *, integrality, bounds, constraints):
        lower = numpy.where(integrality, bounds.ub, bounds.lb)
        return scipy.optimize.milp(
            c, integrality=integrality, bounds=(lower, bounds.ub), constraints=constraints
        )

    # With no nodes, only the witness can show that an answer is beaten.
    monkeypatch.setattr(tuning, "NODES_OF_A_STEP", 0)
    lots = read(DISPUTES / "lots.mps")
    small = reduce(lots, opens_everything, witness=read_solution(DISPUTES / "lots.highs.sol", lots))
    assert small.finished and small.fault == "wrong: the answer fails the check of gap"
    assert (len(small.problem.rows), len(small.problem.columns), len(small.problem.integers)) == (0, 1, 1)
    assert check(small.problem, small.certificate) and small.problem.columns[0].cost > 0


@pytest.mark.slow
def test_a_programs_fault_is_reduced_with_its_integer_columns(tmp_path):
    problem = Problem.from_named(
        {"x": 1, "y": -1, "z": 2},
        {"gap": (8, {"x": 7}, 10), "other": ({"y": 1, "z": 1}, "<=", 4)},
        {"x": (0, 2), "z": (0, 3)},
        integers=["x", "z"],
    )
    command = f"{program('glpsol')} --freemps {{model}} -w {{solution}}"
    small = reduce(problem, command=command, output=tmp_path / "small.lp")
    assert small.fault == "wrong: claims optimal, but the problem is infeasible"
    model = read(tmp_path / "small.lp")
    assert model.integers == (0,) and check(model, read_certificate(tmp_path / "small.json", model))


def test_an_answer_that_stays_open_ends_at_the_default_limit(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(ROOT)
    monkeypatch.setattr(reducing, "SEARCH_SECONDS", 0.3)
    write(market_split()[0], "split.lp")
    assert main(["reduce", "split.lp", f"{__name__}:says_infeasible", "-o", "small.lp"]) == 3
    printed = capsys.readouterr()
    said = " ".join(printed.err.split())
    assert "the default limit of 0.3 s was reached" in said and "open: whether" in said
    assert "--witness" in said and "--time-limit" in said
    assert not printed.out and [path.name for path in tmp_path.iterdir()] == ["split.lp"]


def test_the_default_limit_is_only_for_an_integer_program_with_no_limit_of_its_own(monkeypatch):
    monkeypatch.setattr(reducing, "SEARCH_SECONDS", 0)
    with pytest.raises(TimeoutError, match="the default limit"):
        reduce(KNAPSACK, linprog)
    for problem, time_limit in [(KNAPSACK, inf), (KNAPSACK, 600), (relaxation(KNAPSACK), None)]:
        assert reduce(problem, linprog, time_limit=time_limit).fault is None
