"""The arguments with which `fuzz` and `vectors` choose their problems."""

from __future__ import annotations

import argparse
from typing import get_args

from nrdp_ref.cli.arguments.common import integer_from
from nrdp_ref.errors import InputError
from nrdp_ref.testing.generators.recipe import Goal, ProblemForm, Recipe, chosen_form

_MAX_SIZE = 200
_MAX_JOBS = 256
INTEGER_SIZE = 10


def add_example_arguments(
    parser: argparse.ArgumentParser, *, examples: int, size: int
) -> argparse._ArgumentGroup:
    group = parser.add_argument_group("problems")
    add = group.add_argument
    for flag, name, convert, default, meaning in (
        ("--examples", "N", integer_from(1), examples, "how many problems"),
        ("--seed", "S", integer_from(0), 0, "the same seed gives the same problems"),
        ("--jobs", "N", integer_from(1, _MAX_JOBS), 1, "how many processes; the results do not depend on it"),
    ):
        add(flag, metavar=name, type=convert, default=default, help=f"{meaning} (default %(default)s)")
    add(
        "--size",
        metavar="N",
        type=integer_from(1, _MAX_SIZE),
        help=f"the maximum number of rows, and of columns (default {size})",
    )
    parser.set_defaults(default_size=size)
    add(
        "--min-size",
        metavar="N",
        type=integer_from(0, _MAX_SIZE),
        default=0,
        help="the minimum number of rows, and of columns",
    )
    add(
        "--form",
        metavar="FORM",
        choices=get_args(ProblemForm),
        default="general",
        help="general, or x ≥ 0 with: canonical (Ax ≤ b), feasible-origin (also b ≥ 0), standard (Ax = b)",
    )
    add(
        "--status",
        metavar="S",
        choices=get_args(Goal),
        help=f"only problems with this status: {', '.join(get_args(Goal))}",
    )
    add("--canonical", action="store_true", help="the same as --form canonical")
    add("--badly-scaled", action="store_true", help="multiply rows and columns by 2^-20 to 2^20")
    add(
        "--nearly-infeasible",
        action="store_true",
        help="add a row that makes the problem barely feasible or infeasible",
    )
    return group


def recipe_of(arguments: argparse.Namespace, *, integer: bool = False) -> Recipe:
    least = arguments.min_size
    most = arguments.size or max(INTEGER_SIZE if integer else arguments.default_size, least)
    if least > most:
        raise InputError(f"--min-size {least} is more than --size {most}; lower it, or raise --size")
    return Recipe(
        status=arguments.status,
        form=chosen_form(arguments.form, arguments.canonical),
        min_rows=least,
        max_rows=most,
        min_columns=max(least, 1),
        max_columns=most,
        free_rows=not least,
        badly_scaled=arguments.badly_scaled,
        nearly_infeasible=arguments.nearly_infeasible,
        integer=integer,
    )
