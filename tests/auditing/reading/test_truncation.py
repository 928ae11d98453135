"""A file that is cut short is never called wrong."""

import io
import re

import pytest

from nrdp_ref import InputError, audit, read, read_solution
from tests.auditing.test_verdicts import OWN, SOLUTIONS

pytestmark = pytest.mark.filterwarnings("ignore::nrdp_ref.InputWarning")


@pytest.mark.parametrize("solution", SOLUTIONS, ids=lambda path: path.name)
def test_a_cut_file_is_never_wrong_and_raises_only_our_error(solution):
    problem, text, refused = read(OWN / "model.mps"), solution.read_text(), 0
    for length in (match.end() for match in re.finditer(r"\n|}", text)):
        try:
            verdict = audit(problem, read_solution(io.StringIO(text[:length]), problem)).verdict
        except InputError:
            refused += 1
        else:
            # python-mip omits zeros, and states no objective that could show what is lost.
            assert verdict != "wrong" or solution.name == "mip.sol"
    assert refused or solution.name in ("mip.sol", "soplex.log.sol")
