"""Strict JSON for the files that nrdp stores: a format's name, a version, and no key twice."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from fractions import Fraction
from typing import Any, TypeVar

from nrdp_ref.errors import InputError
from nrdp_ref.formats.padding import file_line
from nrdp_ref.formats.text import File, read_text, source_name, write_text
from nrdp_ref.rationals import parse_number, quote
from nrdp_ref.rationals.parsing import limited_digits

Content = TypeVar("Content")

MAX_NUMBER_LENGTH = 2_000_000


class KeyedError(InputError):
    """An error in a JSON value. `keys` lead to it, and so to its line in a file."""

    def __init__(self, cause: str, *keys: str) -> None:
        super().__init__(cause)
        self.keys = keys

    def __reduce__(self) -> tuple[type[InputError], tuple[str]]:
        return InputError, (self.cause,)


def read_document(source: File, interpret: Callable[[Any], Content]) -> Content:
    """Interpret a file's JSON. Bare numbers stay strings, since a double would round them."""
    return interpreted(read_text(source), source_name(source), interpret)


def interpreted(text: str, name: str, interpret: Callable[[Any], Content]) -> Content:
    try:
        data = json.loads(
            text, object_pairs_hook=_without_repeats, parse_int=str, parse_float=str, parse_constant=str
        )
        # nrdp writes every number out in digits, so its own files are always within this allowance.
        with limited_digits(allowance=len(text)):
            return interpret(data)
    except json.JSONDecodeError as error:
        truncated = ", so it is truncated" if error.pos >= len(text.rstrip()) else ""
        cause = f"this is not valid JSON{truncated}: {error.msg}; have nrdp write it again"
        raise InputError(cause, name, file_line(text, error.lineno)) from None
    except RecursionError:
        raise InputError(
            "the JSON is nested too deeply; name a file that nrdp or a solver wrote", name
        ) from None
    except InputError as error:
        raise InputError(error.cause, name, _line_of(text, getattr(error, "keys", ()))) from None


def _line_of(text: str, keys: Sequence[str]) -> int | None:
    """The line of the last key, taking each one at its first appearance after the one before."""
    position = -1
    for key in keys:
        spellings = (json.dumps(key, ensure_ascii=escaped) for escaped in (False, True))
        found = [at for spelling in spellings if (at := text.find(spelling, position + 1)) >= 0]
        if not found:
            return None
        position = min(found)
    return file_line(text, text.count("\n", 0, position) + 1) if keys else None


def write_document(destination: File, data: object) -> None:
    text = json.dumps(data, indent=1, ensure_ascii=False)
    if not text.isascii() and not text.replace("\n", "").isprintable():
        text = json.dumps(data, indent=1)
    write_text(destination, text + "\n")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data = dict(pairs)
    if len(data) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise KeyedError(f"the key {quote(key)} appears twice; remove one", key, key)
    return data


def require_format(data: object, format: str, *versions: int) -> dict[str, Any]:
    if not isinstance(data, dict) or data.get("format") != format:
        raise InputError(f'expected a JSON object with "format": "{format}"')
    if str(data.get("version")) not in map(str, versions):
        known = " or ".join(filter(None, [", ".join(map(str, versions[:-1])), str(versions[-1])]))
        cause = (
            f'"version" is {quote(data.get("version"))}, but this release of nrdp-ref reads version {known}'
        )
        raise KeyedError(f"{cause}; if the file is newer, upgrade nrdp-ref", "version")
    return data


def require_known_keys(data: dict[str, Any], keys: Collection[str]) -> None:
    """A missing entry is zero, so a misspelt key must not pass as a missing one."""
    for key in data:
        if key not in keys and key not in ("format", "version"):
            raise KeyedError(f"unknown key {quote(key)}; expected only {', '.join(keys)}", key)


def stored_number(text: object, *keys: str) -> Fraction:
    try:
        if type(text) is int:
            return Fraction(text)
        if not isinstance(text, str):
            raise InputError(f'expected a number in a string, such as "-1/3", not {quote(text)}')
        return parse_number(text, MAX_NUMBER_LENGTH)
    except InputError as error:
        raise KeyedError(f"{', '.join([keys[0], *map(quote, keys[1:])])}: {error}", *keys) from None
