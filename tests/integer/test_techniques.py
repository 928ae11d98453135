"""Each technique is reached, and none changes an answer."""

import random
import subprocess
import sys
from functools import cache

import pytest

from nrdp_ref import IntegerInfeasible, LimitReached, Problem, solve
from nrdp_ref.integer import tuning
from tests.integer.planning import facilities, lot_sizing, schedule
from tests.integer.problems import enumerated, knapsack
from tests.integer.structured import FAMILIES, counting, fixed_charges, packing
from tests.support import ROOT

# For each technique, problems that call for it, and the techniques that it builds on.
CALLS_FOR = {
    "propagation": (packing, ()),
    "tightening": (fixed_charges, ("propagation",)),
    "substitution": (counting, ()),
    "probing": (packing, ("propagation",)),
    "reduced-costs": (packing, ()),
    "restarts": (packing, ("reduced-costs",)),
    "gomory": (counting, ()),
    "aggregation": (fixed_charges, ("propagation", "tightening")),
    "implied-bounds": (fixed_charges, ("propagation", "probing")),
    "cliques": (packing, ("propagation", "probing")),
    "diving": (packing, ("propagation",)),
}


@cache
def case(family, seed):
    problem = family(random.Random(seed))
    return problem, enumerated(problem)


def solved_with(techniques, problem, monkeypatch, **options):
    monkeypatch.setattr(tuning, "TURNED_OFF", set(tuning.TECHNIQUES) - set(techniques))
    return solve(problem, **options)


@pytest.mark.parametrize("technique", tuning.TECHNIQUES)
def test_it_changes_the_proof_and_not_the_answer(technique, prepared_at_once, monkeypatch):
    (family, others), reached = CALLS_FOR[technique], 0
    for seed in range(20):
        problem, expected = case(family, seed)
        without, with_it = (solved_with(t, problem, monkeypatch) for t in (others, (*others, technique)))
        assert (without.status, without.objective) == (with_it.status, with_it.objective) == expected
        reached += (without.certificate, without.nodes) != (with_it.certificate, with_it.nodes)
    assert reached >= 3


@pytest.mark.parametrize("seeds", [range(25), pytest.param(range(25, 500), marks=pytest.mark.slow)])
@pytest.mark.parametrize("family", FAMILIES)
def test_any_mixture_agrees_with_enumeration_and_stops_with_a_true_bound(
    family, seeds, prepared_at_once, monkeypatch
):
    for seed in seeds:
        (problem, (status, optimum)), draw = case(family, seed), random.Random(seed)
        for name, choices in (
            ("EXACT_NODES", [0, 0, 2]),
            ("FIXINGS_PER_ROW", [2, 8]),
            ("RESTART_NODES", [0, 500]),
        ):
            monkeypatch.setattr(tuning, name, draw.choice(choices))
        techniques = [technique for technique in tuning.TECHNIQUES if draw.random() < 0.75]
        start = draw.choice(["auto", "auto", "slack"])
        result = solved_with(techniques, problem, monkeypatch, start=start)
        assert (result.status, result.objective) == (status, optimum)
        if result.nodes and optimum is not None:
            with pytest.raises(LimitReached) as stop:
                solve(problem, start=start, node_limit=draw.randrange(result.nodes))
            assert stop.value.bound >= optimum if problem.maximize else stop.value.bound <= optimum


@pytest.mark.parametrize("family", [lot_sizing, schedule, facilities])
def test_a_big_m_costs_few_nodes(family, prepared_at_once):
    tight, *loose = (solve(family(random.Random(0), big_m)) for big_m in (1000, 10**9, 10**15))
    assert {result.objective for result in loose} == {tight.objective}
    assert max(result.nodes for result in loose) <= 2 * tight.nodes + 5


@pytest.mark.parametrize("start", ["auto", "slack"])
@pytest.mark.parametrize("size", [30, 2000])
def test_an_odd_sum_of_even_terms_and_a_little_slack_needs_no_search(size, start):
    bounds, integrality = [(0, 1)] * size + [(0, "1/2")], [1] * size + [0]
    problem = Problem.from_arrays(
        [1] + [0] * size, A_eq=[[2] * size + [1]], b_eq=[31], bounds=bounds, integrality=integrality
    )
    result = solve(problem, start=start)
    assert isinstance(result.certificate, IntegerInfeasible) and result.nodes == 0


def test_bounds_that_push_each_other_for_ever_do_not_hang(prepared_at_once):
    rows = {
        "a": ({"x": 2, "y": -2}, ">=", 1),
        "b": ({"y": 2, "z": -2}, ">=", -1),
        "c": ({"z": 2, "x": -2}, ">=", -1),
    }
    assert solve(Problem.from_named({"x": 1}, rows, integers=["x", "y", "z"])).status == "infeasible"


def test_the_same_input_gives_the_same_tree_in_every_process():
    code = (
        "import random, nrdp_ref; from tests.integer.problems import knapsack\n"
        "print(hash(nrdp_ref.solve(knapsack(random.Random(3), 18, 3, 2)).certificate.tree))"
    )
    runs = [subprocess.check_output([sys.executable, "-c", code], cwd=ROOT) for _ in range(2)]
    here = solve(knapsack(random.Random(3), 18, 3, 2))
    assert here.nodes > tuning.EXACT_NODES and set(map(int, runs)) == {hash(here.certificate.tree)}


def test_from_the_slack_basis_presolve_loads_no_floating_point():
    code = (
        "import random, sys, nrdp_ref; from tests.integer.planning import lot_sizing\n"
        "from nrdp_ref.integer import tuning; tuning.EXACT_NODES = 0\n"
        "tree = nrdp_ref.solve(lot_sizing(random.Random(0), 10**9), start='slack').certificate.tree\n"
        "loaded = {'nrdp_ref.floating', 'numpy', 'highspy'} & set(sys.modules)\n"
        "print(nrdp_ref.Lemma in map(type, tree), loaded)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True) == "True set()\n"
