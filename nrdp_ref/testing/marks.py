"""Decorators that run a pytest test once for each of some problems. No other module needs pytest."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING

from nrdp_ref.problem import Problem
from nrdp_ref.testing.campaign.findings import regression_cases
from nrdp_ref.testing.generators.families import NAMED
from nrdp_ref.testing.generators.recipe import ProblemForm, Recipe, has_form
from nrdp_ref.testing.generators.sampling import restated_for
from nrdp_ref.testing.restating import in_doubles

if TYPE_CHECKING:
    from pytest import MarkDecorator


def each_finding(folder: str | os.PathLike[str]) -> MarkDecorator:
    """Pass the test each model in a folder of findings as `problem`. The file names are the test ids."""
    return _parametrized({finding.path.name: finding.problem for finding in regression_cases(folder)})


def each_hard_problem(*, form: ProblemForm = "general") -> MarkDecorator:
    """Pass the test each named hard problem that fits this form, rounded to doubles, as `problem`."""
    Recipe(form=form)
    problems = (in_doubles(restated_for(form, build())) for build in NAMED)
    return _parametrized({problem.name: problem for problem in problems if has_form(problem, form)})


def _parametrized(problems: Mapping[str, Problem]) -> MarkDecorator:
    import pytest

    return pytest.mark.parametrize("problem", list(problems.values()), ids=list(problems))
