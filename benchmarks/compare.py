"""Time nrdp and the installed exact solvers on a folder of models, and check that they agree.

    python -m benchmarks.compare netlib/feasible --plot times.png
    python -m benchmarks.compare netlib --max-nonzeros 3000 --start slack --alone
    python -m benchmarks.compare miplib --integer

The peers are `soplex` and `esolver` (QSopt_ex), where they are on the PATH, and they solve the relaxation of
an integer program. Under --integer they are `scip` in its exact mode, HiGHS and `glpsol`.
"""

from __future__ import annotations

import argparse
import csv
import math
import sys
import tempfile
import warnings
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from statistics import fmean

from benchmarks.programs import Answer, Program, Timing, installed, installed_for_integers
from nrdp_ref.formats.models import read
from nrdp_ref.formats.text import read_text
from nrdp_ref.rationals import parse_number

Results = dict[str, dict[str, Timing]]
_NO_ANSWER = ("capped", "unread")


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path, help="searched for .mps and .lp files, compressed or not")
    parser.add_argument("--flat", action="store_true", help="leave out its subfolders")
    parser.add_argument("--cap", type=float, default=120, help="seconds after which a run is stopped")
    parser.add_argument("--start", default="auto", help="passed to nrdp solve")
    parser.add_argument("--max-nonzeros", type=float, default=math.inf, help="leave out larger models")
    parser.add_argument("--peers", nargs="+", help="run just these, such as SoPlex")
    parser.add_argument("--integer", action="store_true", help="keep the integer variables")
    parser.add_argument("--alone", action="store_true", help="run no peers")
    parser.add_argument("--answers", type=Path, help="a table of file, status and objective to match exactly")
    parser.add_argument("--plot", type=Path, help="draw our time against each peer's")
    arguments = parser.parse_args(argv)
    options = ["--start", arguments.start]
    programs = installed_for_integers(options) if arguments.integer else installed([*options, "--relax"])
    if arguments.alone or arguments.peers:
        if missing := set(arguments.peers or ()) - set(programs):
            parser.error(f"{min(missing)} is not on the PATH")
        programs = {name: programs[name] for name in ("nrdp", *(arguments.peers or ()))}
    known = _known_answers(arguments.answers) if arguments.answers else {}
    results: Results = {}
    faults = 0
    print(f"{'model':28}" + "".join(f"{name:>10}" for name in programs) + f"{'nrdp MB':>9}")
    for path, plain, constant in _models(arguments.folder, arguments.max_nonzeros, not arguments.flat):
        name = str(path.relative_to(arguments.folder))
        results[name] = timings = _interleaved(programs, plain, arguments.cap, turn=len(results))
        others = {peer: timing.answer for peer, timing in timings.items() if peer != "nrdp"}
        if path.resolve() in known:
            others["the table"] = known[path.resolve()]
        verdicts = {
            other: agreement(timings["nrdp"].answer, answer, constant) for other, answer in others.items()
        }
        faults += "disagrees" in verdicts.values() or timings["nrdp"].answer.status in _NO_ANSWER
        notes = "".join(f"  {other}: {verdict}" for other, verdict in verdicts.items() if verdict != "agrees")
        cells = "".join(f"{timings[program].seconds:10.3f}" for program in programs)
        print(f"{name:28}{cells}{timings['nrdp'].megabytes:9.0f}{notes}", flush=True)
    if not results:
        parser.error(f"{arguments.folder} holds no model")
    print("", *summary(results), f"Models that nrdp failed or on which a peer disagrees: {faults}", sep="\n")
    if arguments.plot:
        _plot(results, arguments.plot)
    return 1 if faults else 0


def _models(folder: Path, max_nonzeros: float, recursive: bool) -> Iterator[tuple[Path, Path, Fraction]]:
    """Each model, a plain copy of it (`esolver` reads no compressed file), and its objective constant."""
    for path in sorted(folder.rglob("*") if recursive else folder.iterdir()):
        if notations := {".mps", ".lp"} & {suffix.lower() for suffix in path.suffixes}:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                problem = read(path, relax=True)
            if problem.nonzeros <= max_nonzeros:
                with tempfile.TemporaryDirectory() as scratch:
                    plain = Path(scratch, f"model{min(notations)}")
                    plain.write_text(read_text(path), encoding="utf-8")
                    yield path, plain, problem.constant


def _known_answers(table: Path) -> dict[Path, Answer]:
    with table.open(newline="", encoding="utf-8") as file:
        return {
            (table.parent / row["file"]).resolve(): Answer(
                row["status"], parse_number(row["objective"]) if row["objective"] else None
            )
            for row in csv.DictReader(file, delimiter="\t")
        }


def _interleaved(programs: Mapping[str, Program], model: Path, cap: float, turn: int) -> dict[str, Timing]:
    """Each program goes first in turn, so that none always meets a cold cache."""
    names = list(programs)
    first = turn % len(names)
    return {name: programs[name](model, cap) for name in names[first:] + names[:first]}


def agreement(ours: Answer, theirs: Answer, constant: Fraction) -> str:
    if theirs.status in _NO_ANSWER:
        return theirs.status
    if ours.status in _NO_ANSWER:
        return "answers alone"
    if ours.objective is None or theirs.objective is None:
        return "agrees" if ours.status == theirs.status else "disagrees"
    for dropped, verdict in ((0, "agrees"), (constant, "agrees, without the constant")):
        if abs(ours.objective - dropped - theirs.objective) <= theirs.precision * abs(theirs.objective):
            return verdict
    return "disagrees"


def summary(results: Results) -> Iterator[str]:
    """Ratios over the models that every program reads. A capped run counts as the cap."""
    slowest = max(results, key=lambda name: results[name]["nrdp"].seconds)
    largest = max(results, key=lambda name: results[name]["nrdp"].megabytes)
    yield f"nrdp on {len(results)} models: slowest {slowest}, {results[slowest]['nrdp'].seconds:.1f} s;"
    yield f"  most memory {largest}, {results[largest]['nrdp'].megabytes:.0f} MB"
    common = _read_by_all(results)
    for program in sorted(common[0], key=lambda name: name != "nrdp") if common else ():
        ours, theirs = ([timings[name].seconds for timings in common] for name in ("nrdp", program))
        line = f"{program} on {len(common)}: total {sum(theirs):.1f} s, "
        line += f"shifted mean {shifted_mean(theirs):.3f} s"
        if program != "nrdp":
            wins = sum(mine < other for mine, other in zip(ours, theirs, strict=True))
            line += f"; our ratios {sum(ours) / sum(theirs):.3f} and "
            line += f"{shifted_mean(ours) / shifted_mean(theirs):.3f}; we are faster on {wins}"
        yield line


def shifted_mean(seconds: Sequence[float]) -> float:
    """The geometric mean, shifted by one second."""
    return math.expm1(fmean(map(math.log1p, seconds)))


def _read_by_all(results: Results) -> list[dict[str, Timing]]:
    return [
        row for row in results.values() if all(timing.answer.status != "unread" for timing in row.values())
    ]


def _plot(results: Results, destination: Path) -> None:
    from matplotlib.figure import Figure

    common = _read_by_all(results)
    figure = Figure(figsize=(6, 4.5), layout="constrained")
    axes = figure.subplots()
    ours = [timings["nrdp"].seconds for timings in common]
    for peer, marker in zip(sorted(set(common[0]) - {"nrdp"}), "o^", strict=False):
        axes.scatter(
            [timings[peer].seconds for timings in common], ours, 18, marker=marker, alpha=0.7, label=peer
        )
    axes.set(xscale="log", yscale="log", xlabel="peer, seconds", ylabel="nrdp, seconds")
    axes.axline((1, 1), (10, 10), color="grey", linewidth=1, label="equal time; nrdp wins below")
    axes.set_title(f"Whole-process time on {len(common)} models")
    axes.legend()
    figure.savefig(destination, dpi=100)


if __name__ == "__main__":
    sys.exit(main())
