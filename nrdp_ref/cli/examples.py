"""The arguments with which `fuzz` and `vectors` choose their problems."""

from __future__ import annotations

import argparse
from collections.abc import Iterator

from nrdp_ref.cli.options import whole_number
from nrdp_ref.problem import Problem
from nrdp_ref.testing.generation import Recipe
from nrdp_ref.testing.sequence import example

_MAX_SIZE = 200
_MAX_JOBS = 256


def add_example_arguments(parser: argparse.ArgumentParser, *, examples: int, size: int) -> None:
    add = parser.add_argument_group("problems").add_argument
    for flag, name, convert, default, meaning in (
        ("--examples", "N", whole_number(1), examples, "how many problems"),
        ("--seed", "S", whole_number(0), 0, "the same seed gives the same problems"),
        ("--size", "N", whole_number(1, _MAX_SIZE), size, "the most rows, and the most columns"),
        ("--jobs", "N", whole_number(1, _MAX_JOBS), 1, "how many processes; the outcome is the same"),
    ):
        add(flag, metavar=name, type=convert, default=default, help=f"{meaning} (default %(default)s)")
    add("--canonical", action="store_true", help="only max c·x with Ax ≤ b and x ≥ 0")
    add("--badly-scaled", action="store_true", help="multiply rows and columns by 2^-20 to 2^20")
    add("--nearly-infeasible", action="store_true", help="add a row that leaves, or just misses, a sliver")


def examples(arguments: argparse.Namespace) -> Iterator[Problem]:
    recipe = Recipe(
        max_rows=arguments.size,
        max_columns=arguments.size,
        canonical=arguments.canonical,
        badly_scaled=arguments.badly_scaled,
        nearly_infeasible=arguments.nearly_infeasible,
    )
    return (example(recipe, arguments.seed, number) for number in range(1, arguments.examples + 1))
