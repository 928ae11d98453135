"""Audit each installed solver's own files on random problems, and confirm every `wrong` apart from the audit.

example:
  python -m benchmarks.audit_random --work audits

Each solution is audited against the model that the solver was given, and against each that it wrote. The exit
code is 1 if any file is refused, or any `wrong` is not confirmed.
"""

from __future__ import annotations

import argparse
import sys
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from benchmarks.solution_writers import WRITERS, is_installed
from nrdp_ref.auditing import audit
from nrdp_ref.claim import Claim
from nrdp_ref.errors import InputError
from nrdp_ref.formats.models import read, write
from nrdp_ref.formats.solutions import read_solution
from nrdp_ref.problem import Problem
from nrdp_ref.solver import solve
from nrdp_ref.testing.generators.recipe import Recipe
from nrdp_ref.testing.generators.sequence import example

_MODELS = (".lp", ".mps")
# More than the rounding of any format.
_CLEARLY = Fraction(1, 10**5)
_BEYOND_TOLERANCE = Fraction(1, 10**6)

Truth = tuple[str, Fraction | None]
Referee = Callable[[Problem, Claim], str | None]


def solved(problem: Problem) -> Truth:
    return (result := solve(problem)).status, result.objective


def confirmed_fault(problem: Problem, claim: Claim, truth: Truth | None = None) -> str | None:
    """What is plainly false in the claim, by arithmetic that shares nothing with the audit."""

    def differ(stated: Fraction, terms: list[Fraction]) -> bool:
        return abs(stated - sum(terms)) > _CLEARLY * max(abs(stated), *map(abs, terms), _CLEARLY)

    true_status, optimum = truth or solved(problem)
    status = {None: "optimal", "feasible": "optimal unbounded"}.get(claim.status, claim.status or "")
    if true_status not in status:
        return "status"
    is_optimum = claim.status != "feasible" and optimum is not None and claim.objective is not None
    if is_optimum and abs(claim.objective - optimum) > max(1, abs(claim.objective)) * _BEYOND_TOLERANCE:
        return "objective"
    if claim.x is not None:
        at_x = [
            problem.constant,
            *(c.cost * value for c, value in zip(problem.columns, claim.x, strict=True)),
        ]
        if claim.objective is not None and differ(claim.objective, at_x):
            return "objective"
        sums = [[a * claim.x[j] for j, a in row.entries] for row in problem.rows] + [
            [value] for value in claim.x
        ]
        for (*_, lower, upper), terms in zip((*problem.rows, *problem.columns), sums, strict=True):
            total = sum(terms, Fraction(0))
            nearest = total if lower is None else max(total, lower)
            if differ(nearest if upper is None else min(nearest, upper), terms):
                return "point"
    for j, column in enumerate(problem.columns if claim.reduced_costs is not None else ()):
        entries = {i: dict(row.entries)[j] for i, row in enumerate(problem.rows) if j in dict(row.entries)}
        if claim.y is not None or not entries:
            terms = [column.cost, *(-a * claim.y[i] for i, a in entries.items())]
            if differ(claim.reduced_costs[j], terms):
                return "reduced cost"
    return None


def outcome(problem: Problem, solution: Path, referee: Referee) -> tuple[str, str]:
    """A heading of the tally, and the reason if it is one that should not occur."""
    try:
        claim = read_solution(solution, problem)
        report = audit(problem, claim)
    except InputError as error:
        return ("no answer", "") if "no answer" in error.cause else ("REFUSED", error.cause)
    claim = replace(claim, status=report.claimed_status)
    if report.verdict != "wrong":
        if (
            problem.integers
            and report.verdict
            and not report.borderline
            and (fault := referee(problem, claim))
        ):
            return "MISSED", fault
        return str(report.verdict), ""
    if fault := referee(problem, claim):
        return f"wrong {fault}", ""
    return "UNCONFIRMED", next(
        str(finding) for finding in report.findings if finding.exceeds(report.tolerance)
    )


def outcomes(solver: str, model: Path, referee: Referee) -> Iterator[tuple[str, str]]:
    stem = f"{model.stem}-{solver}"
    if not any(model.parent.glob(f"{stem}.*")):
        WRITERS[solver](model, str(model.with_name(stem)))
    files = sorted(path for path in model.parent.glob(f"{stem}.*") if path.stat().st_size)
    solutions = [path for path in files if path.suffix not in _MODELS]
    for path in (model, *(path for path in files if path.suffix in _MODELS)) if solutions else ():
        try:
            problem = read(path)
        except InputError:
            yield "model not read", ""
            continue
        for solution in solutions:
            heading, reason = outcome(problem, solution, referee)
            yield heading, reason and f"{path.name} {solution.name}: {reason}"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--work", type=Path, required=True, help="a folder; files in it are used again")
    parser.add_argument("--solvers", nargs="+", choices=WRITERS, default=list(filter(is_installed, WRITERS)))
    parser.add_argument("--examples", type=int, default=300)


def tally(problems: Iterable[Problem], arguments: argparse.Namespace, referee: Referee) -> int:
    arguments.work.mkdir(parents=True, exist_ok=True)
    warnings.simplefilter("ignore")
    models = []
    for number, problem in enumerate(problems, 1):
        models.append(arguments.work / f"{number:04}.mps")
        for extension in _MODELS:
            write(problem, models[-1].with_suffix(extension))
    failed = False
    for solver in arguments.solvers:
        found = [result for model in models for result in outcomes(solver, model, referee)]
        counts = Counter(heading for heading, _ in found)
        reasons = [f"  {reason}" for _, reason in found if reason]
        print(
            f"{solver}: {', '.join(f'{counts[heading]} {heading}' for heading in sorted(counts))}",
            *reasons,
            sep="\n",
        )
        failed |= bool(reasons)
    return int(failed)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add_arguments(parser)
    arguments = parser.parse_args()
    recipe = Recipe(max_rows=10, max_columns=10)
    problems = (example(recipe, 0, number) for number in range(1, arguments.examples + 1))
    return tally(problems, arguments, confirmed_fault)


if __name__ == "__main__":
    sys.exit(main())
