"""Tables 4.1 and 4.2 of the thesis, for the sizes in `families.SIZES`."""

from __future__ import annotations

from typing import NamedTuple


class Published(NamedTuple):
    nrdp: tuple[float, ...]
    two_phase: tuple[float, ...]


PIVOTS = Published(
    nrdp=(11.12, 12.76, 24.04, 28.76, 57.84, 77.76, 112.20),
    two_phase=(13.02, 14.52, 26.00, 30.76, 70.92, 80.70, 125.86),
)
MILLISECONDS = Published(
    nrdp=(31.73, 33.06, 40.10, 49.02, 61.24, 66.46, 101.44),
    two_phase=(48.68, 49.48, 51.78, 71.36, 182.82, 204.68, 383.36),
)
