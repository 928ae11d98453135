"""The notations in which steps are written. Only `name` takes a user's text, and it escapes it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction

from nrdp_ref.presentation.html import html_block, html_table, html_text
from nrdp_ref.presentation.text import printable
from nrdp_ref.rationals import ZERO, format_integer

Cells = Sequence[Sequence[str]]


class Text:
    """Plain text, in ASCII apart from the names. The other notations override parts of it."""

    def name(self, text: str) -> str:
        return printable(text)

    def number(self, plain: Fraction, large: Fraction = ZERO) -> str:
        """`plain` + `large`·M."""
        if not large:
            return self.formula(self._term(plain, ""))
        if not plain:
            return self.formula(self._term(large, "M"))
        return self.formula(
            f"{self._term(plain, '')} {'+' if large > 0 else '-'} {self._term(abs(large), 'M')}"
        )

    def _term(self, value: Fraction, symbol: str) -> str:
        top = (
            symbol if symbol and abs(value.numerator) == 1 else format_integer(abs(value.numerator)) + symbol
        )
        size = top if value.denominator == 1 else self.quotient(top, format_integer(value.denominator))
        return f"-{size}" if value < 0 else size

    def quotient(self, top: str, bottom: str) -> str:
        return f"{top}/{bottom}"

    def formula(self, text: str) -> str:
        return text

    def marked(self, cell: str) -> str:
        return f"[{cell}]"

    def heading(self, text: str) -> str:
        return f"{text}\n{'=' * len(text)}"

    def paragraph(self, text: str) -> str:
        return text

    def table(self, cells: Cells) -> str:
        """The first row and the first column are headers, and the last column stands apart."""
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        lines = []
        for first, *rest in cells:
            *middle, last = (cell.rjust(width) for cell, width in zip(rest, widths[1:], strict=True))
            parts = first.ljust(widths[0]), *["  ".join(middle)] * bool(middle), last
            lines.append(f"  {' | '.join(parts)}")
        lines.insert(1, "  " + "-" * (len(lines[0]) - 2))
        return "\n".join(lines)

    def document(self, blocks: Iterable[str]) -> str:
        return "\n\n".join(blocks) + "\n"


class Markdown(Text):
    # An underscore inside a word has no meaning, nor has a parenthesis once brackets are escaped.
    _SPECIAL = re.compile(r"[!-&*+\-./:-@\[-^`{-~]|(?<![^\W_])_|_(?![^\W_])")

    def name(self, text: str) -> str:
        return self._SPECIAL.sub(r"\\\g<0>", printable(text))

    def marked(self, cell: str) -> str:
        return f"**[{cell}]**"

    def heading(self, text: str) -> str:
        return f"### {text}"

    def table(self, cells: Cells) -> str:
        header, *rows = cells
        rule = [":--", *["--:"] * (len(header) - 1)]
        return "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *rows))


class Latex(Text):
    """A complete document, in which a table that is too wide shrinks to fit."""

    # The typewriter font has each of these at its ASCII code.
    _ESCAPES = str.maketrans(
        {char: rf"\symbol{{{ord(char)}}}" for char in "\\{}$&#^_~%"} | {" ": "\\ ", "`": "{}`"}
    )

    def name(self, text: str) -> str:
        return rf"\texttt{{{printable(text).translate(self._ESCAPES)}}}"

    def quotient(self, top: str, bottom: str) -> str:
        return rf"\frac{{{top}}}{{{bottom}}}"

    def formula(self, text: str) -> str:
        return f"${text}$"

    def marked(self, cell: str) -> str:
        return rf"\fbox{{{cell}}}"

    def heading(self, text: str) -> str:
        return rf"\subsection*{{{text}}}"

    def table(self, cells: Cells) -> str:
        header, *rows = (" & ".join(row) + r" \\" for row in cells)
        middle = f"{'r' * (len(cells[0]) - 2)}|".lstrip("|")
        opening = rf"\fit{{\begin{{tabular}}{{l|{middle}r}}"
        return "\n".join([opening, header, r"\hline", *rows, r"\end{tabular}}"])

    def document(self, blocks: Iterable[str]) -> str:
        preamble = (
            r"\documentclass{article}",
            r"\usepackage{graphicx}",
            r"\newcommand{\fit}[1]{\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{#1}}",
            r"\addtolength{\textwidth}{6cm}\addtolength{\oddsidemargin}{-3cm}",
            r"\setlength{\parindent}{0pt}\setlength{\parskip}{1.5ex}\renewcommand{\arraystretch}{1.4}",
            r"\begin{document}",
        )
        return super().document(["\n".join(preamble), *blocks, r"\end{document}"])


class Html(Text):
    def name(self, text: str) -> str:
        return html_text(text)

    def marked(self, cell: str) -> str:
        return f"<mark><b>[{cell}]</b></mark>"

    def heading(self, text: str) -> str:
        return f"<h3>{text}</h3>"

    def paragraph(self, text: str) -> str:
        return f"<p>{text}</p>"

    def table(self, cells: Cells) -> str:
        return html_table(cells[0], cells[1:])

    def document(self, blocks: Iterable[str]) -> str:
        return html_block("\n".join(blocks))


MARKUPS = {"text": Text(), "markdown": Markdown(), "latex": Latex(), "html": Html()}
