"""Write linear programs on which double precision fails, as free MPS with exact numbers.

    python -m benchmarks.hard FOLDER [SEED]

Every seed gives problems of the same kinds and sizes.
"""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from math import lcm
from pathlib import Path
from random import Random

from nrdp_ref import Column, Problem, Row
from nrdp_ref.formats.models import render

Exact = int | Fraction
Statement = tuple[Mapping[int, Exact], str, Exact]
"""A row: its terms, its relation and its right-hand side."""
Bounds = tuple[int | None, int | None]

FREE, POSITIVE = (None, None), (0, None)


def _problem(costs: Sequence[Exact], statements: Sequence[Statement], bounds: Sequence[Bounds]) -> Problem:
    """Each row is multiplied by just enough for its numbers to be decimals."""
    rows = []
    for i, (terms, relation, right) in enumerate(statements):
        scale = lcm(*(value.denominator for value in (*terms.values(), right)))
        scale //= scale & -scale
        while scale % 5 == 0:
            scale //= 5
        bound = Fraction(right * scale)
        entries = tuple((j, Fraction(entry * scale)) for j, entry in terms.items())
        rows.append(
            Row(f"r{i}", entries, None if relation == "<=" else bound, None if relation == ">=" else bound)
        )
    columns = [
        Column(f"x{j}", Fraction(cost), *(None if bound is None else Fraction(bound) for bound in pair))
        for j, (cost, pair) in enumerate(zip(costs, bounds, strict=True))
    ]
    return Problem(tuple(columns), tuple(rows))


def _krawtchouk(n: int, q: int) -> list[list[int]]:
    """The table of K_k(i), by the three-term recurrence."""
    table = [[1] * (n + 1), [(q - 1) * n - q * i for i in range(n + 1)]]
    for k in range(1, n):
        table.append(
            [
                (((q - 1) * (n - k) + k - q * i) * last - (q - 1) * (n - k + 1) * before) // (k + 1)
                for i, (last, before) in enumerate(zip(table[k], table[k - 1], strict=True))
            ]
        )
    return table


def delsarte(n: int, d: int, q: int = 2) -> Problem:
    """Delsarte's bound on the size of a q-ary code of length n and distance d."""
    rows = [(dict(enumerate(values[d:])), ">=", -values[0]) for values in _krawtchouk(n, q)[1:]]
    return _problem([-1] * (n + 1 - d), rows, [POSITIVE] * (n + 1 - d))


def sloane(q1: int, n1: int, q2: int, n2: int, strength: int) -> Problem:
    """The Sloane-Stufken bound on the size of an orthogonal array with two kinds of factor."""
    first, second = _krawtchouk(n1, q1), _krawtchouk(n2, q2)
    pairs = [(i, j) for i in range(n1 + 1) for j in range(n2 + 1)][1:]
    rows = [
        (
            dict(enumerate(first[k][i] * second[m][j] for i, j in pairs)),
            "==" if k + m <= strength else ">=",
            -first[k][0] * second[m][0],
        )
        for k, m in pairs
    ]
    return _problem([1] * len(pairs), rows, [POSITIVE] * len(pairs))


def kissing(dimension: int, degree: int, points: int) -> Problem:
    """The linear programming bound on a kissing number, with the sign condition on a grid."""
    rows: list[Statement] = []
    for step in range(points + 1):
        t = Fraction(3 * step, 2 * points) - 1
        values = [Fraction(1), t]
        for k in range(2, degree + 1):
            values.append(
                ((2 * k + dimension - 4) * t * values[-1] - (k - 1) * values[-2]) / (k + dimension - 3)
            )
        rows.append((dict(enumerate(values[1:])), "<=", -1))
    return _problem([1] * degree, rows, [POSITIVE] * degree)


def minimax(degree: int, points: int, shift: int) -> Problem:
    """The best polynomial for 1/(x + shift) on a grid in [0, 1], in the monomial basis."""
    rows: list[Statement] = []
    for step in range(points + 1):
        x = Fraction(step, points)
        powers: dict[int, Exact] = {k: x**k for k in range(degree + 1)}
        target = Fraction(round(2**200 / (x + shift)), 2**200)
        rows += [(powers | {degree + 1: -1}, "<=", target), (powers | {degree + 1: 1}, ">=", target)]
    return _problem([0] * (degree + 1) + [1], rows, [*[FREE] * (degree + 1), POSITIVE])


def rounding(degree: int, points: int, bits: int, generator: Random) -> Problem:
    """A polynomial within 2^-bits of 1/(1 + x) at many doubles, as for a correctly rounded libm."""
    rows: list[Statement] = []
    for _ in range(points):
        x = Fraction(generator.getrandbits(24), 2**31)
        powers = {k: x**k for k in range(degree + 1)}
        low = Fraction(int(2**bits / (1 + x)) - 1, 2**bits)
        rows += [(powers, ">=", low), (powers, "<=", low + Fraction(3, 2**bits))]
    return _problem([0] * degree + [1], rows, [FREE] * (degree + 1))


def moments(order: int, points: int, generator: Random) -> Problem:
    """The largest tail probability of a distribution on 0..points with the given moments."""
    mass = [generator.randint(1, 9) for _ in range(points + 1)]
    total = sum(mass)
    rows = [
        ({i: total * i**k for i in range(points + 1)}, "==", sum(m * i**k for i, m in enumerate(mass)))
        for k in range(order + 1)
    ]
    return _problem([-(3 * i > 2 * points) for i in range(points + 1)], rows, [POSITIVE] * (points + 1))


def multiscale(num_rows: int, digits: int, generator: Random, *, feasible: bool = True) -> Problem:
    """A sparse steady-state network whose coefficients, fluxes and costs span many orders of magnitude."""

    def number() -> Fraction:
        return generator.randint(1, 99) * Fraction(10) ** -generator.randint(0, digits)

    def activity(terms: Mapping[int, Exact]) -> Exact:
        return sum(entry * flux[j] for j, entry in terms.items())

    columns = range(2 * num_rows)
    entries: list[dict[int, Exact]] = [{} for _ in range(num_rows)]
    for j in columns:
        for i in {j // 2, *((j // 2 + generator.randint(-12, 12)) % num_rows for _ in range(2))}:
            sign = generator.choice((-1, 1))
            entries[i][j] = sign * (number() if generator.random() < 0.3 else generator.randint(1, 3))
    flux = [number() if generator.random() < 0.45 else 0 for _ in columns]
    rows: list[Statement] = [(terms, "==", activity(terms)) for terms in entries]
    if not feasible:
        total: dict[int, Exact] = {}
        for i in generator.sample(range(num_rows), num_rows // 10):
            for j, entry in entries[i].items():
                total[j] = total.get(j, 0) + entry
        rows.append((total, ">=", activity(total) + Fraction(10) ** (-2 * digits)))
    return _problem([generator.choice((-1, 1)) * number() for _ in columns], rows, [(0, 1000)] * len(columns))


def markov(states: int, digits: int, generator: Random) -> Problem:
    """The optimal value of a decision process that ends with probability 10^-digits at each step."""
    stay = 1 - Fraction(10) ** -digits
    rows: list[Statement] = []
    for state in range(states):
        for _ in range(3):
            terms = {state: Fraction(1)}
            for share in (Fraction(1, 2), Fraction(3, 10), Fraction(1, 5)):
                successor = (state + generator.randint(-8, 8)) % states
                terms[successor] = terms.get(successor, 0) - stay * share
            rows.append((terms, ">=", generator.randint(0, 9)))
    return _problem([1] * states, rows, [FREE] * states)


def problems(seed: int) -> dict[str, Callable[[], Problem]]:
    k = seed % 7
    return {
        "sloane-s": lambda: sloane(3, 14, 5, 14, 10 + k % 2),
        "sloane-l": lambda: sloane(3, 18, 5, 18, 18 - k % 2),
        "delsarte-s": lambda: delsarte(80 + k, 12 + k),
        "delsarte-m": lambda: delsarte(150 + k, 20 + k),
        "delsarte-l": lambda: delsarte(240 + k, 40 + k),
        "delsarte-q": lambda: delsarte(100 + k, 30 + k, 4),
        "kissing-s": lambda: kissing(32 + k, 24, 384),
        "kissing-l": lambda: kissing(100 + k, 40, 768),
        "minimax-s": lambda: minimax(20 + k, 256, 1),
        "minimax-l": lambda: minimax(40 + k, 512, 1),
        "rounding-s": lambda: rounding(7, 2000, 62, Random(seed)),
        "rounding-infeasible": lambda: rounding(6, 2000, 70, Random(seed)),
        "moments-s": lambda: moments(20, 400, Random(seed)),
        "moments-l": lambda: moments(40, 1000, Random(seed)),
        "multiscale-s": lambda: multiscale(500, 12, Random(seed)),
        "multiscale-m": lambda: multiscale(2000, 12, Random(seed)),
        "multiscale-l": lambda: multiscale(2000, 20, Random(seed)),
        "multiscale-infeasible": lambda: multiscale(1000, 12, Random(seed), feasible=False),
        "markov-s": lambda: markov(300, 12, Random(seed)),
        "markov-l": lambda: markov(1000, 18, Random(seed)),
    }


def _without_exponent(number: re.Match[str]) -> str:
    return format(Decimal(number[0]), "f")


def main(folder: str, seed: str = "0") -> None:
    Path(folder).mkdir(parents=True, exist_ok=True)
    for name, build in problems(int(seed)).items():
        # SoPlex takes a power of ten through a double, and would then solve another problem.
        text = re.sub(r"(?<!\S)-?[0-9.]+e[-+]?[0-9]+", _without_exponent, render(build(), "mps"))
        Path(folder, f"{name}.mps").write_text(text, encoding="ascii")


if __name__ == "__main__":
    if len(sys.argv) < 2 or sys.argv[1].startswith("-"):
        raise SystemExit(__doc__)
    main(*sys.argv[1:])
