"""The Pyomo solver against Pyomo's interface to HiGHS, and the audit of a solved model."""

import json
import pickle
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from math import inf

import pyomo.environ as pyo
import pytest

from nrdp_ref import InputError, InputWarning, LimitReached, __version__, check
from nrdp_ref.adapters.pyomo import NRDP, audit, exact_result
from tests.adapters.pyomo.models import (
    knapsack,
    model_of,
    small,
    solve,
    solve_with_highs,
    solved,
    with_suffixes,
)
from tests.adapters.samples import has_one_primal_and_dual_optimum, samples

SIZES = [20, pytest.param(600, marks=pytest.mark.slow)]


def by_name(suffix):
    return {owner.name: value for owner, value in suffix.items()}


def ending(results):
    return str(results.solver.status), str(results.solver.termination_condition)


@pytest.mark.parametrize("count", SIZES)
def test_values_and_duals_equal_those_of_highs(count):
    seen = Counter()
    for problem in samples("pyomo", count):
        ours, theirs = (with_suffixes(model_of(problem)) for _ in range(2))
        if not ours.rows:
            continue
        results, reference = solve(ours), solve_with_highs(theirs)
        exact = exact_result(results)
        assert ending(results)[1] == ending(reference)[1] == exact.status
        assert audit(theirs, reference).verdict in ("exact", "within-tolerance")
        seen[exact.status] += 1
        if exact.status != "optimal":
            continue
        assert pyo.value(ours.cost) == pytest.approx(pyo.value(theirs.cost)) == exact.objective
        if has_one_primal_and_dual_optimum(exact):
            seen["unique"] += 1
            for name in exact.values:
                expected = theirs.find_component(name).value
                assert ours.find_component(name).value == pytest.approx(expected, abs=1e-9)
            for suffix in ("dual", "rc"):
                expected = by_name(theirs.component(suffix))
                assert by_name(ours.component(suffix)) == pytest.approx(expected, abs=1e-9)
    assert min(seen["optimal"], seen["infeasible"], seen["unbounded"], seen["unique"]) >= count // 10


@pytest.mark.parametrize("count", SIZES)
def test_integer_optima_equal_those_of_highs(count):
    seen = Counter()
    for problem in samples("pyomo integers", count):
        boxed = [
            column._replace(lower=max(column.lower or 0, -9), upper=min(column.upper or 9, 9))
            for column in problem.columns
        ]
        mixed_integer = replace(problem, columns=boxed, integers=range(0, len(boxed), 2))
        ours, theirs = model_of(mixed_integer), model_of(mixed_integer)
        if not ours.rows:
            continue
        exact, reference = solved(ours), solve_with_highs(theirs)
        assert exact.status == ending(reference)[1]
        assert audit(theirs, reference).verdict in ("exact", "within-tolerance")
        if exact.status == "optimal":
            assert exact.objective == pytest.approx(pyo.value(theirs.cost), abs=1e-5)
        seen[exact.status] += 1
    assert min(seen["optimal"], seen["infeasible"]) >= count // 10


@pytest.mark.parametrize("sign", [1, -1])
def test_the_suffixes_in_either_sense(sign):
    model = small()
    if sign < 0:
        model.profit.set_value(-model.profit.expr)
        model.profit.sense = pyo.minimize
    results = solve(model)
    pyo.assert_optimal_termination(results)
    assert (model.x.value, model.y.value, model.x.stale) == (3 / 11, 2 / 11, False)
    assert by_name(model.dual) == {"wood": sign * 3 / 11, "labour": -sign * 2 / 11, "spare": 0}
    assert by_name(model.rc) == {"x": 0, "y": 0, "z": -sign * 2}
    assert by_name(model.slack) == {"wood": 0, "labour": 0, "spare": -27 / 11}
    assert results.problem.lower_bound == results.problem.upper_bound == sign * 16 / 11
    exact = exact_result(results)
    assert (exact.objective, exact.values["x"]) == (sign * Fraction(16, 11), Fraction(3, 11))
    assert exact.duals["wood"] == sign * Fraction(3, 11) and check(exact.problem, exact.certificate)


def test_a_solution_can_be_loaded_later_and_stored(tmp_path):
    model = small()
    results = solve(model, load_solutions=False)
    assert (model.x.value, len(model.dual), len(results.solution)) == (None, 0, 1)
    for _ in range(2):
        model.x.value = None
        model.solutions.load_from(results)
        assert (model.x.value, model.dual[model.wood]) == (3 / 11, 3 / 11)
    results = solve(model)
    assert exact_result(pickle.loads(pickle.dumps(results))).objective == Fraction(16, 11)
    model.solutions.store_to(results)
    results.write(filename=str(tmp_path / "results.json"), format="json")
    assert (
        json.loads((tmp_path / "results.json").read_text())["Solution"][1]["Variable"]["x"]["Value"] == 3 / 11
    )
    assert "Termination condition: optimal" in str(results)
    assert model.clone().x.value == 3 / 11


@pytest.mark.parametrize(
    ("change", "keywords", "expected"),
    [
        (lambda model: model.x.setlb(5), {}, ("warning", "infeasible")),
        (lambda model: setattr(model.z, "domain", pyo.Reals), {}, ("warning", "unbounded")),
        (id, {"timelimit": 0}, ("aborted", "maxTimeLimit")),
        (id, {"options": {"pivot_limit": 1}}, ("aborted", "maxIterations")),
    ],
)
def test_a_second_solve_without_a_point_leaves_nothing_current(change, keywords, expected, caplog):
    model = small()
    solve(model)
    change(model)
    assert ending(solve(model, load_solutions=False, **keywords)) == expected
    assert len(model.dual) == 3
    results = solve(model, **keywords)
    assert ending(results) == expected and not pyo.check_optimal_termination(results)
    assert [len(part) for part in (model.dual, model.rc, model.slack, model.solutions, results.solution)] == [
        0
    ] * 5
    assert model.x.stale and model.y.stale and "no solution was loaded" in caplog.text
    assert (results.problem.lower_bound, results.problem.upper_bound) == (-inf, inf)


def test_a_second_solve_drops_what_it_does_not_give():
    model = small()
    solve(model)
    model.spare.deactivate()
    model.z.fix(1)
    solve(model)
    assert (set(by_name(model.dual)), set(by_name(model.rc))) == ({"wood", "labour"}, {"x", "y"})
    model.x.domain = pyo.Integers
    solve(model)
    assert (len(model.dual), len(model.rc), by_name(model.slack)) == (0, 0, {"wood": 0.75, "labour": 0})


def test_a_node_limit_gives_the_best_point_and_the_proved_bound():
    model = knapsack()
    assert len(solve(model, options={"node_limit": 0}, load_solutions=False).solution) == 0
    results = solve(model, options={"node_limit": 30})
    assert ending(results) == ("aborted", "maxEvaluations")
    assert str(model.solutions[0].status) == "stoppedByLimit"
    with pytest.raises(LimitReached) as stop:
        exact_result(results)
    assert pyo.value(model.worth) == results.problem.lower_bound == stop.value.objective
    report = audit(model, results)
    assert (report.claimed_status, report.verdict) == ("feasible", "exact")
    assert results.problem.lower_bound <= solved(model).objective <= results.problem.upper_bound < inf


def test_the_solver_object():
    with pyo.SolverFactory("nrdp", solver_io="python") as solver:
        assert isinstance(solver, NRDP) and solver.name == "nrdp"
        assert solver.available() and solver.available(exception_flag=False) and solver.license_is_valid()
        assert solver.has_capability("integer") and not solver.has_capability("sos1")
        assert len(solver.version()) == 4 and __version__.startswith("{}.{}.{}".format(*solver.version()))
        assert ending(pyo.SolverManagerFactory("serial").solve(small(), opt=solver)) == ("ok", "optimal")


def test_options_of_a_solve_override_the_solvers_for_that_solve_only():
    solvers = [
        pyo.SolverFactory("nrdp", **given) for given in ({"options": {"pivot_limit": 1}}, {"pivot_limit": 1})
    ]
    solvers.append(pyo.SolverFactory("nrdp"))
    solvers[-1].options["pivot_limit"] = 1
    for solver in solvers:
        for keywords in ({"options": {"pivot_limit": 9}}, {"options_string": "pivot_limit=9"}):
            assert ending(solver.solve(small(), **keywords))[1] == "optimal"
            assert ending(solver.solve(small()))[1] == "maxIterations"


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"options": {"cutoff": 0.1}}, "no option 'cutoff'"),
        ({"options": {"floats": "rounded"}}, "floats must be"),
        ({"options": "rule=bland"}, "options must be a dict"),
        ({"floats": "decimal"}, "no keyword 'floats'"),
        ({"timelimit": -1}, "time_limit must be"),
    ],
)
def test_bad_options_are_named(keywords, message):
    with pytest.raises(InputError, match=message):
        solve(small(), **keywords)


def test_other_solvers_options_for_gaps_threads_and_limits_are_taken():
    idle = {
        "mipgap": 0.5,
        "MIPGap": 0.5,
        "ratioGap": 0.5,
        "mip_rel_gap": 0.5,
        "limits/gap": 0.5,
        "Threads": 4,
    }
    assert solved(knapsack(), **idle).objective == solved(knapsack()).objective
    for name, condition in (
        ("TimeLimit", "maxTimeLimit"),
        ("sec", "maxTimeLimit"),
        ("maxNodes", "maxEvaluations"),
    ):
        solver = pyo.SolverFactory("nrdp", options={"time_limit": 60, "node_limit": 10**6})
        assert solver.solve(knapsack(), options={name: 0}).solver.termination_condition == condition


@pytest.mark.filterwarnings("error::nrdp_ref.InputWarning")
def test_a_warm_start_is_the_first_incumbent():
    model, solver = knapsack(), pyo.SolverFactory("nrdp")
    assert solver.warm_start_capable()
    best = solver.solve(model, warmstart=True).problem.lower_bound
    assert solver.solve(model, warmstart=True, options={"node_limit": 0}).problem.lower_bound == best
    assert pyo.SolverFactory("nrdp", warmstart=True, node_limit=0).solve(model).problem.lower_bound == best
    linear = small()
    for _ in range(2):
        assert pyo.check_optimal_termination(solver.solve(linear, warmstart=True))


def test_a_bad_warm_start_warns_and_changes_no_answer():
    model = knapsack()
    model.x.set_values(dict.fromkeys(model.x, 1))
    with pytest.warns(InputWarning, match="'weight' is violated"):
        results = solve(model, warmstart=True)
    assert exact_result(results).objective == solved(knapsack()).objective


def test_audit_verifies_a_witness():
    model = knapsack()
    best = solved(model)
    model.x.set_values(dict.fromkeys(model.x, 0))
    with pytest.warns(InputWarning, match="witness 2 .*'weight' is violated"):
        assert audit(model, witness=[best, dict.fromkeys(best.values, 1)]).verdict == "wrong"


def test_it_prints_only_when_asked(capsys, tmp_path):
    solve(small(), keepfiles=False, symbolic_solver_labels=True, suffixes=["dual"], logfile=tmp_path / "log")
    assert capsys.readouterr().out == ""
    solve(small(), tee=True)
    printed = capsys.readouterr().out
    assert "16/11, certificate checked" in printed and printed == (tmp_path / "log").read_text()


def test_audit_measures_the_point_and_the_duals_and_changes_nothing():
    model = small()
    results = solve_with_highs(model)
    before = model.x.value, by_name(model.dual)
    for report in (audit(model), audit(model, results)):
        assert (report.verdict, report.truth.objective) == ("within-tolerance", Fraction(16, 11))
        assert {"rows", "bounds", "dual feasibility", "gap"} <= set(report.checks)
    assert (model.x.value, by_name(model.dual)) == before
    assert audit(model, tolerance=0).verdict == "wrong"
    with pytest.raises(InputError, match="exact_result takes"):
        exact_result(results)


@pytest.mark.parametrize(
    ("spoil", "name"),
    [
        (lambda model: model.y.set_value(0.5), "labour"),
        (lambda model: model.dual.set_value(model.spare, 1), "spare"),
        (lambda model: model.rc.set_value(model.z, -5), "z"),
    ],
)
def test_audit_names_what_is_wrong(spoil, name):
    model = small()
    solve_with_highs(model)
    spoil(model)
    report = audit(model)
    assert report.verdict == "wrong"
    assert name in {finding.name for finding in report.findings if finding.exceeds(report.tolerance)}


def test_audit_finds_a_wrong_status():
    model = small()
    results = solve_with_highs(model)
    results.solver.termination_condition = pyo.TerminationCondition.infeasible
    assert audit(model, results).verdict == "wrong"


def test_audit_does_not_blame_a_solver_for_what_it_never_saw():
    model = small()
    solve_with_highs(model)
    model.idle = pyo.Var(bounds=(2, 3))
    model.empty = pyo.Constraint(expr=model.idle - model.idle <= 1)
    report = audit(model)
    assert report.verdict == "within-tolerance" and "dual feasibility" in report.checks


def test_audit_refuses_what_is_no_answer():
    model = small()
    with pytest.raises(InputError, match="'x' has no value"):
        audit(model)
    solve(model)
    for results, message in (
        (solve(model, load_solutions=False), "load_from"),
        (solve(model, timelimit=0), "'maxTimeLimit' and no answer"),
        ("optimal", "expected the results"),
    ):
        with pytest.raises(InputError, match=message):
            audit(model, results)
