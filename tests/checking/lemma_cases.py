"""Small trees with lemmas, each with the conditions that it breaks.

A forgery is a tree for a false claim that a checker with one fault would accept.
"""

from dataclasses import replace

from nrdp_ref import Branch, Column, IntegerInfeasible, IntegerOptimal, Leaf, Lemma, Problem, Row
from nrdp_ref.certificate import CUTOFF

# Minimise x + 2z with 2x ≥ 1 and 2z ≥ 1. Only x is integer, so the optimum is at (1, 1/2).
MIXED = Problem(
    [Column("x", 1, 0, 3), Column("z", 2, 0, 3)], [Row("r", [(0, 2)], 1), Row("s", [(1, 2)], 1)], integers=[0]
)
NEGATED = replace(MIXED, columns=[c._replace(cost=-c.cost) for c in MIXED.columns], maximize=True)
ODD = replace(MIXED, rows=[Row("r", [(0, 2)], 1, 1)])
X, Z = ((0, 1),), ((1, 1),)
ROW_R, ROW_S = ((0, 1),), ((1, 1),)


def citing(weight, *path, y=()):
    return Leaf(weight, y, path)


def rounding(terms, row, depth=0):
    """Proves that a column is at least 1, from the row that makes it at least 1/2."""
    return Branch(terms, 0), citing(0, (depth, -2), y=row), citing(1, (depth, 1))


def bounded_by(place):
    """Bounds the objective by row s and by the bound on x at this place."""
    return citing(1, (place, 1), y=ROW_S)


def best(*tree):
    return IntegerOptimal([1, "1/2"], tree)


def worse(*tree):
    return IntegerOptimal([2, "1/2"], tree)


def no_point(*tree):
    return IntegerInfeasible(tree)


X_AT_LEAST_1 = Lemma(X, 1), *rounding(X, ROW_R)
X_AT_MOST_1 = Lemma(((0, -1),), -1), citing(1, (CUTOFF, -1), y=ROW_S)
ODD_PROOF = *X_AT_LEAST_1, citing(0, (0, 2), y=((0, -1),))

VALID = {
    "a rounded bound": (MIXED, best(*X_AT_LEAST_1, bounded_by(0))),
    "repeated indices": (
        MIXED,
        best(Lemma(((0, 3), (0, -2)), 1), *rounding(X, ROW_R), citing(2, (0, 1), (0, 1), y=ROW_S * 2)),
    ),
    "a continuous column": (
        MIXED,
        best(*X_AT_LEAST_1, Lemma(((1, 2),), 1), Leaf(1, ROW_S), citing(1, (0, 1), (1, 1))),
    ),
    "a nested lemma": (MIXED, best(Lemma(X, 1), *X_AT_LEAST_1, citing(1, (0, 1)), bounded_by(0))),
    "no terms, and trivial": (
        MIXED,
        best(Lemma((), 0), Leaf(1), Lemma(X, 1), *rounding(X, ROW_R, 1), bounded_by(1)),
    ),
    "no terms, and a contradiction": (ODD, no_point(Lemma((), 1), *ODD_PROOF, citing(0, (0, 1)))),
    "the cutoff in a lemma": (MIXED, best(*X_AT_LEAST_1, *X_AT_MOST_1, bounded_by(0))),
    "the cutoff of a maximum": (NEGATED, best(*X_AT_LEAST_1, *X_AT_MOST_1, bounded_by(0))),
    "the cutoff outside lemmas": (
        MIXED,
        best(*X_AT_LEAST_1, Branch(X, 1), bounded_by(0), citing(0, (CUTOFF, -1), (1, 1), y=ROW_S)),
    ),
    "zero on a missing cutoff": (ODD, no_point(*X_AT_LEAST_1, citing(0, (0, 2), (CUTOFF, 0), y=((0, -1),)))),
}

FORGED = {
    "a lemma cites itself": (worse(Lemma(X, 2), citing(1, (0, 1)), bounded_by(0)), "shape"),
    "a lemma cites a later one": (
        worse(Lemma(X, 2), citing(1, (1, 1)), Lemma(X, 2), citing(1, (0, 1)), bounded_by(1)),
        "shape",
    ),
    # Where x ≤ 0 there is no point, so any lemma holds.
    "a lemma from another branch": (
        worse(Branch(X, 0), Lemma(X, 2), citing(0, (0, -2), y=ROW_R), bounded_by(1), bounded_by(1)),
        "shape",
    ),
    "a branch from a lemma's proof": (
        worse(Lemma((), 0), Branch(X, 1), Leaf(1), Leaf(1), bounded_by(1)),
        "shape",
    ),
    "a bound one too high": (worse(Lemma(X, 2), *rounding(X, ROW_R), bounded_by(0)), "objective bound"),
    "a lemma's goal kept after its proof": (
        worse(Lemma((), 0), Leaf(1), Leaf(1)),
        "objective bound",
    ),
    "a split on a continuous column": (
        worse(
            Lemma(Z, 1), *rounding(Z, ROW_S), Lemma(X, 1), *rounding(X, ROW_R, 1), citing(1, (0, 2), (1, 1))
        ),
        "shape",
    ),
    "the cutoff as a lower bound": (worse(citing(1, (CUTOFF, 1))), "dual feasibility"),
    "the cutoff as a lower bound in a lemma": (
        worse(Lemma(((0, 1), (1, 2)), 3), citing(1, (CUTOFF, 1)), citing(1, (0, 1))),
        "dual feasibility",
    ),
    "a missing cutoff as zero": (no_point(citing(0, (CUTOFF, -1), y=ROW_S)), "dual feasibility"),
    "a cutoff that is too low": (worse(citing(0, (CUTOFF, -2), y=(*ROW_R, (1, 2)))), "contradiction"),
    "a lemma with no terms": (no_point(Lemma((), 1), Leaf(1), citing(0, (0, 1))), "objective bound"),
    "a lemma with no proof": (worse(Lemma(X, 2), bounded_by(0)), "shape"),
    "a lemma with nothing after its proof": (worse(*X_AT_LEAST_1), "shape"),
}
"""Certificates for `MIXED`, each with the one condition that it breaks."""

MALFORMED = {
    "a column past the last": best(Lemma((*X, (2, 0)), 1), *rounding(X, ROW_R), bounded_by(0)),
    "a negative column": best(Lemma((*X, (-1, 0)), 1), *rounding(X, ROW_R), bounded_by(0)),
    "a negative column in a split": best(Lemma(X, 1), *rounding((*X, (-1, 0)), ROW_R), bounded_by(0)),
    "a zero on a continuous column in a split": best(
        Lemma(X, 1), *rounding((*X, (1, 0)), ROW_R), bounded_by(0)
    ),
    "a negative row": best(*X_AT_LEAST_1, citing(1, (0, 1), y=(*ROW_S, (-1, 0)))),
    "a place before the cutoff": best(*X_AT_LEAST_1, citing(1, (0, 1), (CUTOFF - 1, 0), y=ROW_S)),
    "a place past the path": best(*X_AT_LEAST_1, citing(1, (0, 1), (1, 0), y=ROW_S)),
}
"""Certificates for `MIXED` that would be valid but for one term, whose factor is zero."""

CASES = {
    **{name: (problem, certificate, set()) for name, (problem, certificate) in VALID.items()},
    **{name: (MIXED, certificate, {broken}) for name, (certificate, broken) in FORGED.items()},
    **{name: (MIXED, certificate, {"shape"}) for name, certificate in MALFORMED.items()},
    # Each multiplier selects its own bound, even if the two cancel.
    "opposite multipliers on the cutoff": (
        MIXED,
        best(*X_AT_LEAST_1, citing(1, (0, 1), (CUTOFF, 1), (CUTOFF, -1), y=ROW_S)),
        {"dual feasibility"},
    ),
}
