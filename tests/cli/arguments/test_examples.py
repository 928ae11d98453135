"""The flags that choose the problems of `fuzz` and `vectors`."""

import argparse

import pytest

from nrdp_ref import InputError
from nrdp_ref.cli.arguments.examples import add_example_arguments, recipe_of


def recipe(flags, *, integer=False):
    add_example_arguments(parser := argparse.ArgumentParser(), examples=1, size=6)
    return recipe_of(parser.parse_args(flags.split()), integer=integer)


@pytest.mark.parametrize(
    ("flags", "integer", "sizes"),
    [
        ("", False, (0, 6)),
        ("", True, (0, 10)),
        ("--size 3", True, (0, 3)),
        ("--min-size 2", False, (2, 6)),
        ("--min-size 20", False, (20, 20)),
    ],
)
def test_the_default_size_gives_way_to_either_flag(flags, integer, sizes):
    chosen = recipe(flags, integer=integer)
    assert (chosen.min_rows, chosen.max_rows) == sizes and chosen.max_columns == sizes[1]


def test_sizes_that_contradict_each_other_are_refused():
    with pytest.raises(InputError, match="--min-size 4 is more than --size 3"):
        recipe("--min-size 4 --size 3")
