from collections import Counter
from fractions import Fraction
from html.parser import HTMLParser
from itertools import pairwise
from random import Random

import pytest
from markdown_it import MarkdownIt

from nrdp_ref import Column, InputError, Problem, Row, read, solve
from nrdp_ref.teaching import steps
from tests.problems import canonical, general
from tests.support import ROOT
from tests.teaching.printed import accounts, tableaus

NAMES = ["<b>&amp;</b>", "a|b\\|`c`", "*d* _e_ [f](g) ~~h~~", "$i^2$ % {j} #", "ค่า", "k\x1b[2J\nl"]
SHOWN_NAMES = [*NAMES[:-1], "k\\x1b[2J\\nl"]


def oddly_named():
    ones = [1] * len(NAMES)
    return Problem.from_arrays(ones, [ones], [1], maximize=True, column_names=NAMES, row_names=[NAMES[0]])


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = set(), []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)

    def handle_data(self, data):
        self.texts.append(data)


def numbers(cells):
    return [Fraction(cell) for cell in cells]


@pytest.mark.parametrize("engine", ["dense", "sparse"])
@pytest.mark.parametrize("method", ["nrdp", "two-phase"])
def test_each_tableau_follows_from_the_last_by_its_marked_pivot(method, engine):
    generator, checked = Random(1), 0
    for start in ["slack", "cosine"] * 30:
        run = steps(general(generator, "fractional", size=5), method=method, engine=engine, start=start)
        shown = tableaus(str(run))
        assert sum(tableau.pivot is not None for tableau in shown) == run.result.pivots
        for before, after in pairwise(shown):
            if before.pivot is None or before.pivot[0] not in list(before.rows)[1:]:
                continue
            leaving, entering = before.pivot
            place, unit = before.columns.index(entering), numbers(before.rows[leaving][:-1])
            unit = [entry / unit[place] for entry in unit]
            assert numbers(after.rows[entering][:-1]) == unit
            for label in before.rows.keys() - {leaving}:
                old = numbers(before.rows[label][:-1])
                expected = [entry - old[place] * step for entry, step in zip(old, unit, strict=True)]
                assert numbers(after.rows[label][:-1]) == expected
            checked += 1
        if run.result.status == "optimal":
            assert Fraction(shown[-1].rows["z"][-1]) == run.result.objective
    assert checked > 40


def test_the_perturbed_row_has_a_1_for_each_negative_reduced_cost():
    generator, seen = Random(2), 0
    for _ in range(120):
        problem = Problem.from_arrays(*canonical(generator, "fractional"), maximize=True)
        shown = tableaus(str(steps(problem, rule="dantzig")))
        for before, after in pairwise(shown):
            if after.phase == "perturbed" != before.phase:
                true = dict(zip(before.columns, numbers(before.rows["z"]), strict=False))
                for column, cost in zip(after.columns, numbers(after.rows["z'"]), strict=False):
                    assert cost >= 0
                    assert column not in true or cost == (1 if true[column] < 0 else true[column])
                assert after.rows["z'"][-1] == before.rows["z"][-1]
                seen += before.phase == "relaxed"
    assert seen > 10


@pytest.mark.parametrize("method", ["nrdp", "two-phase", "big-m"])
def test_the_last_phase_ends_for_the_reason_that_the_answer_has(method):
    generator, statuses = Random(3), set()
    endings = {
        "optimal": ("No move improves z", "within its bounds", "already optimal", "No move improves w"),
        "infeasible": ("so the problem is infeasible",),
        "unbounded": ("is unbounded", "No move improves w"),
    }
    for style in ["integer", "degenerate"] * 30:
        problem = general(generator, style, size=4)
        run = steps(problem, method=method, rule="bland", trace=True)
        assert run.result == solve(problem, method=method, rule="bland", trace=True)
        *_, ending, _, answer = str(run).split("\n\n")
        assert any(words in ending for words in endings[run.result.status])
        assert "none" not in ending
        assert answer.lower().startswith(run.result.status)
        statuses.add(run.result.status)
    assert len(statuses) == 3


def test_an_infeasible_relaxation_is_not_called_infeasibility():
    text = str(steps(Problem.from_arrays([1, -1], [[-1, 1], [1, 0]], [-1, 2], maximize=True)))
    assert "No move can bring s(r1) nearer to a bound, so the relaxed problem is infeasible." in text
    assert "That proves nothing about the full problem" in text
    assert "Optimal: z = 2 at x1 = 2, x2 = 0." in text


def test_bounds_and_a_move_between_them_are_told():
    text = str(steps(Problem([Column("x", -1, 1, 3)], [Row("r", [(0, 1)], 0, 9)])))
    assert "x is at least 1 and at most 3; s(r) is at least 0 and at most 9." in text
    assert "Pivot 1: x moves to its other bound" in text
    assert "Nonbasic at a bound other than 0: x = 3." in text


def test_the_switch_to_blands_rule_shows():
    text = str(steps(read(ROOT / "tests/cases/method/cycles-in-primal.lp"), rule="dantzig"))
    before, after = text.split("Pivot 6:")
    assert "Bland's rule" not in before
    assert after.index("so Bland's rule applies") < after.index(
        "Pivot 7: x1 enters, s(r1) leaves. It is degenerate"
    )


@pytest.mark.parametrize("rule", ["auto", "dantzig", "bland"])
@pytest.mark.parametrize("method", ["nrdp", "two-phase"])
def test_each_pivot_follows_from_the_figures_that_are_shown(method, rule):
    generator, seen = Random(5), Counter()
    for style in ["integer", "fractional", *["degenerate"] * 4] * 25:
        text = str(steps(general(generator, style, size=5), method=method, rule=rule))
        assert "(auto)" not in text
        for tableau, account in zip(
            (tableau for tableau in tableaus(text) if tableau.pivot), accounts(text), strict=True
        ):
            ratios, choice = account.tables.pop("ratio"), account.tables.popitem() if account.tables else None
            first, second = account.leaving, account.entering
            if "Ratio test: as" in account.text:
                first, second = account.entering, account.leaving
            assert all(top / rate == ratio for top, rate, ratio in ratios.values())
            tied = [name for name in ratios if ratios[name][2] == min(row[2] for row in ratios.values())]
            assert second in tied if rule == "auto" else second == tied[0]
            assert ("a tie" in account.text) == (len(tied) > 1)
            assert ("degenerate" in account.text) == (ratios[second][2] == 0)
            if account.entering != account.leaving:
                entry = tableau.rows[account.leaving][tableau.columns.index(account.entering)]
                assert abs(Fraction(entry)) == ratios[second][1]
            if choice is not None:
                scores = {name: 0 if rule == "bland" else row[-1] for name, row in choice[1].items()}
                assert first == max(scores, key=scores.get)
            seen.update([choice and choice[0].split("/")[0].strip(), "tie" * (len(tied) > 1)])
    kinds = ["gain", "tie", None, *["violation"] * (method == "nrdp")]
    assert min(seen[kind] for kind in kinds) >= 5


@pytest.mark.parametrize("options", [{"method": "big-m"}, {"engine": "sparse"}], ids=str)
def test_every_pivot_has_its_ratio_test(options):
    generator = Random(6)
    for _ in range(30):
        run = steps(general(generator, "fractional", size=5), **options)
        assert str(run).count("Ratio test:") == str(run).count("The least ratio is") == run.result.pivots


def test_inconsistent_bounds_and_an_empty_problem():
    assert "lower bound above its upper bound" in str(steps(Problem([Column("x", 1, 2, 1)])))
    assert "Optimal: z = 0 at the empty point." in str(steps(Problem([])))


def test_a_slack_does_not_take_a_columns_name():
    (tableau,) = tableaus(str(steps(Problem([Column("s(r)", 1)], [Row("r", [(0, 1)], None, 1)]))))
    assert tableau.columns == ["s(r)", "s(r)'"]


def test_names_stay_text_in_markdown_and_in_a_notebook():
    run = steps(oddly_named())
    markdown = MarkdownIt().enable(["table", "strikethrough"]).render(run.render("markdown"))
    layout = {"div", "h3", "p", "table", "thead", "tbody", "tr", "th", "td"}
    for html, marks in [
        (markdown, {"strong"}),
        (run._repr_html_(), {"mark", "b"}),
        (run.result._repr_html_(), {"b"}),
    ]:
        page = Page(html)
        assert set(SHOWN_NAMES) <= set(page.texts)
        assert page.tags - layout == marks


def test_names_stay_text_in_latex_and_in_a_terminal():
    run = steps(oddly_named())
    latex = run.render("latex")
    assert (
        r"\texttt{\symbol{36}i\symbol{94}2\symbol{36}\ \symbol{37}\ \symbol{123}j\symbol{125}\ \symbol{35}}"
    ) in latex
    assert r"\fbox{$1$}" in latex
    assert "\x1b" not in latex + str(run)


def test_latex_has_fractions_and_a_symbolic_m():
    latex = steps(Problem.from_arrays(["1/2"], [["-3/2"]], [-1]), method="big-m").render("latex")
    assert r"$-\frac{1}{2} + \frac{3M}{2}$" in latex


def test_a_notebook_shows_each_kind_of_answer():
    def texts(*arrays, **options):
        return "|".join(Page(solve(Problem.from_arrays(*arrays, **options))._repr_html_()).texts)

    assert "objective -1/3 (-0.3333333333)" in texts([-1], [[3]], [1])
    assert "multiplier|\n|r1|-1" in texts([1], [[1]], [-1])
    assert "value|ray|\n|x1|0|1" in texts([-1])
    assert "20 of 30 columns shown; 30 are nonzero." in texts([1] * 30, bounds=(1, 2))


def test_bad_requests_are_refused():
    with pytest.raises(InputError, match="format must be one of text, markdown, latex, html, not 'pdf'"):
        steps(Problem([])).render("pdf")
    large = steps(Problem.from_arrays([1], [[1]] * 150, [1] * 150))
    with pytest.raises(InputError, match="22,801 entries"):
        large.render()
    assert "22,801 entries" in large._repr_html_()
