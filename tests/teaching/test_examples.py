"""The worked examples of Prayonghom (2018), with their tableaus as exact arithmetic gives them."""

from dataclasses import replace
from fractions import Fraction

import pytest

from nrdp_ref import read, solve
from nrdp_ref.teaching import steps
from nrdp_ref.transforms import dual, split_free
from tests.support import ROOT
from tests.teaching.printed import tableaus


def example(name):
    return read(ROOT / "examples" / f"thesis-{name}.lp")


def worked(name, **options):
    run = steps(example(name), rule="dantzig", **options)
    return run, tableaus(str(run))


def rows(text):
    return {label: cells for label, *cells in map(str.split, text.strip().splitlines())}


def pivots(shown):
    return [tableau.pivot for tableau in shown if tableau.pivot]


def test_2_2_3_takes_one_primal_pivot():
    _, (first, last) = worked("2.2.3")
    assert first.pivot == ("s(r1)", "x2")
    assert last.rows == rows("""
        z      4  0  12  5  0  0  20
        x2     1  1   1  1  0  0   4
        s(r2)  3  0   2  1  1  0   9
        s(r3) -3  0   6  2  0  1  18
    """)


def test_2_2_4_by_two_phase():
    _, shown = worked("2.2.4", method="two-phase")
    assert shown[0].rows["w"] == ["1", "1", "0", "0", "0", "-1", "0", "1"]
    # x1 and x2 tie in phase one. The thesis takes x2, and so saves the second pivot here.
    assert pivots(shown) == [("a(r4)", "x1"), ("x1", "x2"), ("s(r3)", "s(r4)"), ("s(r2)", "x1")]
    assert shown[-2].rows["z"] == ["-11/3", "0", "0", "0", "2/3", "0", "4"]
    assert shown[-1].rows == rows("""
        z      0  0  0     1      0  0      5
        s(r1)  0  0  1  5/11   4/11  0  93/11
        x1     1  0  0  3/11  -2/11  0   3/11
        s(r4)  0  0  0  7/11  -1/11  1  18/11
        x2     0  1  0  4/11   1/11  0  26/11
    """)


def test_2_2_5_by_big_m():
    run, shown = worked("2.2.4", method="big-m")
    assert pivots(shown) == [("a(r4)", "x2"), ("s(r3)", "s(r4)"), ("s(r2)", "x1")]
    assert [" ".join(tableau.rows["z"]) for tableau in shown] == [
        "-1-M -2-M 0 0 0 M 0 -M",
        "1 0 0 0 0 -2 2+M 2",
        "-11/3 0 0 0 2/3 0 M 4",
        "0 0 0 1 0 0 M 5",
    ]
    assert run.result.values == {"x1": Fraction(3, 11), "x2": Fraction(26, 11)}


@pytest.mark.parametrize(
    ("primal", "printed", "statuses"),
    [("2.2.3", "2.2.6-dual", ("optimal", "optimal")), ("2.2.7", "2.2.7-dual", ("infeasible", "unbounded"))],
)
def test_2_2_6_and_2_2_7_state_the_dual(primal, printed, statuses):
    def nameless(problem):
        return [constraint[1:] for constraint in (*problem.columns, *problem.rows)], problem.maximize

    assert nameless(dual(example(primal)).problem) == nameless(example(printed))
    one, other = solve(example(primal)), solve(example(printed))
    assert (one.status, other.status) == statuses
    assert one.objective == other.objective


def test_problem_3_2_has_to_be_minimized():
    printed = example("2.2.6-dual")
    assert solve(printed).objective == solve(example("2.2.3")).objective == 20
    assert solve(replace(printed, maximize=True)).status == "unbounded"


def test_2_3_1_takes_two_dual_pivots():
    _, shown = worked("2.3.1")
    assert pivots(shown) == [("s(r2)", "x1"), ("s(r1)", "x2")]
    assert [" ".join(tableau.rows["z"]) for tableau in shown[:2]] == ["1 3 2 0 0 0", "0 4 4/3 0 1/3 -1"]
    assert shown[-1].rows == rows("""
        z   0  0   8/3   4   5/3  -13
        x2  0  1  -1/3  -1  -1/3    3
        x1  1  0   1/3  -1  -2/3    4
    """)


def test_3_2_1_is_infeasible_as_printed():
    assert solve(example("3.2.1-as-printed")).status == "infeasible"


def test_3_2_1_from_the_cosine_basis():
    run, (start, relaxed, _, restored, *_, last) = worked("3.2.1", start="cosine")
    text = " ".join(str(run).split())
    assert (
        "x1 | 9.295 | yes s(r1) | 8.000 | yes x3 | 6.455 | yes s(r4) | -4.000 | yes x2 | -4.914 | no" in text
    )
    assert "would improve z: x2, s(r2), s(r3). G, the other moves: x4." in text
    assert start.rows == rows("""
        z      0  -8/5  0   1  0  -4/5  -2/5  0  32/5
        x1     1  -7/5  0  -1  0  -1/5  -3/5  0  23/5
        x3     0   3/5  1  -1  0  -1/5   2/5  0  -7/5
        s(r1)  0   9/5  0   2  1   2/5   1/5  0  24/5
        s(r4)  0    -2  0   0  0    -1    -1  1     7
    """)
    assert (relaxed.columns, relaxed.pivot) == (["x1", "x3", "x4", "s(r1)", "s(r4)"], ("x3", "x4"))
    assert restored.rows == rows("""
        z      0    -1   1  0  0   -1     0  0    5
        x1     1    -2  -1  0  0    0    -1  0    6
        x4     0  -3/5  -1  1  0  1/5  -2/5  0  7/5
        s(r1)  0     3   2  0  1    0     1  0    2
        s(r4)  0    -2   0  0  0   -1    -1  1    7
    """)
    assert last.rows == rows("""
        z      0     2  0  5    2  0     0  0  16
        x1     1  -1/2  0  0  1/2  0  -1/2  0   7
        s(r2)  0   9/2  0  5  5/2  1   1/2  0  12
        x3     0   3/2  1  0  1/2  0   1/2  0   1
        s(r4)  0   5/2  0  5  5/2  0  -1/2  1  19
    """)
    assert run.result.statistics.pivots_by_phase == {"relaxed": 1, "primal": 3}


def test_3_2_2_with_its_variables_split():
    assert split_free(example("3.2.2")).problem == example("3.2.2-split")
    _, shown = worked("3.2.2-split")
    assert pivots(shown) == [("s(r4)", "x2_minus"), ("s(r3)", "x1_minus")]
    assert shown[2].rows == rows("""
        z            15  0  0  0  0     1  0    -7
        s(r1)     118/9  0  1  0  0   8/9  0  25/9
        s(r2)     104/9  0  0  1  0   4/9  0  35/9
        s(r3)     -71/9  0  0  0  1  -1/9  0  61/9
        x2_minus   -8/9  1  0  0  0  -1/9  0   7/9
        s(r5)        -5  0  0  0  0    -1  1     6
    """)
    assert shown[-1].rows == rows("""
        z          0   0  0  0  0  0  135/71   56/71  0  418/71
        s(r1)      0   0  0  0  1  0  118/71   50/71  0  997/71
        s(r2)      0   0  0  0  0  1  104/71   20/71  0  981/71
        x1_minus  -1   0  1  0  0  0    9/71   -1/71  0   61/71
        x2_minus   0  -1  0  1  0  0   -8/71   -7/71  0    1/71
        s(r5)      0   0  0  0  0  0  -45/71  -66/71  1  121/71
    """)


def test_3_2_2_with_its_variables_unsplit():
    run, shown = worked("3.2.2")
    assert "z: x1 falling, x2 rising.\n\nG, the other moves: x1 rising, x2 falling." in str(run)
    assert pivots(shown) == [("s(r4)", "x2"), ("s(r3)", "x1")]
    assert run.result.values == {"x1": Fraction(-61, 71), "x2": Fraction(-1, 71)}


@pytest.mark.parametrize(
    ("name", "counts"), [("3.2.1", {"phase-one": 3, "phase-two": 3}), ("3.2.2-split", {"phase-one": 5})]
)
def test_the_pivots_of_two_phase_in_chapter_3(name, counts):
    assert solve(example(name), method="two-phase", rule="dantzig").statistics.pivots_by_phase == counts


def test_the_manual_shows_the_tableaus_of_the_run():
    page = (ROOT / "docs/method.md").read_text(encoding="utf-8")
    _, (_, relaxed, _, primal, last) = worked("3.2.2")
    shown = tableaus(page.replace("```text\n", "").replace("\n```", ""))
    assert [tableau[1:] for tableau in shown] == [tableau[1:] for tableau in (relaxed, primal, last)]
