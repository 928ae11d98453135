"""Version 3 of a certificate's file, which adds lemmas and the cutoff. Its sample must stay readable."""

import io
import json
import random
import re
from dataclasses import replace

import pytest

from nrdp_ref import (
    Branch,
    InputError,
    IntegerInfeasible,
    Leaf,
    Lemma,
    audit,
    check,
    read_certificate,
    read_solution,
    solve,
    write_certificate,
)
from nrdp_ref.certificate import CUTOFF
from nrdp_ref.cli.output.results import result_json
from nrdp_ref.formats.stored.certificates import to_json
from tests.lemma_trees import (
    ALL_FEATURES,
    SAMPLE,
    SAMPLE_FILE,
    SAMPLE_MODEL,
    SAMPLE_PROBLEM,
    chain,
    features,
    random_trees,
)
from tests.support import ROOT, nrdp

TEXT = SAMPLE_FILE.read_text("utf-8")


def written(certificate, problem=SAMPLE_PROBLEM):
    write_certificate(certificate, problem, file := io.StringIO())
    return file.getvalue()


def reread(certificate, problem=SAMPLE_PROBLEM):
    return read_certificate(io.StringIO(written(certificate, problem)), problem)


def test_the_sample_is_read_checked_and_written_again():
    certificate = read_certificate(SAMPLE_FILE, SAMPLE_PROBLEM)
    assert (certificate, certificate.objective) == (SAMPLE, 2)
    assert check(SAMPLE_PROBLEM, certificate)
    assert written(certificate) == TEXT


def test_the_json_of_a_result_is_read_as_its_certificate():
    text = json.dumps(result_json(replace(solve(SAMPLE_PROBLEM), certificate=SAMPLE)))
    assert read_certificate(io.StringIO(text), SAMPLE_PROBLEM) == SAMPLE


def test_the_manual_shows_the_sample():
    page = (ROOT / "docs/certificates.md").read_text("utf-8")
    assert json.loads(TEXT) in [
        json.loads(block) for block in re.findall(r"```json\n(.*?)```", page, re.DOTALL)
    ]


@pytest.mark.parametrize(
    ("tree", "version"),
    [
        ([Branch(((0, 1),), 0), Leaf(0, (), ((0, -1),)), Leaf(0)], 2),
        ([Lemma((), 0), Leaf(1), Leaf(0)], 3),
        ([Lemma(((1, -(10**5000)), (0, 0)), 10**5000)], 3),
        ([Leaf(0, (), ((CUTOFF, -1),))], 3),
        ([Leaf(0, (), ((CUTOFF, 0),))], 3),
    ],
)
def test_the_lowest_version_that_holds_the_tree_is_written(tree, version):
    certificate = IntegerInfeasible(tree)
    assert json.loads(written(certificate))["version"] == version
    assert reread(certificate) == certificate


def test_random_trees_survive():
    seen = set()
    for problem, certificate, _ in random_trees(random.Random(1), 80):
        assert reread(certificate, problem) == certificate
        seen |= features(certificate.tree)
    assert seen == ALL_FEATURES


def test_a_path_may_be_thousands_deep():
    problem, certificate = chain(2000)
    assert reread(certificate, problem) == certificate


@pytest.mark.parametrize(
    ("version", "node", "message"),
    [
        (2, {"terms": {}, "bound": "0"}, 'a lemma needs version 3, but "version" is 2'),
        (2, {"path": {"cutoff": "0"}}, 'a multiplier for the cutoff needs version 3, but "version" is 2'),
        (3, {"terms": {}}, 'expected an object with "split" and "at", with "terms" and "bound", or'),
        (3, {"bound": "1"}, "expected an object"),
        (3, {"terms": {}, "bound": "0", "weight": "1"}, "expected an object"),
        (3, {"terms": [], "bound": "0"}, '"terms" must be an object'),
        (3, {"terms": {"r1": "1"}, "bound": "0"}, "terms: there is no column named 'r1'"),
        (3, {"terms": {"x": "1/2"}, "bound": "0"}, "terms: '1/2' is not an integer"),
        (3, {"terms": {}, "bound": "0.5"}, "bound: '0.5' is not an integer"),
        (3, {"terms": {}, "bound": None}, "bound: expected a number"),
        (3, {"path": 3}, '"path" must be an object'),
        (3, {"path": {"2": "1"}}, "path: there is no branch or lemma at depth '2'"),
        (
            3,
            {"path": {"-1": "1"}},
            "path: there is no branch or lemma at depth '-1'; version 3 calls the cutoff \"cutoff\"",
        ),
        (3, {"path": {"cutoff": "x"}}, "path, 'cutoff': "),
        (3, {"y": {"cutoff": "1"}}, "y: there is no row named 'cutoff'"),
    ],
)
def test_a_bad_node_is_refused_with_its_number_and_the_cause(version, node, message):
    data = {"format": "nrdp-certificate", "version": version, "status": "infeasible", "tree": [{}, node]}
    with pytest.raises(InputError, match=re.escape(f"tree, node 1: {message}")):
        read_certificate(io.StringIO(json.dumps(data)), SAMPLE_PROBLEM)


@pytest.mark.parametrize(
    "node", [Lemma(((2, 1),), 0), Lemma(((CUTOFF, 1),), 0), Leaf(0, ((CUTOFF, 1),)), Leaf(0, (), ((-2, 1),))]
)
def test_an_index_out_of_range_is_not_written(node):
    with pytest.raises(InputError, match="tree, node 0: an index is out of range"):
        to_json(IntegerInfeasible([node]), SAMPLE_PROBLEM)


def test_the_command_checks_the_sample_and_rejects_a_false_lemma():
    assert "a tree of 9 nodes, including 2 lemmas, proves" in nrdp("check", SAMPLE_MODEL, SAMPLE_FILE).stdout
    rejected = nrdp("check", SAMPLE_MODEL, "-", input=TEXT.replace('"bound": "0"', '"bound": "1"'))
    assert rejected.returncode == 1 and "too weak to prove its lemma" in rejected.stdout


@pytest.mark.parametrize(("bound", "verdict"), [("0", "exact"), ("1", "wrong")])
def test_an_audit_checks_the_lemmas(bound, verdict):
    file = io.StringIO(TEXT.replace('"bound": "0"', f'"bound": "{bound}"'))
    report = audit(SAMPLE_PROBLEM, read_solution(file, SAMPLE_PROBLEM))
    assert (report.verdict, [f.check for f in report.findings]) == (verdict, ["tree"] * (verdict == "wrong"))
