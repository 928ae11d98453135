"""Valid and corrupted certificates, on which to compare checkers."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction

from nrdp_ref import Infeasible, Optimal, Unbounded, solve
from nrdp_ref.certificate import Branch, IntegerInfeasible, IntegerOptimal, Leaf
from nrdp_ref.modelling.edits import relaxation
from tests.problems import general

VECTORS = {Optimal: ("x", "y"), Infeasible: ("y",), Unbounded: ("x", "ray"), IntegerOptimal: ("x",)}
NUDGES = [1, -1, Fraction(1, 3), Fraction(1, 10**40), Fraction(-1, 10**40)]


def corrupted(generator, certificate):
    """The certificate with one fault, which now and then leaves it valid."""
    if isinstance(certificate, Optimal | IntegerOptimal) and generator.random() < 0.15:
        return replace(certificate, objective=certificate.objective + generator.choice(NUDGES))
    name = generator.choice(VECTORS[type(certificate)])
    vector = list(getattr(certificate, name))
    fault = generator.choices(["length", "nudge", "entry", "all"], [1, 5, 3, 3])[0] if vector else "length"
    if fault == "length":
        vector = generator.choice([vector[:-1], [*vector, 0]])
    elif fault == "all":
        factor = generator.choice([0, -1, 2])
        vector = [factor * value for value in vector]
    else:
        k = generator.randrange(len(vector))
        vector[k] = vector[k] + generator.choice(NUDGES) if fault == "nudge" else -vector[k]
    return replace(certificate, **{name: vector})


def with_one_constraint_changed(generator, problem):
    """New bounds, perhaps inconsistent, for one row or column."""
    field = generator.choice(["rows", "columns"])
    if constraints := list(getattr(problem, field)):
        k, bounds = generator.randrange(len(constraints)), [None, -1, 0, 1]
        constraints[k] = constraints[k]._replace(
            lower=generator.choice(bounds), upper=generator.choice(bounds)
        )
    return replace(problem, **{field: constraints})


def linear_trials(generator, per_status):
    """Problems, each with the certificates to try on it."""
    seen = Counter()
    while seen.total() < 3 * per_status:
        problem = general(generator, generator.choice(["degenerate", "fractional", "whole"]), size=4)
        valid = solve(problem).certificate
        if seen[valid.status] < per_status:
            seen[valid.status] += 1
            x, y = [0] * len(problem.columns), [0] * len(problem.rows)
            guess = generator.choice([Optimal(x, y), Infeasible(y), Unbounded(x, [1] * len(x))])
            yield problem, [valid, guess, *(corrupted(generator, valid) for _ in range(6))]
            yield with_one_constraint_changed(generator, problem), [valid, guess]


def changed_pairs(generator, pairs):
    """One pair is lost, repeated, added or altered. An index may come out of range."""
    pairs = list(pairs)
    index, factor = pairs.pop(generator.randrange(len(pairs))) if pairs else (0, 1)
    other = generator.randrange(7)
    replacements = [
        [],
        [(index, factor)] * 2,
        [(index, factor), (other, 0)],
        [(index, factor - 1), (index, 1)],
        [(other, factor)],
        [(index, -factor)],
        [(index, factor + generator.choice([1, -1]))],
    ]
    return (*pairs, *generator.choice(replacements))


def with_tree_changed(generator, certificate):
    """The certificate with one fault in its tree, which now and then leaves it valid."""
    tree = list(certificate.tree)
    k = generator.randrange(len(tree))
    node = tree[k]
    if generator.random() < 0.2:
        tree[k : k + 1] = generator.choice([[], [node, node], [Leaf(1)], [Branch((), 0), node, Leaf(0)]])
    else:
        field = generator.choice(node._fields)
        value = getattr(node, field)
        if isinstance(value, tuple):
            tree[k] = node._replace(**{field: changed_pairs(generator, value)})
        else:
            tree[k] = node._replace(**{field: generator.choice([0, -value, value + 1, value - 1, 2 * value])})
    return replace(certificate, tree=tree)


def integer_problem(generator):
    """Pure or mixed. The integer columns are boxed, or else the search might not end."""
    problem = general(generator, generator.choice(["fractional", "whole"]), size=4)
    integers = [j for j in range(len(problem.columns)) if generator.random() < 0.7]
    columns = list(problem.columns)
    for j in integers:
        lower, upper = columns[j].lower, columns[j].upper
        columns[j] = columns[j]._replace(
            lower=-20 if lower is None else lower, upper=20 if upper is None else upper
        )
    return replace(problem, columns=columns, integers=integers)


def integer_trials(generator, per_kind):
    """Integer problems, each with the certificates to try on it. A tree of one leaf is a kind of its own."""
    seen = Counter()
    for problem in (integer_problem(generator) for _ in range(30 * per_kind)):
        valid = solve(problem).certificate
        kind = type(valid), len(getattr(valid, "tree", ())) > 1
        if not problem.integers or seen[kind] == per_kind:
            continue
        seen[kind] += 1
        tried = [valid, solve(relaxation(problem)).certificate]
        if type(valid) in VECTORS:
            tried += [corrupted(generator, valid) for _ in range(3)]
        if hasattr(valid, "tree"):
            tried += [with_tree_changed(generator, valid) for _ in range(10)]
        if isinstance(valid, IntegerOptimal):
            worst = solve(replace(problem, maximize=not problem.maximize)).certificate.x
            tried += [IntegerInfeasible(valid.tree), IntegerOptimal(worst, valid.tree)]
        yield problem, tried
        yield with_one_constraint_changed(generator, problem), [valid]
        yield (
            replace(problem, integers=set(problem.integers) ^ {generator.randrange(len(problem.columns))}),
            [valid],
        )
