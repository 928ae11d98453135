"""Write seeded problems with their certificates and pivots, to test an implementation in any language.

examples:
  nrdp vectors -o vectors.json
  nrdp vectors --form canonical --examples 5000 --seed 7 --jobs 4 -o vectors.json.gz
"""

from __future__ import annotations

import argparse
from contextlib import nullcontext

from nrdp_ref.cli.arguments.common import add_time_limit, require_destinations
from nrdp_ref.cli.arguments.examples import add_example_arguments, recipe_of
from nrdp_ref.cli.output.terminal import Exit, say
from nrdp_ref.errors import InputError
from nrdp_ref.formats.stored.documents import write_document
from nrdp_ref.presentation.text import counted
from nrdp_ref.runtime.processes import new_pool
from nrdp_ref.testing.generators import vectors
from nrdp_ref.testing.generators.sequence import example


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", metavar="OUT", default="-", help="the JSON file to write (default: standard output)"
    )
    add_example_arguments(parser, examples=100, size=6)
    add_time_limit(parser, "writing no file")
    parser.add_argument("--integer", action="store_true", help=argparse.SUPPRESS)


def run(arguments: argparse.Namespace) -> int:
    if arguments.integer:
        raise InputError(
            "a test vector holds the pivots of a linear program; see nrdp fuzz --integer", "--integer"
        )
    require_destinations("-", arguments.output)
    recipe = recipe_of(arguments)
    problems = [example(recipe, arguments.seed, number) for number in range(1, arguments.examples + 1)]
    with new_pool(arguments.jobs) if arguments.jobs > 1 else nullcontext() as executor:
        document = vectors.to_json(problems, executor)
    write_document(arguments.output, document)
    if arguments.output != "-":
        say(f"Wrote {counted(arguments.examples, 'test vector')} to {arguments.output}")
    return Exit.OK
