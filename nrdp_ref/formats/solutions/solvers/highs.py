"""HiGHS's raw and sparse styles: the status, then sections for the point, the duals and the basis.

Its basis file is that last section alone.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction

from nrdp_ref.claim import Claim, ClaimedStatus, Precision
from nrdp_ref.formats.solutions.answer import Answer
from nrdp_ref.formats.solutions.lines import Line, Lines, Value, no_answer, no_solution
from nrdp_ref.formats.solutions.listing import Listing, is_free_row, wrong_count
from nrdp_ref.problem import Column, Problem, Row

_STATUSES: dict[str, ClaimedStatus] = {
    "optimal": "optimal",
    "infeasible": "infeasible",
    "unbounded": "unbounded",
    "primal infeasible or unbounded": "infeasible-or-unbounded",
}
_PRECISION = Precision(digits=15, decimals=13)
_BASIS_VERSION = r"HiGHS(?:_basis_file)? v([12])"


def recognises(lines: Lines) -> bool:
    return lines.first.text == "Model status" or re.fullmatch(_BASIS_VERSION, lines.first.text) is not None


def parse(lines: Lines, problem: Problem) -> Claim:
    answer = Answer(problem, lines.source)
    if lines.first.text != "Model status":
        return _basis_alone(lines, answer)
    lines.take("the heading")
    heading = lines.take("the status")
    objective, bound, blocks = None, None, []
    feasibility = _section(lines, "Primal solution values")
    sparse = False
    if feasibility != "None":
        line = lines.take("the objective")
        objective = line.field_value(r"Objective (\S+)", "the objective")
        bound = _dual_bound(lines, objective, answer)
        if sparse := _is_sparse(lines):
            _sparse_columns(lines, answer.x)
        else:
            blocks += _blocks(lines, answer.x, answer.activities)
    if not sparse:
        if _section(lines, "Dual solution values") != "None":
            blocks += _blocks(lines, answer.reduced_costs, answer.y)
        if lines.peek() or objective is not None:
            lines.take_fields("# Basis", "'# Basis'")
            blocks += _basis(lines, answer)
    if lines.peek() == "# Ranging":
        answer.unchecked.append("the ranging")
    else:
        lines.require_end()
    _fit(answer, blocks)

    status = _STATUSES.get(heading.text.lower(), "feasible" if feasibility == "Feasible" else None)
    if status is None:
        raise no_answer(heading, heading.text)
    has_point = feasibility != "None" if status == "optimal" else feasibility == "Feasible"
    if status.startswith("infeasible") or not has_point:
        return Claim(status, basis=answer.basis())
    return answer.claim(status, answer.x.vector(), objective, precision=_PRECISION, bound=bound)


def _dual_bound(lines: Lines, objective: Value, answer: Answer) -> Fraction | None:
    """The stated dual bound, if it is finite. A stated gap is unchecked, unless it is trivially 0."""
    stated = {}
    for key in ("Objective_bound", "MIP_rel_gap"):
        if lines.peek().startswith(key):
            line = lines.take(key)
            stated[key] = line.field_value(rf"{key} (\S+)", f"{key} and its value")
    bound, gap = stated.get("Objective_bound"), stated.get("MIP_rel_gap")
    if gap is not None and (gap or bound != objective):
        answer.unchecked.append("the stated gap")
    return bound if isinstance(bound, Fraction) else None


def _basis_alone(lines: Lines, answer: Answer) -> Claim:
    blocks = _basis(lines, answer)
    lines.require_end()
    if not blocks:
        return no_solution(lines, lines.last, "HiGHS says only that it has no basis")
    _fit(answer, blocks)
    return Claim(basis=answer.basis())


def _fit(answer: Answer, blocks: list[tuple[Line, Listing]]) -> None:
    answer.fit()
    for line, listing in blocks:
        listing.complete_vector(line)


def _section(lines: Lines, title: str) -> str:
    lines.take_fields(f"# {title}", f"'# {title}'")
    return lines.take_fields("(Feasible|Infeasible|None)", "Feasible, Infeasible or None")[0]


def _count(lines: Lines, listing: Listing) -> tuple[Line, int]:
    line = lines.take(wanted := f"the number of {listing.kind}s")
    return line, int(*line.fields(rf"# {listing.kind.title()}s ([0-9]{{1,12}})", wanted))


def _blocks(lines: Lines, *listings: Listing) -> list[tuple[Line, Listing]]:
    """Read a block into each listing. Each comes back with the line that heads it."""
    blocks = []
    for listing in listings:
        heading, count = _count(lines, listing)
        for _ in range(count):
            line = lines.take(f"the last of its {listing.kind}s")
            listing.add_line(line)
        blocks.append((heading, listing))
    return blocks


def _is_sparse(lines: Lines) -> bool:
    """HiGHS 1.11 marks the sparse style only by a negative count. For a zero point, the file just ends."""
    heading = lines.peek()
    return (
        heading.startswith("# Columns -")
        or heading.endswith("sparse")
        or heading == lines.last.text == "# Columns 0"
    )


def _sparse_columns(lines: Lines, listing: Listing) -> None:
    [count] = lines.take_fields(r"# Columns -?([0-9]{1,12})(?: sparse)?", "the number of columns")
    for _ in range(int(count)):
        line = lines.take("the last of its columns")
        listing.add(line, *line.fields(r"(.+) (\S+) [0-9]+", "a column, its value and its number"))


def _basis(lines: Lines, answer: Answer) -> list[tuple[Line, Listing]]:
    [version] = lines.take_fields(_BASIS_VERSION, "the version of the basis")
    if lines.take_fields("(Valid|None)", "Valid or None") == ("None",):
        return []
    if version == "2":
        return _blocks(lines, answer.column_states, answer.row_states)
    problem = answer.problem
    return [
        _unnamed_states(lines, answer.column_states, problem.columns, answer.x),
        _unnamed_states(lines, answer.row_states, problem.rows, answer.activities),
    ]


def _unnamed_states(
    lines: Lines, states: Listing, constraints: Sequence[Row | Column], values: Listing
) -> tuple[Line, Listing]:
    """Read a basis with no names. Its order is that of the file's values if it has any, else the model's."""
    heading, count = _count(lines, states)
    names = values.names or [
        constraint.name
        for constraint in constraints
        if count == len(constraints) or not is_free_row(constraint)
    ]
    if count != len(names):
        raise wrong_count(heading, states.kind, count, len(names))
    if count:
        line = lines.take(f"the basis of its {states.kind}s")
        if len(line.words) != count:
            raise line.unexpected(f"{count:,} statuses")
        for name, state in zip(names, line.words, strict=True):
            states.add(line, name, state)
    return heading, states
