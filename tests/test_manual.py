"""The examples in the README and the manual run as they are printed, and the links lead somewhere."""

import doctest
import re
import shlex
import shutil

import pulp
import pytest
import scipy

from tests.support import ROOT, nrdp

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("proofs/*.md"))]


def blocks(language, pages=PAGES):
    fence = re.compile(rf"^```{language}\n(.*?)^```", re.DOTALL | re.MULTILINE)
    found = {page.name: fence.findall(page.read_text(encoding="utf-8")) for page in pages}
    return pytest.mark.parametrize(
        "examples", [pytest.param(texts, id=name) for name, texts in found.items() if texts]
    )


@pytest.fixture(autouse=True)
def scratch_clone(tmp_path, monkeypatch):
    for folder in ("examples", "tests/samples", "tests/cases"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)


# The examples on fuzzing need files of the reader's own; test_fuzzing_manual.py supplies them.
@blocks("python", [page for page in PAGES if page.name != "fuzzing.md"])
def test_programs(examples):
    for example in examples:
        names = {}
        exec(compile(example, "<example>", "exec"), names)
        for name, test in names.items():
            if name.startswith("test_"):
                test()


@blocks("pycon")
def test_interpreter_examples(examples):
    if not hasattr(pulp.LpProblem, "add_variable"):
        examples = [example.replace("model.add_variable", "pulp.LpVariable") for example in examples]
    if tuple(map(int, scipy.__version__.split(".")[:2])) > (1, 18):
        # The README names the releases that have this fault. A later one may have mended it.
        examples = [re.sub(r">>> scipy.optimize.linprog.*\n.*\n", "", example) for example in examples]
    test = doctest.DocTestParser().get_doctest("\n".join(examples), {}, "example", None, 0)
    failed, attempted = doctest.DocTestRunner().run(test)
    assert failed == 0 < attempted


@blocks("console")
def test_commands(examples):
    for example in examples:
        command, output = example.split("\n", 1)
        assert nrdp(*shlex.split(command.removeprefix("$ nrdp "))).stdout == output


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links(page):
    text = re.sub(r"```.*?```|`.*?`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in headings]
