"""A result as HTML, for notebooks. Names from the model are escaped."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from html import escape

from nrdp_ref.certificate import Certificate, Infeasible, IntegerInfeasible, IntegerOptimal, Optimal, Vector
from nrdp_ref.presentation.text import printable
from nrdp_ref.problem import Column, Problem, Row
from nrdp_ref.rationals import abbreviate, format_decimal

_SHOWN_ROWS = 20


def html_text(text: str) -> str:
    return escape(printable(text))


def html_block(content: str) -> str:
    """These classes keep a notebook from typesetting the text between two dollar signs."""
    return f'<div class="tex2jax_ignore mathjax_ignore">\n{content}\n</div>'


def html_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """The cells are HTML already."""
    lines = ["".join(f"<th>{cell}</th>" for cell in header)]
    lines += ["".join(f"<td>{cell}</td>" for cell in row) for row in rows]
    return "<table>\n" + "".join(f"<tr>{line}</tr>\n" for line in lines) + "</table>"


def answer_html(problem: Problem, certificate: Certificate, route: str, pivots: int) -> str:
    headline = f"<b>{certificate.status}</b>"
    if isinstance(certificate, Optimal | IntegerOptimal):
        tables = _table("column", problem.columns, {"value": certificate.x})
        if isinstance(certificate, Optimal):
            tables += _table("row", problem.rows, {"dual": certificate.y})
        if certificate.objective is not None:
            headline += f", objective {_number(certificate.objective)}"
    elif isinstance(certificate, Infeasible):
        tables = _table("row", problem.rows, {"multiplier": certificate.y})
    elif isinstance(certificate, IntegerInfeasible):
        tables = ""
    else:
        tables = _table("column", problem.columns, {"value": certificate.x, "ray": certificate.ray})
    return html_block(f"<p>{headline}. Certificate checked. Route: {route}. Pivots: {pivots:,}.</p>{tables}")


def _table(kind: str, owners: Sequence[Row | Column], vectors: Mapping[str, Vector]) -> str:
    """Every row of a short table, and the first nonzero ones of a long one."""
    entries = list(zip(owners, zip(*vectors.values(), strict=True), strict=True))
    shown = entries if len(entries) <= _SHOWN_ROWS else [entry for entry in entries if any(entry[1])]
    rows = [[html_text(owner.name), *map(_number, values)] for owner, values in shown[:_SHOWN_ROWS]]
    table = html_table([kind, *vectors], rows) if rows else ""
    if len(rows) < len(entries):
        table += f"<p>{len(rows)} of {len(entries):,} {kind}s shown; {len(shown):,} are nonzero.</p>"
    return table


def _number(value: Fraction) -> str:
    return abbreviate(value) + ("" if value.denominator == 1 else f" ({format_decimal(value)})")
