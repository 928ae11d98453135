"""Valid trees with lemmas and the cutoff: one written out, and random ones that owe nothing to the search."""

from collections import Counter
from fractions import Fraction
from math import floor, lcm

from nrdp_ref import Branch, Column, IntegerInfeasible, IntegerOptimal, Leaf, Lemma, Problem, Row, read, solve
from nrdp_ref.certificate import CUTOFF
from nrdp_ref.modelling.algebra import first_inconsistent
from tests.integer.problems import boxed, knapsack
from tests.support import ROOT

SAMPLE_MODEL = ROOT / "tests/samples/lemmas.lp"
SAMPLE_FILE = ROOT / "tests/samples/lemmas.certificate.v3.json"
SAMPLE_PROBLEM = read(SAMPLE_MODEL)
SAMPLE = IntegerOptimal(
    [1, 0],
    [
        Lemma(((0, -1),), -1),
        Branch(((0, 1),), 1),
        Leaf(1, (), ((0, -1),)),
        Leaf(0, ((0, -1),), ((0, 2),)),
        Lemma(((1, -1),), 0),
        Branch(((1, 1),), 0),
        Leaf(1, (), ((1, -1),)),
        Leaf(0, ((0, -1),), ((CUTOFF, -1), (1, 2))),
        Leaf(1, (), ((0, 2), (1, 1))),
    ],
    2,
)


def chain(length):
    """x₀ ≥ 1 and xⱼ₊₁ ≥ xⱼ, but the last is at most 0. Each lemma, xⱼ ≥ 1, cites the one before it."""
    columns = [Column(f"x{j}", 0, int(j == 0), 0 if j == length else None) for j in range(length + 1)]
    rows = [Row(f"r{j}", [(j, -1), (j + 1, 1)], 0) for j in range(length)]
    tree = []
    for j in range(length):
        tree += [Lemma(((j + 1, 1),), 1), Leaf(1, ((j, 1),), ((j - 1, 1),) if j else ())]
    return Problem(columns, rows, integers=[0]), IntegerInfeasible([*tree, Leaf(0, (), ((length - 1, 1),))])


def narrow_strips(generator):
    """Rows that are nearly equations. The relaxation is feasible, and often no integer point is."""
    point = [Fraction(generator.randint(0, 9), 3) for _ in range(3)]
    rows = []
    for i in range(5):
        entries = [(j, generator.randint(-4, 4)) for j in range(3)]
        value = sum(a * point[j] for j, a in entries)
        rows.append(Row(f"r{i}", entries, value - generator.randint(0, 1), value + generator.randint(0, 2)))
    return Problem([Column(f"x{j}", 1, 0, 3) for j in range(3)], rows, integers=range(3))


def random_trees(generator, number, problems=None):
    """Problems, each with a certificate and its optimum or "infeasible"."""
    while number:
        if problems:
            problem = problems(generator)
        elif generator.random() < 0.75:
            problem = boxed(generator, reach=3)
        else:
            problem = knapsack(generator, 4, generator.randint(1, 2), generator.randint(0, 1))
        if first_inconsistent(problem) or (result := solve(problem)).status == "unbounded":
            continue
        x = getattr(result.certificate, "x", None)
        if tree := _Prover(generator, problem, x).tree():
            number -= 1
            if x is None:
                yield problem, IntegerInfeasible(tree), "infeasible"
            else:
                yield problem, IntegerOptimal(x, tree, result.objective), result.objective


def features(tree):
    """Which kinds of node the tree has, and where."""
    found, awaited = set(), [False]
    for node in tree:
        is_inside = awaited.pop()
        place = "in a lemma" if is_inside else "outside"
        if isinstance(node, Leaf):
            kind = "bound" if node.weight else "contradiction"
            found.add(f"{kind} {'with cutoff ' * (CUTOFF in dict(node.path))}{place}")
        else:
            found.add(f"{type(node).__name__.lower()} {place}" if node[0] else "no terms")
            awaited += [is_inside, is_inside or isinstance(node, Lemma)]
    return found


ALL_FEATURES = {"no terms"} | {
    f"{kind} {place}"
    for kind in (
        "bound",
        "contradiction",
        "bound with cutoff",
        "contradiction with cutoff",
        "branch",
        "lemma",
    )
    for place in ("in a lemma", "outside")
}


class _Unbounded(Exception):
    pass


class _Prover:
    """Solves one linear program at each node. A path is a list of rows."""

    def __init__(self, generator, problem, x):
        self.generator, self.problem = generator, problem
        sense = -1 if problem.maximize else 1
        self.f = [(j, sense * column.cost) for j, column in enumerate(problem.columns)]
        self.cutoff = None if x is None else sum(cost * x[j] for j, cost in self.f)
        self.lemmas_left = generator.randint(1, 6)

    def tree(self):
        try:
            return self.subtree([], [] if self.cutoff is None else self.f, None)[0]
        except _Unbounded:
            return None

    def subtree(self, path, goal, depth):
        """The nodes, and the bound on `goal` that they prove, or `None` if no point is left.

        A lemma's proof branches `depth` times at most. The claim's has no `depth`: it goes on until done.
        """
        generator = self.generator
        if self.lemmas_left and generator.random() < 0.6:
            self.lemmas_left -= 1
            lemma, proof = self.lemma(path)
            rest, bound = self.subtree([*path, Row("", lemma.terms, lemma.bound)], goal, depth)
            return [lemma, *proof, *rest], bound
        leaf, bound, x = self.leaf(path, goal)
        fractional = [j for j in self.problem.integers if x and x[j] % 1]
        is_closed = bound is None or (depth is None and self.cutoff is not None and bound >= self.cutoff)
        if is_closed or depth == 0 or not fractional:
            return [leaf], bound
        j = generator.choice(fractional)
        branch = Branch(((j, 1),), floor(x[j]))
        sides = Row("", branch.split, None, branch.at), Row("", branch.split, branch.at + 1)
        halves = [self.subtree([*path, side], goal, depth and depth - 1) for side in sides]
        bounds = [bound for _, bound in halves if bound is not None]
        return [branch, *halves[0][0], *halves[1][0]], min(bounds, default=None)

    def lemma(self, path):
        generator = self.generator
        scale = generator.choice([1, 1, 2**30])
        for tries in range(4):
            drawn = [(j, generator.randint(-3, 3)) for j in range(len(self.f)) if generator.random() < 0.6]
            if generator.random() < 0.4:
                drawn = [(j, round(4 * cost)) for j, cost in self.f]
            terms = tuple((j, a * scale) for j, a in drawn if a and tries < 3)
            try:
                proof, bound = self.subtree(path, terms, generator.randint(0, 2))
            except _Unbounded:
                continue
            bound = (
                generator.randint(-2, 9) if bound is None else floor(bound) - generator.choice([0, 0, 0, 1])
            )
            return Lemma(terms, bound), proof
        raise AssertionError("the last try has no terms, so it is bounded")

    def leaf(self, path, goal):
        """The leaf, the bound that it proves, and the point that attains it."""
        problem, generator, costs = self.problem, self.generator, dict(goal)
        assumed = dict(enumerate(path))
        if self.cutoff is not None and generator.random() < 0.6:
            assumed[CUTOFF] = Row("", self.f, None, self.cutoff)
        rows = [row._replace(name=f"r{i}") for i, row in enumerate([*problem.rows, *assumed.values()])]
        columns = [column._replace(cost=costs.get(j, 0)) for j, column in enumerate(problem.columns)]
        result = solve(Problem(columns, rows))
        if result.status == "unbounded":
            raise _Unbounded
        scale = lcm(*(Fraction(y).denominator for y in result.certificate.y)) * generator.choice([1, 2])
        y = [int(y * scale) for y in result.certificate.y]
        weight = scale if result.status == "optimal" else 0
        on_path = Counter(dict(zip(assumed, y[len(problem.rows) :], strict=True)))
        if goal is self.f and weight > 1 and generator.random() < 0.3:
            # The cutoff can stand in for a part of the weight.
            weight, on_path[CUTOFF] = weight - 1, on_path[CUTOFF] - 1
        leaf = Leaf(weight, _nonzero(enumerate(y[: len(problem.rows)])), _nonzero(on_path.items()))
        return leaf, result.objective, getattr(result.certificate, "x", None)


def _nonzero(pairs):
    return tuple(pair for pair in pairs if pair[1])
