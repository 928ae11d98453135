"""Model files: MPS, free or fixed, CPLEX LP, and for reading, lp_solve's LP."""

from __future__ import annotations

import gc
import re
from functools import partial
from typing import TYPE_CHECKING, Literal

from nrdp_ref.errors import InputError
from nrdp_ref.formats.padding import Padding, file_line
from nrdp_ref.formats.text import File, extension, read_text, source_name, write_text
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import quote

if TYPE_CHECKING:
    from nrdp_ref.formats.models.reading import ModelReader

Format = Literal["mps", "fixed-mps", "lp"]

_FORMATS = ("mps", "fixed-mps", "lp")
_FORMAT_BY_EXTENSION: dict[str, Format] = {".mps": "mps", ".lp": "lp"}
# Pasted along with a name, one of these would make a second variable that looks like the first.
_INVISIBLE = "\u00ad\u200b\u200e\u200f\u2060\ufeff"
_MPS_STARTS = ("NAME", "ROWS", "OBJSENSE", "OBJSENS", "OBJNAME")


def read(
    source: File, *, format: Format | None = None, relax: bool = False, maximize: bool | None = None
) -> Problem:
    """Read a model from a path, "-" (standard input) or an open file, compressed or not.

    The format is detected from the content. `relax` makes integer variables continuous.
    `maximize` overrides the sense that the file states or implies.
    Raises `InputError`, and issues an `InputWarning` where other solvers would read the file differently.
    """
    text = read_text(source, _padding_of)
    format = format or _format_of(text) or _FORMAT_BY_EXTENSION.get(extension(source))
    return parse(text, format=format, relax=relax, maximize=maximize, source=source_name(source))


def write(
    problem: Problem, destination: File, *, format: Format | None = None, fractions: bool = False
) -> None:
    """Write a model exactly, in the format and with the compression that its extension names.

    A number such as 1/3, which has no decimal form, raises `InputError` unless `fractions` is set.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"write takes a Problem and then a destination, not {quote(problem)} first")
    format = format or _FORMAT_BY_EXTENSION.get(extension(destination))
    if format is None:
        raise InputError('name the file *.mps or *.lp, or pass format="mps" or format="lp"')
    write_text(destination, render(problem, format, fractions=fractions))


def parse(
    text: str,
    *,
    format: Format | None = None,
    relax: bool = False,
    maximize: bool | None = None,
    source: str | None = None,
) -> Problem:
    """The model in `text`. Messages call it `source`."""
    format, in_file = format or _format_of(text), partial(file_line, text)
    if format is None:
        line, word = _first_word(text)
        raise InputError(
            f"a model starts with NAME or ROWS (MPS), or Minimize or Maximize (LP), not {quote(word)}; "
            "remove the text before that, or check that this is the model file",
            source,
            in_file(line),
        )
    _require_known(format)
    if maximize not in (None, True, False):
        raise InputError(f"maximize must be True, False or None, not {quote(maximize)}")
    if not text.isascii():
        text = text.translate(dict.fromkeys(map(ord, _INVISIBLE)))
    if text.lstrip("\n")[:1].isspace():
        from textwrap import dedent

        text = dedent(text)
    # A reader allocates many objects but no cycles. Garbage collection would take a third of its time.
    if collecting := gc.isenabled():
        gc.disable()
    try:
        return _finished_reader(text, format).problem(source, relax, maximize, in_file)
    except InputError as error:
        raise InputError(error.cause, source, error.line and in_file(error.line)) from None
    finally:
        if collecting:
            gc.enable()


def _finished_reader(text: str, format: Format) -> ModelReader:
    if format != "lp":
        from nrdp_ref.formats.models.mps import reader as mps_reader

        return mps_reader.read(text, fixed=format == "fixed-mps")
    if _is_lp_solve(text):
        from nrdp_ref.formats.models.lp import lp_solve as lp_solve_reader

        return lp_solve_reader.read(text)
    from nrdp_ref.formats.models.lp import reader as lp_reader

    return lp_reader.read(text)


def render(problem: Problem, format: Format, *, fractions: bool = False) -> str:
    """The text of the model."""
    _require_known(format)
    if format == "lp":
        from nrdp_ref.formats.models.lp import writer as lp_writer

        return lp_writer.render(problem, fractions)
    from nrdp_ref.formats.models.mps import writer as mps_writer

    return mps_writer.render(problem, fractions, fixed=format == "fixed-mps")


def _require_known(format: object) -> None:
    if format not in _FORMATS:
        raise InputError(f"format must be one of {', '.join(_FORMATS)}, not {quote(format)}")


def _format_of(text: str) -> Format | None:
    word = _first_word(text)[1].upper()
    if word in _MPS_STARTS:
        return "mps"
    return "lp" if word.startswith(("MIN", "MAX")) or _is_lp_solve(text) else None


def _is_lp_solve(text: str) -> bool:
    """lp_solve's format has comments that start with a slash, and semicolons but no sections."""
    start = text.lstrip()[:2]
    if start in ("/*", "//"):
        return True
    if start.startswith(("\\", "*")) or ";" not in text:
        return False
    if not re.search(r"(?m)^(?![ \t]*(?:\\|//)).*;[ \t]*(?:$|/[*/])", text):
        return False
    code = re.sub(r"(?s)/\*.*?(?:\*/|\Z)", "", text)
    return not re.search(r"(?im)^[ \t]*(?:subject to|such that|s\.t\.|(?:st|end)[ \t]*$)", code)


def _padding_of(part: str) -> Padding:
    # These comments carry meaning anywhere in a file, so they are never dropped.
    meaningless = r"(?![* \t\xa0]*(?:nrdp:|SENSE:|<meta|constant\sterm|Problem name:))"
    # Keep a line with */, since in lp_solve's format it may close a comment that began above.
    mps, lp = rf"\*{meaningless}", rf"\\{meaningless}(?!.*\*/)"
    word, model = _first_word(part)[1].upper(), partial(Padding, may_repeat=False)
    if not word:
        return model(mps if part.lstrip().startswith("*") else rf"[ \t]*{lp}", knows_format=False)
    if word in _MPS_STARTS:
        return model(mps)
    if word.startswith(("MIN", "MAX")) and ":" not in word:
        return model(rf"[ \t]*{lp}", trailing=rf"[ \t]{lp}")
    inside = r"(?:[^*\n]|\*(?!/))*"
    return model(full_line=rf"[ \t]*//{inside}|(?<=[^/]\*/\n)[ \t]*/\*{inside}\*/")


def _first_word(text: str) -> tuple[int, str]:
    """The first word outside a comment of either format, and its line."""
    # Most files start with that word, which saves compiling the pattern below.
    first = text[:100].partition("\n")[0].split() if text[:1].isalpha() else []
    if first and len(first[0]) < 100:
        return 1, first[0]
    found = re.search(r"\n[^\S\n]*([^\s*\\]\S*)", f"\n{text}")
    return text.count("\n", 0, found.start() if found else None) + 1, found[1] if found else ""
