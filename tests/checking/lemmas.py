"""Seeded trees with lemmas, valid and tampered with, on problems that are small enough to enumerate."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import product
from math import ceil, floor, inf, lcm

from nrdp_ref import Branch, Column, IntegerInfeasible, IntegerOptimal, Leaf, Lemma, Problem, Row, solve
from nrdp_ref.certificate import CUTOFF


def small_problem(generator):
    """Every column is boxed. Only the last one may be continuous."""

    def number(most):
        return Fraction(generator.randint(-most, most), generator.choice([1, 1, 1, 2, 3]))

    n = generator.randint(2, 3)
    columns = [Column(f"x{j}", number(5), low := number(2), low + generator.randint(1, 3)) for j in range(n)]
    rows = []
    for i in range(generator.randint(1, 3)):
        entries = [(j, number(6)) for j in range(n)]
        middle = sum(a * (columns[j].lower + columns[j].upper) / 2 for j, a in entries) + number(1)
        bounds = generator.choice([(middle, None), (None, middle), (middle, middle + 1)])
        rows.append(Row(f"r{i}", entries, *bounds))
    integers = range(n - generator.randrange(2))
    return Problem(columns, rows, generator.random() < 0.5, number(3), integers=integers)


def activity(terms, x):
    return sum(a * x[j] for j, a in terms)


def minimised(problem):
    """The terms of f, the function that a tree bounds from below."""
    return [
        (j, -column.cost if problem.maximize else column.cost) for j, column in enumerate(problem.columns)
    ]


def cutoff_of(problem, certificate):
    return activity(minimised(problem), certificate.x) if isinstance(certificate, IntegerOptimal) else None


def extreme_points(problem, inequalities=()):
    """The integer points that meet the inequalities, with the last column at either end of its range.

    A linear function is least at one of these. No solver and no multiplier takes part.
    """
    *others, last = problem.columns
    assert set(problem.integers) >= set(range(len(others)))
    rows = [*problem.rows, *inequalities]
    for start in product(*(range(ceil(column.lower), floor(column.upper) + 1) for column in others)):
        low, high = last.lower, last.upper
        for row in rows:
            rest = activity(row.entries, (*start, 0))
            slope = activity(row.entries, (*start, 1)) - rest
            for bound, side in ((row.lower, 1), (row.upper, -1)):
                if bound is not None and side * slope > 0:
                    low = max(low, Fraction(bound - rest, slope))
                elif bound is not None and side * slope < 0:
                    high = min(high, Fraction(bound - rest, slope))
                elif bound is not None and side * rest < side * bound:
                    low, high = last.upper + 1, last.lower - 1
        if len(others) in problem.integers:
            low, high = ceil(low), floor(high)
        if low <= high:
            yield from ((*start, low), (*start, high))


def is_true(problem, certificate):
    """Whether enumeration confirms the claim, and each lemma under the cutoff and the branches above it."""
    f, cutoff, nodes = minimised(problem), cutoff_of(problem, certificate), iter(certificate.tree)

    def lemmas_hold(assumed):
        node = next(nodes)
        if isinstance(node, Branch):
            sides = Row("", node.split, None, node.at), Row("", node.split, node.at + 1, None)
            return all(lemmas_hold([*assumed, side]) for side in sides)
        if isinstance(node, Lemma):
            holds = all(activity(node.terms, x) >= node.bound for x in extreme_points(problem, assumed))
            return holds and lemmas_hold(assumed) and lemmas_hold(assumed)
        return True

    least = min((activity(f, x) for x in extreme_points(problem)), default=None)
    return least == cutoff and lemmas_hold([Row("", f, None, cutoff)])


def tree_with_lemmas(generator, problem, cutoff):
    """A branch-and-bound tree with random lemmas. It is valid if the claim is true.

    Each leaf holds the duals of a linear program, and each lemma states the most that its leaves prove.
    """
    n, m, f = len(problem.columns), len(problem.rows), minimised(problem)

    def dense(terms):
        return [sum(a for k, a in terms if k == j) for j in range(n)]

    def relaxed(path, goal):
        """A leaf, the bound on the goal that it proves, and the point that attains the bound."""
        cited = dict(enumerate(path))
        if cutoff is not None and generator.random() < 0.8:
            cited[CUTOFF] = f, None, cutoff
        rows = [Row(f"p{k}", list(enumerate(dense(terms))), *ends) for k, (terms, *ends) in cited.items()]
        columns = [column._replace(cost=a) for column, a in zip(problem.columns, dense(goal), strict=True)]
        result = solve(Problem(columns, [*problem.rows, *rows]))
        scale = lcm(*(value.denominator for value in result.certificate.y))
        y = [int(value * scale) for value in result.certificate.y]
        parts = enumerate(y[:m]), zip(cited, y[m:], strict=True)
        multipliers = [tuple(pair for pair in pairs if pair[1]) for pairs in parts]
        if result.status == "infeasible":
            return Leaf(0, *multipliers), inf, None
        return Leaf(scale, *multipliers), result.objective, result.certificate.x

    def random_terms(goal):
        """Often a multiple of the goal, so that later leaves have a use for the lemma."""
        if generator.random() < 0.4:
            scale = lcm(*(Fraction(a).denominator for _, a in goal))
            return tuple((j, int(a * scale)) for j, a in goal)
        size = generator.choice([0, 1, 1, 2, 3, 4])
        return tuple((generator.randrange(n), generator.randint(-3, 3)) for _ in range(size))

    def subtree(path, goal, target, lemmas):
        """The nodes, and the bound on the goal that they prove. Branching stops at the target."""
        if lemmas and generator.random() < (0.5 if path else 0.8):
            terms = random_terms(goal)
            proof, least = subtree(path, terms, generator.choice([inf, inf, -inf]), lemmas // 2)
            bound = generator.randint(1, 20) if least == inf else floor(least)
            rest, least = subtree([*path, (terms, bound, None)], goal, target, lemmas - 1)
            return [Lemma(terms, bound), *proof, *rest], least
        leaf, least, x = relaxed(path, goal)
        fractional = [j for j in problem.integers if least < target and x[j].denominator > 1]
        if lemmas and x and generator.random() < 0.4:
            split = tuple((generator.choice(problem.integers), generator.randint(-2, 2)) for _ in range(2))
        elif fractional:
            split = ((generator.choice(fractional), generator.choice([1, -1])),)
        else:
            return [leaf], least
        at = floor(activity(split, x))
        below, least_below = subtree([*path, (split, None, at)], goal, target, lemmas // 2)
        above, least_above = subtree([*path, (split, at + 1, None)], goal, target, lemmas // 2)
        return [Branch(split, at), *below, *above], min(least_below, least_above)

    return tuple(subtree([], f, inf if cutoff is None else cutoff, 3)[0])


def proved_with_lemmas(generator):
    """An endless supply of problems, each with a valid certificate that has a lemma."""
    while True:
        problem = small_problem(generator)
        f = minimised(problem)
        best = min(extreme_points(problem), key=lambda x, f=f: activity(f, x), default=None)
        tree = tree_with_lemmas(generator, problem, None if best is None else activity(f, best))
        if any(isinstance(node, Lemma) for node in tree):
            yield problem, IntegerInfeasible(tree) if best is None else IntegerOptimal(best, tree)


def end_of(tree, start):
    """The position after the subtree that begins at `start`."""
    return start + 1 if isinstance(tree[start], Leaf) else end_of(tree, end_of(tree, start + 1))


def places(tree):
    """Each node with its position, the nodes on its path, and whether it is in the proof of a lemma."""
    awaited = [((), False)]
    for k, node in enumerate(tree):
        path, in_proof = awaited.pop()
        yield k, node, path, in_proof
        if isinstance(node, Branch):
            awaited += [((*path, node), in_proof)] * 2
        elif isinstance(node, Lemma):
            awaited += [((*path, node), in_proof), (path, True)]


def features(problem, tree):
    """How often the tree has each thing that a checker could get wrong."""
    found = Counter()
    for _, node, path, in_proof in places(tree):
        where = "inside a lemma" if in_proof else "outside lemmas"
        found[f"{type(node).__name__} {where}"] += 1
        if isinstance(node, Leaf):
            cited = [k for k, _ in node.path]
            found[f"cutoff cited {where}"] += CUTOFF in cited
            found[f"lemma cited {where}"] += any(isinstance(path[k], Lemma) for k in cited if k != CUTOFF)
        elif isinstance(node, Lemma):
            columns = [j for j, _ in node.terms]
            found["no terms"] += not columns
            found["repeated index"] += len(set(columns)) < len(columns)
            found["continuous column"] += not set(columns) <= set(problem.integers)
    return found


def renumbered(nodes, new_place):
    return tuple(
        node._replace(path=tuple((new_place(k), y) for k, y in node.path)) if isinstance(node, Leaf) else node
        for node in nodes
    )


def tampered_lemmas(problem, tree, k, depth):
    """Named replacements for the subtree of the lemma at position k."""
    middle, end = end_of(tree, k + 1), end_of(tree, k)
    lemma, proof, rest = tree[k], tree[k + 1 : middle], tree[middle:end]
    stronger = lemma._replace(bound=lemma.bound + 1)

    def deeper(nodes):
        return renumbered(nodes, lambda place: place + (place >= depth))

    yield "bound one higher", (stronger, *proof, *rest)
    yield "bound one lower", (lemma._replace(bound=lemma.bound - 1), *proof, *rest)
    yield "cites itself", (stronger, Leaf(1, (), ((depth, 1),)), *rest)
    yield "no proof", (lemma, *rest)
    yield "from another branch", (Branch((), 0), lemma, *deeper(proof), *deeper(rest), *deeper(rest))
    for j in (-1, len(problem.columns)):
        yield "column out of range", (lemma._replace(terms=(*lemma.terms, (j, 0))), *proof, *rest)
    if isinstance(rest[0], Lemma):
        # The two lemmas change places. If the second one's proof cites the first, it now cites a later one.
        split = end_of(rest, 1)
        early = renumbered(
            rest[:split], lambda place: depth + 1 if place == depth else place - (place > depth)
        )
        swapped = renumbered(
            rest[split:], lambda place: {depth: depth + 1, depth + 1: depth}.get(place, place)
        )
        yield "lemmas swapped", (*early, lemma, *deeper(proof), *swapped)


def tampered_trees(problem, tree):
    for k, node, above, in_proof in places(tree):
        before, after, depth = tree[:k], tree[k + 1 :], len(above)
        if isinstance(node, Lemma):
            for name, nodes in tampered_lemmas(problem, tree, k, depth):
                yield name, (*before, *nodes, *tree[end_of(tree, k) :])
        elif isinstance(node, Branch) and in_proof and len(problem.integers) < len(problem.columns):
            split = (*node.split, (len(problem.integers), 1))
            yield "continuous split", (*before, node._replace(split=split), *after)
        elif isinstance(node, Leaf):
            paths = {
                "zero on the cutoff": (*node.path, (CUTOFF, 0)),
                "before the cutoff": (*node.path, (CUTOFF - 1, 0)),
                "past the path": (*node.path, (depth, 0)),
                "cutoff negated": tuple((place, -y if place == CUTOFF else y) for place, y in node.path),
            }
            for name, path in paths.items():
                if path != node.path:
                    yield name, (*before, node._replace(path=path), *after)


def tampered(generator, problem, certificate):
    """One change of each kind that applies, as its name, a problem and a certificate. Some stay valid."""
    trees = list(tampered_trees(problem, certificate.tree))
    generator.shuffle(trees)
    for name, tree in dict(trees).items():
        yield name, problem, replace(certificate, tree=tree)
    yield "row dropped", replace(problem, rows=[*problem.rows[:-1], Row("free", [])]), certificate
    wider = [column._replace(lower=column.lower - 1, upper=column.upper + 1) for column in problem.columns]
    yield "wider box", replace(problem, columns=wider), certificate
    if isinstance(certificate, IntegerOptimal):
        yield "no cutoff", problem, IntegerInfeasible(certificate.tree)
        other = IntegerOptimal(generator.choice(list(extreme_points(problem))), certificate.tree)
        yield "another point", problem, other
        tree = tree_with_lemmas(generator, problem, cutoff_of(problem, other))
        yield "another point, with its own tree", problem, replace(other, tree=tree)


def propagation(num_columns, num_lemmas):
    """An infeasible problem, and a tree whose lemmas all stand at the root, each a rounded bound.

    Each column exceeds the one before it by 1/2, in a circle. Lemma k raises a lower bound to k + 1.
    """
    columns = [Column(f"x{j}", 1, 0, num_lemmas - 1) for j in range(num_columns)]
    rows = [Row(f"r{j}", [(j, 2), ((j - 1) % num_columns, -2)], 1) for j in range(num_columns)]
    tree = []
    for k in range(num_lemmas):
        column, previous = ((k % num_columns, 1),), ((k - 1, 2),) if k else ()
        below, above = Leaf(0, column, (*previous, (k, -2))), Leaf(1, (), ((k, 1),))
        tree += [Lemma(column, k + 1), Branch(column, k), below, above]
    tree.append(Leaf(0, (), ((num_lemmas - 1, 1),)))
    return Problem(columns, rows, integers=range(num_columns)), IntegerInfeasible(tree)
