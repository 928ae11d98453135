"""The results of `nrdp audit`: as a table, as JSON, as JUnit XML and as an exit code."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

from nrdp_ref.auditing.folders.pair_audit import PairResult
from nrdp_ref.cli.output.terminal import Exit, complain, say, say_json, shortened
from nrdp_ref.formats.text import write_text
from nrdp_ref.presentation.junit import JUnitCase, JUnitStatus, junit_xml
from nrdp_ref.presentation.screen import table
from nrdp_ref.presentation.text import counted, printable

NamedResults = Mapping[tuple[str, str], PairResult]
"""By the names of the model and the solution."""

_RESULTS: dict[str, tuple[int, JUnitStatus]] = {
    "exact": (Exit.OK, "passed"),
    "within-tolerance": (Exit.OK, "passed"),
    "time-limit": (Exit.LIMIT, "error"),
    "refused": (Exit.BAD_INPUT, "error"),
    "wrong": (Exit.FAILED, "failure"),
    "fault": (Exit.FAULT, "error"),
}
"""The exit code and the JUnit result of each, from the least severe to the most."""


def exit_code(results: Iterable[PairResult]) -> int:
    """That of the most severe result."""
    return _RESULTS[max((each.result for each in results), key=list(_RESULTS).index)][0]


def write_junit(destination: str | None, results: NamedResults, unpaired: Sequence[str] = ()) -> None:
    if destination is None:
        return
    cases = [
        JUnitCase(f"{solution} for {model}", _RESULTS[r.result][1], r.summary, r.text or r.summary, r.seconds)
        for (model, solution), r in results.items()
    ]
    cases += [JUnitCase(name, "skipped", "this file is in no pair") for name in unpaired]
    write_text(destination, junit_xml("nrdp audit", cases))


def report_folder(results: NamedResults, unpaired: Sequence[str], junit: str | None, as_json: bool) -> None:
    for warning in dict.fromkeys(warning for each in results.values() for warning in each.warnings):
        complain(f"warning: {warning}")
    for each in results.values():
        for line in each.text.splitlines() if each.result == "fault" else ():
            complain(line)
    counts = Counter[str](each.result for each in results.values())
    tally = {result: counts[result] for result in _RESULTS}
    try:
        write_junit(junit, results, unpaired)
    finally:
        if as_json:
            pairs = [_as_json(*names, each) for names, each in results.items()]
            say_json({"summary": tally, "pairs": pairs, "unpaired": unpaired})
        else:
            say(*_lines(results, unpaired, tally))


def _as_json(model: str, solution: str, result: PairResult) -> dict[str, object]:
    return {
        "model": model,
        "solution": solution,
        "result": result.result,
        "error": None if result.report else result.summary,
        "warnings": result.warnings,
        "report": result.report,
    }


def _lines(results: NamedResults, unpaired: Sequence[str], tally: dict[str, int]) -> Iterator[str]:
    rows = [(*map(printable, names), each.result, each.summary) for names, each in results.items()]
    yield from table([("model", "solution", "result", ""), *rows], wraps=False)
    if unpaired:
        yield from ("", "In no pair:", *shortened(unpaired, "--json lists all"))
    counts = ", ".join(f"{count:,} {result}" for result, count in tally.items() if count)
    yield from ("", f"{counted(len(results), 'pair')}: {counts}")
