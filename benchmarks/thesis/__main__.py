"""Repeat the experiment of the thesis's chapter 4, and the same comparison on other families."""

from __future__ import annotations

import argparse
import platform
import re
from pathlib import Path
from time import process_time

from nrdp_ref.errors import InputError
from nrdp_ref.formats.text import read_text, write_bytes, write_text

from . import plots, tables
from .families import SIZES, TALL_SIZES, as_stated, netlib, nonnegative, sample, with_optimum
from .measure import SOLVERS, milliseconds, pivots, run
from .published import MILLISECONDS, PIVOTS
from .readings import run_readings

_FAMILIES = {
    "x ≥ 0": (nonnegative, SIZES[:4]),
    "x ≥ 0, with an optimum": (with_optimum, SIZES[:4]),
    "Tall, free variables": (as_stated, TALL_SIZES),
    "Tall, x ≥ 0, with an optimum": (with_optimum, TALL_SIZES),
}


def main(argv: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.thesis", description=__doc__)
    add = parser.add_argument
    add("--count", type=int, default=50, help="problems of each size (default 50)")
    add("--seed", type=int, default=2018)
    add("--netlib", type=Path, metavar="DIR", help="a folder that holds the Netlib problems")
    add("--readings", action="store_true", help="count pivots under other readings of the chapter instead")
    add("--out", type=Path, default=Path("build/thesis"), metavar="DIR", help="where the plots go")
    add("--page", type=Path, help="a Markdown page in which to replace the marked tables")
    arguments = parser.parse_args(argv)
    if arguments.count < 2:
        parser.error("--count must be at least 2, to give a spread")
    try:
        if arguments.page:
            read_text(arguments.page)  # A mistyped name fails before the long run.
        if arguments.readings:
            found = {"readings": tables.readings(run_readings(arguments.count, arguments.seed))}
        else:
            found = _experiment(arguments.count, arguments.seed, arguments.netlib, arguments.out)
        write_text("-", "".join(f"## {name}\n\n{table}\n\n" for name, table in found.items()))
        if arguments.page:
            write_text(arguments.page, with_tables(read_text(arguments.page), found))
    except (InputError, OSError) as error:
        parser.error(str(error))


def _experiment(count: int, seed: int, netlib_folder: Path | None, out: Path) -> dict[str, str]:
    out.mkdir(parents=True, exist_ok=True)
    collection = netlib(netlib_folder) if netlib_folder else []
    chapter = {size: run(sample(as_stated, size, count, seed), SOLVERS) for size in SIZES}
    others = {
        name: [run(sample(family, size, count, seed), SOLVERS) for size in sizes]
        for name, (family, sizes) in _FAMILIES.items()
    }
    if collection:
        others["Small Netlib problems"] = [run(collection, SOLVERS)]
    write_bytes(str(out / "thesis-pivots.png"), plots.bars(chapter, pivots, "pivots", PIVOTS))
    write_bytes(
        str(out / "thesis-time.png"), plots.bars(chapter, milliseconds, "CPU ms", MILLISECONDS, log=True)
    )
    groups = {"The thesis's family": list(chapter.values()), **others}
    return {
        "summary": tables.summary(chapter),
        "run": f"Seed {seed}, {count} problems of each size; {_machine()}; {process_time():.0f} s of CPU.",
        "pivots": tables.beside_the_thesis(chapter, pivots, PIVOTS),
        "time": tables.beside_the_thesis(chapter, milliseconds, MILLISECONDS),
        "family-pivots": tables.families(others, pivots),
        "family-time": tables.families(others, milliseconds),
        "outcomes": tables.outcomes(
            {name: [t for s in samples for t in s] for name, samples in groups.items()}
        ),
    }


def _machine() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    processor = model[1] if model else platform.processor() or platform.machine()
    return f"{platform.python_implementation()} {platform.python_version()} on {processor}"


def with_tables(page: str, found: dict[str, str]) -> str:
    """The page with each new table between its `<!-- name -->` and `<!-- /name -->`."""
    for name, table in found.items():
        before, opening, rest = page.partition(f"<!-- {name} -->")
        _, closing, after = rest.partition(f"<!-- /{name} -->")
        if not closing:
            raise InputError(f"the page has no <!-- {name} --> with a <!-- /{name} --> after it")
        page = f"{before}{opening}\n\n{table}\n\n{closing}{after}"
    return page


if __name__ == "__main__":
    main()
