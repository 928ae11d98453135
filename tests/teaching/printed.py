"""Reads the tableaus and the reasons for pivots back from steps in plain text."""

import re
from fractions import Fraction
from typing import NamedTuple


class Printed(NamedTuple):
    phase: str
    columns: list
    rows: dict
    """The cells of each row by its label, the objective's first. The last cell is the value."""
    pivot: tuple | None


def tableaus(text):
    found, phase = [], None
    for block in text.split("\n\n"):
        header, *lines = block.splitlines()
        if lines and set(lines[0]) == {"="}:
            phase = header.removeprefix("Phase: ")
        elif header.startswith("  basis"):
            columns, rows, pivot = _cells(header)[1:-1], {}, None
            for label, *cells in map(_cells, lines[1:]):
                rows[label] = [cell.strip("[]") for cell in cells]
                for column, cell in zip(columns, cells[:-1], strict=True):
                    if cell.startswith("["):
                        pivot = label, column
            found.append(Printed(phase, columns, rows, pivot))
    return found


class Account(NamedTuple):
    text: str
    tables: dict
    """By their last heading. Each has the numbers of each variable."""
    entering: str
    leaving: str


def accounts(text):
    """What stands between each tableau with a pivot and the next one."""
    for part in text.split("\n  basis"):
        if pivot := re.search(r"Pivot \d+: (\S+) (?:enters, (\S+) leaves|moves)", part):
            tables = {}
            for header, _, *lines in (
                b.splitlines() for b in part.split("\n\n") if b.startswith("  variable")
            ):
                rows = {name: list(map(Fraction, cells)) for name, *cells in map(_cells, lines)}
                tables[header.split("|")[-1].strip()] = rows
            yield Account(part, tables, pivot[1], pivot[2] or pivot[1])


def _cells(line):
    return line.replace(" + ", "+").replace(" - ", "-").replace("|", " ").split()
