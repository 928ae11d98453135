"""CPLEX's XML. A document type is refused, so no entity is ever expanded and nothing else is opened."""

from __future__ import annotations

import warnings
from fractions import Fraction
from typing import NamedTuple, NoReturn
from xml.parsers import expat

from nrdp_ref.claim import DOUBLE, Claim, ClaimedStatus
from nrdp_ref.errors import InputError, InputWarning
from nrdp_ref.formats.padding import file_line
from nrdp_ref.formats.solutions.answer import AT_LOWER, AT_UPPER, BASIC, Answer
from nrdp_ref.formats.solutions.lines import Line, Lines, Value, no_answer, unread_format
from nrdp_ref.modelling.algebra import cost_terms, reduced_costs
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import ZERO, quote

# A member of the solution pool has status 127. Its header says primalFeasible="0" all the same.
_FEASIBLE = ("23", "104", "105", "107", "109", "111", "113", "116", "127", "128", "131")
_FEASOPT = tuple(map(str, (*range(14, 20), *range(120, 127))))
_STATUSES: dict[str, ClaimedStatus] = {
    **dict.fromkeys(("1", "5", "101", "102", "115", "129", "130"), "optimal"),
    **dict.fromkeys(_FEASIBLE, "feasible"),
    **dict.fromkeys(("2", "118"), "unbounded"),
    **dict.fromkeys(("3", "103"), "infeasible"),
    **dict.fromkeys(("4", "119"), "infeasible-or-unbounded"),
}
_STATES = {"BS": BASIC, "UL": AT_UPPER}
_LEVELS_WITHOUT_ZEROS, _LEVELS_OF_INTEGERS = ("3", "4"), ("2", "4")
_NEGATED = (
    "the objective and the duals are read with the other sign: they belong to a maximisation, "
    "which CPLEX writes to MPS as a minimisation with negated costs"
)


class _Element(NamedTuple):
    line: Line
    tag: str
    attributes: dict[str, str]


def recognises(lines: Lines) -> bool:
    return lines.first.text.startswith(("<?xml", "<!", "<CPLEXSolution"))


def parse(lines: Lines, problem: Problem) -> Claim:
    elements = _elements(lines)
    if elements[0].tag not in ("CPLEXSolution", "CPLEXSolutions"):
        raise unread_format(f"XML of the kind {quote(elements[0].tag)}")
    headers = [k for k, element in enumerate(elements) if element.tag == "header"]
    if not headers:
        raise elements[0].line.error("the solution has no header; have CPLEX write it again")
    heading, _, header = elements[headers[0]]
    if (status := _status(heading, header)) not in (None, "optimal", "feasible"):
        return Claim(status)
    answer = Answer(problem, lines.source)
    if len(headers) > 1:
        answer.unchecked.append("the solutions after the first")
    for element in elements[: headers[1] if len(headers) > 1 else None]:
        _read(element, answer)
    omits_zeros = header.get("writeLevel") in _LEVELS_WITHOUT_ZEROS
    answer.fit(lacks_range_columns=True)
    omits_continuous = header.get("writeLevel") in _LEVELS_OF_INTEGERS and bool(problem.integers)
    if omits_continuous and omits_zeros:
        answer.x.values = dict.fromkeys(problem.integers, ZERO) | answer.x.values
    is_partial = omits_continuous and answer.lists_just_the_integers and bool(answer.x.missing)
    x = answer.x.vector() if omits_zeros or is_partial else answer.x.complete_vector(lines.last)
    if omits_zeros:
        answer.has_basis = False
    objective = heading.value(header["objectiveValue"]) if "objectiveValue" in header else None
    if objective is not None and (_is_of_negated_costs(answer) or _is_negated(objective, answer)):
        warnings.warn(InputWarning(_NEGATED, lines.source), stacklevel=2)
        objective = 2 * problem.constant - objective  # The file keeps the constant as it was.
        for listing in (answer.y, answer.reduced_costs):
            listing.values = {position: -value for position, value in listing.values.items()}
    return answer.claim(status, x, objective, precision=DOUBLE, lists_only_integers=is_partial)


def _is_of_negated_costs(answer: Answer) -> bool:
    """Whether Aᵀy + d, which should give the costs of the minimisation, gives their negatives."""
    problem, y, stated = answer.problem, answer.y.vector(), answer.reduced_costs.values
    duals = [value for value in y if isinstance(value, Fraction)]
    if problem.maximize or answer.y.missing or len(duals) < len(y):
        return False
    products = reduced_costs(problem, duals, with_costs=False)
    pairs = [(problem.columns[j].cost, d - products[j]) for j, d in stated.items() if isinstance(d, Fraction)]
    return sum(abs(cost + implied) for cost, implied in pairs) < sum(abs(cost) for cost, _ in pairs) / 10**4


def _is_negated(objective: Value, answer: Answer) -> bool:
    """Whether the objective has the opposite sign to c·x. An integer solution has no duals to show it."""
    problem, x = answer.problem, [value for value in answer.x.vector() if isinstance(value, Fraction)]
    if not problem.integers or problem.maximize or len(x) < len(problem.columns):
        return False
    cost = cost_terms(problem, x).total()
    return isinstance(objective, Fraction) and abs(objective - problem.constant + cost) < abs(cost) / 10**4


def _status(heading: Line, header: dict[str, str]) -> ClaimedStatus | None:
    code, is_feasible = header.get("solutionStatusValue"), header.get("primalFeasible") == "1"
    if code is None:
        return "feasible"  # A start for the integer solver.
    if code in _FEASOPT and not is_feasible:
        raise heading.error(
            "this is FeasOpt's point, for a model with relaxed bounds; audit an ordinary solve"
        )
    if (status := _STATUSES.get(code, "feasible" if is_feasible else None)) is None:
        raise no_answer(heading, header.get("solutionStatusString", code))
    # CPLEX's "unbounded" means that there is a ray, with or without a feasible point.
    return "infeasible-or-unbounded" if status == "unbounded" and not is_feasible else status


def _read(element: _Element, answer: Answer) -> None:
    line, tag, attributes = element
    listings = {
        "variable": {"value": answer.x, "reducedCost": answer.reduced_costs, "status": answer.column_states},
        "constraint": {"slack": answer.slacks, "dual": answer.y, "status": answer.row_states},
    }
    if tag == "quality":
        answer.unchecked.append("the figures of quality")
    for key, listing in listings.get(tag, {}).items():
        if "name" not in attributes:
            raise line.error(f"this {tag} has no name; have CPLEX write it again")
        if key in attributes:
            text = _STATES.get(attributes[key], AT_LOWER) if key == "status" else attributes[key]
            listing.add(line, attributes["name"], text)


def _elements(lines: Lines) -> list[_Element]:
    parser, elements = expat.ParserCreate(), []
    text = lines.text.lstrip()
    skipped = lines.text.count("\n", 0, len(lines.text) - len(text))

    def in_file(number: int) -> int:
        return file_line(lines.text, skipped + number)

    def refuse(*_: object) -> NoReturn:
        cause = "XML with a document type (DOCTYPE) is not read; CPLEX writes none, so remove it"
        raise InputError(cause, line=in_file(parser.CurrentLineNumber))

    def start(tag: str, attributes: dict[str, str]) -> None:
        elements.append(_Element(Line(in_file(parser.CurrentLineNumber)), tag, attributes))

    parser.StartDoctypeDeclHandler, parser.StartElementHandler = refuse, start
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        if error.code == expat.errors.codes[expat.errors.XML_ERROR_NO_MEMORY]:
            raise MemoryError from error
        cause = f"the XML is truncated or damaged: {expat.ErrorString(error.code)}; have CPLEX write it again"
        raise InputError(cause, line=in_file(error.lineno)) from None
    return elements
