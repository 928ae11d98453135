"""Integer programs in model files, certificate files and on the command line."""

import io
import json
import random
import re
import subprocess
from dataclasses import replace
from fractions import Fraction

import pytest

from nrdp_ref import (
    Branch,
    InputError,
    IntegerInfeasible,
    Leaf,
    check,
    read,
    read_certificate,
    solve,
    transforms,
    write,
    write_certificate,
)
from nrdp_ref.formats.models import parse, render
from nrdp_ref.formats.stored.certificates import to_json
from nrdp_ref.modelling.algebra import has_inconsistent_bounds
from nrdp_ref.teaching import steps
from tests.integer.problems import boxed, disguised
from tests.support import ROOT, nrdp, program

CASES = ROOT / "tests/cases/integer"
KNAPSACK, PARITY = read(CASES / "knapsack.lp"), read(CASES / "parity.lp")


def random_problems(count):
    generator = random.Random("files")
    for _ in range(count):
        problem = boxed(generator)
        yield problem if generator.random() < 0.7 else disguised(generator, problem, 1)


@pytest.mark.parametrize("format", ["mps", "fixed-mps", "lp"])
def test_a_written_model_reads_back_the_same_with_no_warning(format, recwarn):
    for problem in random_problems(100):
        if any(map(has_inconsistent_bounds, problem.rows)):
            continue
        for bounds in ((0, None), (None, None), (None, -2), (0, 1), (3, None)):
            other = replace(
                problem,
                columns=[problem.columns[0]._replace(lower=bounds[0], upper=bounds[1]), *problem.columns[1:]],
            )
            text = render(other, format, fractions=True)
            assert parse(text) == other
            assert parse(text, relax=True) == replace(other, integers=())
    assert not recwarn


@pytest.mark.parametrize("suffix", ["mps", "lp"])
@pytest.mark.parametrize("solver", ["glpsol", "cbc"])
def test_other_solvers_read_the_bounds_of_integer_columns_as_we_mean_them(solver, suffix, tmp_path):
    text = "Minimize\n obj: -a - b + c + d - e\nSubject To\n"
    text += " r: 2 a <= 15\n s: 2 b <= 17\n t: 2 c >= -9\n u: 2 d >= -5\n v: 2 e <= 3\n"
    problem = parse(text + "Bounds\n b >= 2\n c free\n -inf <= d <= 4\nGeneral\n a b c d\nEnd\n")
    write(problem, model := tmp_path / f"model.{suffix}")
    answer = tmp_path / "answer.txt"
    flags = (
        ["--lp" if suffix == "lp" else "--freemps", model, "-w"]
        if solver == "glpsol"
        else [model, "solve", "solu"]
    )
    subprocess.run([program(solver), *flags, answer], check=True, capture_output=True)
    stated = re.search(r"(?:objective value|s mip \d+ \d+ o) (\S+)", answer.read_text())
    assert Fraction(stated[1]) == solve(problem).objective == Fraction(-45, 2)


PULP = "\\* demo *\\\nMinimize\nOBJ: x + {0} + y\nSubject To\nr: x + {0} >= 1\n"
PULP += "Generals\nx\n{0}\nBinaries\ny\nEnd\n"
TYPED = "Minimize\n x + {0} + y\nSubject To\n r: x + {0} >= 1\nGeneral\n x\n {0}\nBinary\n y\nEnd\n"


@pytest.mark.parametrize("text", [PULP, TYPED], ids=["PuLP", "typed"])
@pytest.mark.parametrize(
    "name", ["bin", "gen", "end", "End", "max", "st", "bounds", "semi", "sos", "integer"]
)
def test_an_integer_variable_may_be_named_like_a_keyword(text, name, recwarn):
    problem = parse(text.format(name))
    assert [(column.name, column.upper) for column in problem.columns] == [
        ("x", None),
        (name, None),
        ("y", 1),
    ]
    assert problem.integers == (0, 1, 2)
    assert all("PuLP does not write" in str(caught.message) for caught in recwarn)


@pytest.mark.parametrize("text", [PULP.format("Binaries"), TYPED.format("bin").replace("\n bin", "\nbin")])
def test_a_word_that_may_be_a_variable_or_a_keyword_is_refused(text):
    with pytest.raises(InputError, match=r"line [78]: '\w+' may be the variable or the keyword"):
        parse(text)


@pytest.mark.parametrize(
    ("sections", "bounds", "warning"),
    [
        ("Integers\n x", (0, None), "line 4: 'x' is under Integers with no bounds"),
        ("Bounds\n x >= 1\nIntegers\n x", (1, None), None),
        ("Generals\n x", (0, None), None),
        ("Bounds\n x <= 5\nBinary\n x", (0, 1), "line 6: 'x' is binary, so its bounds are narrowed"),
        ("Bounds\n x free\nBinary\n x", (0, 1), "line 6: 'x' is binary, so its bounds are narrowed"),
        ("Bounds\n x = 0\nBinary\n x", (0, 0), None),
        ("Bounds\n 0 <= x <= 1\nBinary\n x", (0, 1), None),
    ],
)
def test_bounds_on_which_solvers_disagree_get_a_warning(sections, bounds, warning, recwarn):
    problem = parse(f"Maximize\n x\n{sections}\nEnd\n")
    assert (problem.columns[0][2:], problem.integers) == (bounds, (0,))
    assert [str(caught.message).startswith(warning) for caught in recwarn] == [True] * bool(warning)


@pytest.mark.parametrize(
    ("lower", "upper", "kinds"),
    [(-1, 1, ["LO", "UP"]), (0, -1, ["UP", "LO"]), (0, None, ["PL"]), (2, None, ["LO", "PL"])],
)
def test_the_bounds_of_an_integer_column_come_in_an_order_that_scip_keeps(lower, upper, kinds):
    problem = replace(
        PARITY, columns=[column._replace(lower=lower, upper=upper) for column in PARITY.columns]
    )
    assert re.findall(r"(?m)^ (\w\w) set +x", text := render(problem, "mps")) == kinds
    assert parse(text) == problem


def test_a_certificate_reads_back_the_same():
    versions = set()
    for problem in random_problems(150):
        certificate, file = solve(problem).certificate, io.StringIO()
        write_certificate(certificate, problem, file)
        assert read_certificate(io.StringIO(file.getvalue()), problem) == certificate
        versions.add((type(certificate).__name__, json.loads(file.getvalue())["version"]))
    assert versions == {("IntegerOptimal", 2), ("IntegerInfeasible", 2), ("Infeasible", 1), ("Unbounded", 1)}


@pytest.mark.parametrize(("name", "objective"), [("knapsack", 21), ("parity", None)])
def test_the_samples_of_version_2_open(name, objective):
    problem = read(CASES / f"{name}.lp")
    certificate = read_certificate(path := ROOT / f"tests/samples/{name}.certificate.v2.json", problem)
    assert check(problem, certificate)
    assert getattr(certificate, "objective", None) == objective
    assert to_json(certificate, problem) == json.loads(path.read_text("utf-8"))


def stored(tree, **more):
    data = {"format": "nrdp-certificate", "version": 2, "status": "infeasible", "tree": tree} | more
    return read_certificate(io.StringIO(json.dumps(data)), PARITY)


def test_numbers_may_be_spelt_in_any_exact_way_and_empty_parts_left_out():
    tree = [{"split": {"x": "2/2", "y": -1}, "at": "0.0"}, {"y": {"r1": "1e5000"}}, {}]
    assert stored(tree).tree == (Branch(((0, 1), (1, -1)), 0), Leaf(0, ((0, 10**5000),)), Leaf(0))
    assert to_json(stored(tree), PARITY)["tree"][1]["y"] == {"r1": "1" + "0" * 5000}


@pytest.mark.parametrize(
    ("tree", "more", "message"),
    [
        (None, {}, '"tree" must be a list'),
        ([{}, 3], {}, "node 1: expected an object"),
        ([{"split": {}}], {}, "node 0: expected an object"),
        ([{"weigth": "1"}], {}, "node 0: expected an object"),
        ([{"split": {"w": "1"}, "at": "0"}], {}, "node 0: split: there is no column named 'w'"),
        ([{"split": {"x": "1/2"}, "at": "0"}], {}, "node 0: split: '1/2' is not an integer"),
        ([{"split": {"x": "1"}, "at": "0.5"}], {}, "node 0: at: '0.5' is not an integer"),
        ([{"y": {"x": "1"}}], {}, "node 0: y: there is no row named 'x'"),
        ([{"y": {"r1": None}}], {}, "node 0: y, 'r1': expected a number"),
        ([{"y": []}], {}, 'node 0: "y" must be an object'),
        ([{"path": {"-1": "1"}}], {}, "node 0: path: there is no branch at depth '-1'"),
        ([], {"y": {}}, "unknown key 'y'"),
        ([], {"version": 1}, "unknown key 'tree'"),
        ([], {"version": 4}, "reads version 1, 2 or 3"),
        ([], {"status": "unbounded"}, "must be one of optimal, infeasible"),
    ],
)
def test_a_bad_tree_file_names_the_node_and_the_cause(tree, more, message):
    with pytest.raises(InputError, match=re.escape(message)):
        stored(tree, **more)


@pytest.mark.parametrize(
    "node", [Leaf(0, ((0, 1), (0, 1))), Leaf(0, ((-1, 1),)), Branch(((2, 1),), 0), "leaf"]
)
def test_a_tree_that_a_file_cannot_hold_is_not_written(node):
    with pytest.raises(InputError, match="tree, node 0"):
        write_certificate(IntegerInfeasible([node]), PARITY, io.StringIO())


def test_solve_and_check_on_the_command_line(tmp_path):
    model, proof = CASES / "big-m.lp", tmp_path / "proof.json"
    solved = nrdp("solve", model, "--certificate", proof)
    assert "Objective:  700\nModel:      minimize, 2 rows, 3 columns, 1 integer\n" in solved.stdout
    assert "a tree of 3 nodes proves that none are better" in solved.stdout
    assert "Objective:  700\n" in nrdp("check", model, proof).stdout
    assert nrdp("check", model, proof, "--relax").returncode == 1
    relaxed = nrdp("solve", model, "--relax", "--json").stdout
    assert json.loads(relaxed)["certificate"]["version"] == 1
    rejected = nrdp("check", model, "-", input=relaxed)
    assert rejected.returncode == 1
    assert "integrality: column 'open' is not an integer" in rejected.stdout
    assert "no feasible point is integral" in nrdp("solve", CASES / "parity.lp").stdout


def test_a_limit_on_the_command_line_shows_the_point_and_the_bound():
    shown = nrdp("solve", CASES / "knapsack.lp", "--node-limit", 1)
    assert shown.returncode == 3
    assert shown.stdout.splitlines()[1:] == ["Best point: none found", "Bound:      22"]
    nodes = json.loads(nrdp("solve", CASES / "knapsack.lp", "--json").stdout)["nodes"]
    data = json.loads(nrdp("solve", CASES / "knapsack.lp", "--json", "--node-limit", nodes - 1).stdout)
    assert (data["status"], data["limit"]) == (None, "node")
    value = sum(column.cost * int(data["x"].get(column.name, 0)) for column in KNAPSACK.columns)
    assert value == int(data["objective"]) <= 21 <= int(data["bound"])


def test_a_notebook_shows_both_answers():
    assert "objective 21" in solve(KNAPSACK)._repr_html_()
    assert "<b>infeasible</b>" in solve(PARITY)._repr_html_()
    assert repr(solve(PARITY).certificate) == "IntegerInfeasible(tree=<3 nodes>)"


@pytest.mark.parametrize("task", [steps, transforms.dual, transforms.split_free, transforms.standard_form])
def test_what_needs_a_linear_program_says_so(task):
    with pytest.raises(InputError, match="needs a linear program, but 'a' is integer"):
        task(KNAPSACK)
