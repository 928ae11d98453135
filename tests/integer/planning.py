"""Small everyday models with a big M, each beside what its points mean, with no M in that."""

from itertools import combinations

from nrdp_ref import Problem

JOBS, SITES, PERIODS = range(4), range(4), range(8)


def _with_binaries(costs, rows, binaries):
    return Problem.from_named(costs, rows, dict.fromkeys(binaries, (0, 1)), integers=binaries)


def job_lengths(draw):
    return [draw.randint(2, 30) for _ in JOBS]


def schedule(draw, big_m):
    """Jobs on one machine. `first_a_b` is 1 if job a ends before job b starts, and 0 for the reverse."""
    lengths, rows, binaries = job_lengths(draw), {}, []
    for a in JOBS:
        rows[f"end_{a}"] = ({"makespan": 1, f"start_{a}": -1}, ">=", lengths[a])
    for a, b in combinations(JOBS, 2):
        binaries.append(first := f"first_{a}_{b}")
        rows[f"before_{a}_{b}"] = (
            {f"start_{a}": 1, f"start_{b}": -1, first: big_m},
            "<=",
            big_m - lengths[a],
        )
        rows[f"after_{a}_{b}"] = ({f"start_{a}": 1, f"start_{b}": -1, first: big_m}, ">=", lengths[b])
    return _with_binaries({"makespan": 1}, rows, binaries)


def worst_overlap(lengths, x):
    """By how much a job starts before the end of one that is to come first."""
    overlaps = [0]
    for a, b in combinations(JOBS, 2):
        early, late = (a, b) if round(x[f"first_{a}_{b}"]) else (b, a)
        overlaps.append(x[f"start_{early}"] + lengths[early] - x[f"start_{late}"])
    return max(overlaps)


def facilities(draw, big_m):
    """Sites of limited capacity meet a demand of 100, and only an open one may ship."""
    costs, rows = {}, {"demand": ({f"ship_{i}": 1 for i in SITES}, ">=", 100)}
    for i in SITES:
        costs |= {f"open_{i}": draw.randint(100, 500), f"ship_{i}": draw.randint(1, 3)}
        rows[f"link_{i}"] = ({f"ship_{i}": 1, f"open_{i}": -big_m}, "<=", 0)
        rows[f"capacity_{i}"] = ({f"ship_{i}": 1}, "<=", 70)
    return _with_binaries(costs, rows, [f"open_{i}" for i in SITES])


def shipped_from_closed_sites(x):
    return max((x[f"ship_{i}"] for i in SITES if not round(x[f"open_{i}"])), default=0)


def lot_sizing(draw, big_m):
    costs, rows = {}, {}
    for t in PERIODS:
        costs |= {f"setup_{t}": 300, f"stock_{t}": 2}
        carried = {f"stock_{t - 1}": 1} if t else {}
        rows[f"balance_{t}"] = ({f"make_{t}": 1, f"stock_{t}": -1} | carried, "==", draw.randint(20, 120))
        rows[f"link_{t}"] = ({f"make_{t}": 1, f"setup_{t}": -big_m}, "<=", 0)
    return _with_binaries(costs, rows, [f"setup_{t}" for t in PERIODS])
