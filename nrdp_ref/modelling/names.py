"""Names for the rows and columns that we add to a user's own."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import count


def fresh_name(candidates: Iterable[str], taken: set[str]) -> str:
    """The first candidate that is not in `taken`. It is added to `taken`."""
    name = next(name for name in candidates if name not in taken)
    taken.add(name)
    return name


def padded(name: str, mark: str = "_") -> Iterator[str]:
    """x, x_, x__, ..."""
    return (name + mark * k for k in count())


def numbered(name: str, separator: str = "", first: int = 1) -> Iterator[str]:
    """x, x1, x2, ..."""
    yield name
    yield from (f"{name}{separator}{k}" for k in count(first))
