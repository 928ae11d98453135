"""Test vectors, read here only as their documentation describes them."""

import json

import pytest

from nrdp_ref import Column, InputError, Problem, Row, check, read, solve
from nrdp_ref.cli.main import main
from nrdp_ref.formats.stored.certificates import from_json
from nrdp_ref.testing.generators import vectors
from tests.support import ROOT, nrdp

SAMPLE = json.loads((ROOT / "tests" / "samples" / "vectors.v1.json").read_text())


def problem_of(vector):
    data = vector["problem"]
    places = {column["name"]: j for j, column in enumerate(data["columns"])}
    columns = [Column(**column) for column in data["columns"]]
    rows = [
        Row(
            row["name"],
            [(places[name], a) for name, a in row["coefficients"].items()],
            row["lower"],
            row["upper"],
        )
        for row in data["rows"]
    ]
    return Problem(columns, rows, data["maximize"], data["constant"], vector["name"])


def require_true(document):
    for vector in document["vectors"]:
        problem = problem_of(vector)
        assert check(problem, from_json(vector["certificate"], problem))
        result = solve(problem, trace=True, **{key: document[key] for key in ("method", "start", "rule")})
        assert (result.route, [pivot._asdict() for pivot in result.trace]) == (
            vector["route"],
            vector["trace"],
        )


def test_version_1_is_still_written_as_it_was_stored():
    require_true(SAMPLE)
    assert {vector["certificate"]["status"] for vector in SAMPLE["vectors"]} == {
        "optimal",
        "infeasible",
        "unbounded",
    }
    assert vectors.to_json([problem_of(vector) for vector in SAMPLE["vectors"]]) == SAMPLE


def test_the_default_vectors_reach_every_route_and_every_switch_to_blands_rule(tmp_path):
    assert nrdp("vectors", "-o", tmp_path / "vectors.json").returncode == 0
    document = json.loads((tmp_path / "vectors.json").read_text())
    require_true(document)
    routes = {vector["route"] for vector in document["vectors"]}
    assert routes == {"already-optimal", "primal", "dual", "relaxation", "perturbation"}
    pivots = [pivot for vector in document["vectors"] for pivot in vector["trace"]]
    switches = {pivot["phase"] for pivot in pivots if pivot["rule"] == "bland"}
    assert switches == {"primal", "dual", "relaxed", "perturbed"}
    assert len(document["vectors"]) == 100


@pytest.mark.slow
def test_the_output_depends_on_the_seed_and_not_on_the_jobs():
    one, two, other = (
        nrdp("vectors", "--canonical", "--examples", 10, *options).stdout
        for options in ([], ["--jobs", 2], ["--seed", 1])
    )
    assert one == two != other
    for problem in map(problem_of, json.loads(one)["vectors"]):
        assert problem.maximize and {column[2:] for column in problem.columns} == {(0, None)}


def test_a_missing_folder_is_refused(tmp_path):
    run = nrdp("vectors", "-o", tmp_path / "absent" / "vectors.json")
    assert run.returncode == 2 and "its folder does not exist" in run.stderr


def test_test_vectors_refuse_integer_programs(capsys):
    assert main(["vectors", "--integer"]) == 2 and "linear program" in capsys.readouterr().err
    with pytest.raises(InputError, match="needs a linear program"):
        vectors.to_json([read(ROOT / "tests/cases/integer/knapsack.lp")])
