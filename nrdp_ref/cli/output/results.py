"""The result of `nrdp solve`, as text and as JSON."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from nrdp_ref.certificate import (
    Certificate,
    Infeasible,
    IntegerInfeasible,
    IntegerOptimal,
    Lemma,
    Optimal,
    Tree,
    Vector,
)
from nrdp_ref.cli.output.terminal import exact, nonzeros
from nrdp_ref.modelling.algebra import first_inconsistent
from nrdp_ref.modelling.margins import borderline_contradiction
from nrdp_ref.presentation.text import counted, exact_by_name, exact_or_none
from nrdp_ref.problem import Column, Problem, Row
from nrdp_ref.rationals import format_decimal
from nrdp_ref.result import LimitReached, Pivot, Result


def result_json(result: Result) -> dict[str, Any]:
    from nrdp_ref.formats.stored.certificates import to_json

    certificate = to_json(result.certificate, result.problem)
    data = {
        "status": result.status,
        "objective": certificate.get("objective"),
        "route": result.route,
        "pivots": result.pivots,
        "certificate": certificate,
    }
    if result.problem.integers:
        data["nodes"] = result.nodes
    if result.guesses:
        data["guesses"] = list(result.guesses)
    if result.trace is not None:
        data["trace"] = [pivot._asdict() for pivot in result.trace]
    return data


def result_lines(result: Result, digits: int) -> Iterator[str]:
    problem = result.problem
    sizes = [counted(len(problem.rows), "row"), counted(len(problem.columns), "column")]
    work = [counted(result.pivots, "pivot")]
    if problem.integers:
        sizes.append(f"{len(problem.integers):,} integer")
        work.append(counted(result.nodes, "node"))
    yield f"Status:     {result.status}"
    if result.objective is not None:
        yield f"Objective:  {exact(result.objective, digits)}"
    yield f"Model:      {'maximize' if problem.maximize else 'minimize'}, {', '.join(sizes)}"
    yield f"Route:      {result.route}, {', '.join(work)}"
    if result.guesses:
        yield f"Guesses:    {', '.join(result.guesses)}"
    if result.trace:
        yield from ("", "Pivots:", *_trace_lines(problem, result.trace))
    for title, owners, vector in _tables(problem, result.certificate):
        if owners:
            yield from (
                "",
                *nonzeros(title, zip((owner.name for owner in owners), vector, strict=True), digits),
            )
    yield ""
    yield f"Certificate checked in exact arithmetic: {what_is_proved(problem, result.certificate)}."
    if margin := borderline_contradiction(problem, result.certificate):
        place = "At one leaf, the" if isinstance(result.certificate, IntegerInfeasible) else "The"
        yield (
            f"The proof is borderline. {place} contradiction is only {format_decimal(margin, 2)}, so a "
            "floating-point solver may call this model feasible. "
            "`nrdp explain` shows the rows and bounds behind it."
        )


def limit_json(limit: LimitReached) -> dict[str, Any]:
    """The incumbent and bound of an integer program at a limit. There is no status, since none is proved."""
    values = limit.values and {name: value for name, value in limit.values.items() if value}
    return {
        "status": None,
        "limit": limit.limit,
        "objective": exact_or_none(limit.objective),
        "bound": exact_or_none(limit.bound),
        "nodes": limit.nodes,
        "x": None if values is None else exact_by_name(values),
    }


def limit_lines(limit: LimitReached, digits: int) -> Iterator[str]:
    yield f"Status:     unknown, stopped at the {limit.limit} limit after {counted(limit.nodes, 'node')}"
    yield f"Best point: {'none found' if limit.objective is None else exact(limit.objective, digits)}"
    yield f"Bound:      {'none proved' if limit.bound is None else exact(limit.bound, digits)}"
    if limit.values is not None:
        yield from ("", *nonzeros("Values", limit.values.items(), digits))


def what_is_proved(problem: Problem, certificate: Certificate) -> str:
    feasible = "the values are feasible" + (" and integral where required" if problem.integers else "")
    if isinstance(certificate, IntegerOptimal):
        return f"{feasible}, and {_tree_in_words(certificate.tree)} proves that none are better"
    if isinstance(certificate, IntegerInfeasible):
        return f"{_tree_in_words(certificate.tree)} proves that no feasible point is integral"
    if isinstance(certificate, Optimal):
        return f"{feasible}, and the duals prove that none are better"
    if not isinstance(certificate, Infeasible):
        return f"{feasible}, and along the ray the objective improves without bound"
    if inconsistent := first_inconsistent(problem):
        kind = "row" if isinstance(inconsistent, Row) else "column"
        return f"the bounds of {kind} {inconsistent.name!r} cross (lower > upper), so no point is feasible"
    return "the rows times their multipliers add up to a contradiction, so no point is feasible"


def _tree_in_words(tree: Tree) -> str:
    lemmas = sum(isinstance(node, Lemma) for node in tree)
    including = f", including {counted(lemmas, 'lemma')}," if lemmas else ""
    return f"a tree of {counted(len(tree), 'node')}{including}"


def _tables(problem: Problem, certificate: Certificate) -> list[tuple[str, Sequence[Row | Column], Vector]]:
    if isinstance(certificate, Optimal):
        return [("Values", problem.columns, certificate.x), ("Duals", problem.rows, certificate.y)]
    if isinstance(certificate, IntegerOptimal):
        return [("Values", problem.columns, certificate.x)]
    if isinstance(certificate, IntegerInfeasible):
        return []
    if isinstance(certificate, Infeasible):
        return [("Row multipliers", problem.rows, certificate.y)] if any(certificate.y) else []
    return [("Values", problem.columns, certificate.x), ("Ray", problem.columns, certificate.ray)]


def _trace_lines(problem: Problem, trace: Sequence[Pivot]) -> Iterator[str]:
    names = [column.name for column in problem.columns] + [f"row {row.name}" for row in problem.rows]

    def name(variable: int) -> str:
        return names[variable] if 0 <= variable < len(names) else f"artificial variable {variable}"

    for number, (phase, entering, leaving, rule, degenerate) in enumerate(trace, 1):
        move = "moves to its other bound" if entering == leaving else f"enters, {name(leaving)} leaves"
        yield f"{number:>4}  {phase}: {name(entering)} {move} ({rule}{', degenerate' if degenerate else ''})"
