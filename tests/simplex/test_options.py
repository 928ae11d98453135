"""The shared lists of options are those of `solve`."""

from inspect import signature

from nrdp_ref import solve
from nrdp_ref.simplex.options import CHOICES
from nrdp_ref.solver import SOLVE_OPTIONS


def test_the_lists_match_the_keywords_of_solve():
    keywords = signature(solve).parameters
    assert ("problem", *SOLVE_OPTIONS) == tuple(name for name in keywords if not name.startswith("_"))
    assert [choices[0] for choices in CHOICES.values()] == [keywords[name].default for name in CHOICES]
