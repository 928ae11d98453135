"""Seeded problems that are small enough to enumerate, with the structure that presolve and cuts look for."""

from fractions import Fraction
from itertools import combinations

from nrdp_ref import Problem


def _problem(costs, rows, bounds, integers, maximize=False):
    named = {f"r{i}": row for i, row in enumerate(rows)}
    return Problem.from_named(costs, named, bounds, integers=integers, maximize=maximize)


def packing(draw):
    """Binary: knapsacks, pairs that exclude each other, and a choice."""
    items = [f"x{j}" for j in range(8)]
    rows = [({a: 1, b: 1}, "<=", 1) for a, b in combinations(items, 2) if draw.random() < 0.3]
    for _ in range(draw.randint(1, 2)):
        weights = {name: draw.choice([draw.randint(3, 30), draw.randint(-5, 60)]) for name in items}
        rows.append((weights, "<=", sum(weights.values()) * draw.randint(3, 7) // 10))
    if draw.random() < 0.4:
        rows.append((dict.fromkeys(draw.sample(items, draw.randint(2, 4)), 1), "==", 1))
    return _problem(
        {name: draw.randint(5, 40) for name in items}, rows, dict.fromkeys(items, (0, 1)), items, True
    )


def fixed_charges(draw):
    """Lot sizing with a capacity, fractional data and a big M. Nothing has an upper bound but the set-ups."""
    periods, big_m = range(5), draw.choice([500, 10**9])
    costs, rows = {}, []
    for t in periods:
        costs |= {f"setup{t}": draw.randint(50, 300), f"stock{t}": Fraction(draw.randint(5, 30), 10)}
        carried = {f"stock{t - 1}": 1} if t else {}
        rows.append(({f"make{t}": 1, f"stock{t}": -1} | carried, "==", Fraction(draw.randint(20, 200), 3)))
        rows.append(({f"make{t}": 1, f"setup{t}": -big_m}, "<=", 0))
        rows.append(({f"make{t}": 3, f"setup{t}": draw.randint(0, 40)}, "<=", draw.randint(150, 400)))
    setups = [f"setup{t}" for t in periods]
    return _problem(costs, rows, dict.fromkeys(setups, (0, 1)), setups)


def sequencing(draw):
    """Three jobs with release dates, on one machine."""
    jobs, big_m = range(3), draw.choice([200, 10**9])
    lengths, rows, orders = [draw.randint(2, 30) for _ in jobs], [], []
    for a, b in combinations(jobs, 2):
        orders.append(first := f"first{a}{b}")
        rows.append(({f"start{a}": 1, f"start{b}": -1, first: big_m}, "<=", big_m - lengths[a]))
        rows.append(({f"start{a}": 1, f"start{b}": -1, first: big_m}, ">=", lengths[b]))
    bounds = {f"start{a}": (draw.randint(0, 9), draw.choice([None, 45])) for a in jobs}
    return _problem(
        {f"start{a}": draw.randint(1, 5) for a in jobs}, rows, bounds | dict.fromkeys(orders, (0, 1)), orders
    )


def counting(draw):
    """General integers of either sign, and columns that equations define."""
    names = ["a", "b", "c", "d"]
    rows = [({name: draw.randint(-9, 9) for name in names}, "<=", draw.randint(0, 12)) for _ in range(3)]
    rows.append(({"d": -1, "a": draw.choice([-1, 1, 2]), "b": draw.randint(0, 1)}, "==", draw.randint(-1, 1)))
    rows.append(({"free": 1, "a": Fraction(1, 3), "c": draw.randint(-3, 3)}, "==", Fraction(1, 2)))
    bounds = {name: (draw.randint(-2, 0), draw.randint(1, 3)) for name in names} | {"free": (None, None)}
    costs = {name: draw.randint(-9, 9) for name in names} | {"free": draw.choice([0, 1])}
    return _problem(costs, rows, bounds, names, draw.random() < 0.5)


FAMILIES = packing, fixed_charges, sequencing, counting
