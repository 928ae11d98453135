"""Reads the tableaus back from steps in plain text."""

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


def _cells(line):
    return line.replace(" + ", "+").replace(" - ", "-").replace("|", " ").split()
