"""The bounds of the columns at one node of the tree. Each change of a bound carries its reason."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from nrdp_ref.integer import tuning
from nrdp_ref.integer.proof.log import Bound, Citations, Derivation, Fact, Node, Side, Terms, weighted_sum
from nrdp_ref.simplex.form import Form


class RootClosed(Exception):
    """A contradiction at the root: no point is left that is better than the incumbent."""

    def __init__(self, contradiction: Derivation) -> None:
        self.contradiction = contradiction


class Domain:
    """Bounds are integer multiples of 1 / `unit`, and `None` is infinite."""

    def __init__(self, form: Form, integers: Sequence[int]) -> None:
        self._form, self._integers = form, integers
        self.is_integer = [False] * form.num_columns
        for j in integers:
            self.is_integer[j] = True
        finer = 1 if all(self.is_integer) else tuning.CONTINUOUS_GRID
        self.unit = form.bound_scale * finer
        self.stated: list[int | None] = []
        """The problem's own lower bound of each side."""
        for low, high in zip(form.lower[: form.num_columns], form.upper, strict=False):
            self.stated += None if low is None else low * finer, None if high is None else -high * finer
        self.least = list(self.stated)
        """The lower bound of each side at the current node."""
        self.causes: list[Bound | None] = [None] * len(self.stated)
        """The fact that set it, or `None` while it is the problem's own."""
        self.touched: set[int] = set()
        """The columns whose bounds have changed since the LP emptied this set."""
        self.trail: list[tuple[Side, Bound | None]] = []
        self.root = Node()
        self._path, self._marks = [self.root], [0]

    @property
    def node(self) -> Node:
        return self._path[-1]

    def as_stated(self) -> Domain:
        return Domain(self._form, self._integers)

    def bounds(self, j: int) -> tuple[int | None, int | None]:
        upper = self.least[2 * j + 1]
        return self.least[2 * j], None if upper is None else -upper

    def width(self, j: int) -> int | None:
        lower, upper = self.least[2 * j], self.least[2 * j + 1]
        return None if lower is None or upper is None else -upper - lower

    def is_binary(self, j: int) -> bool:
        """Whether it takes just two values, which need not be 0 and 1."""
        return self.is_integer[j] and self.width(j) == self.unit

    def halves(self, j: int, at: int) -> tuple[Bound, Bound]:
        """x_j ≤ `at`, and x_j ≥ `at` + 1."""
        return (
            Bound(2 * j + 1, -at * self.unit, None, self.causes[2 * j + 1]),
            Bound(2 * j, (at + 1) * self.unit, None, self.causes[2 * j]),
        )

    def add(self, fact: Fact) -> None:
        """Log a fact at the current node."""
        self._path[-1].facts.append(fact)
        self.replay(fact)

    def replay(self, fact: Fact) -> int:
        """Apply a fact of the log, and give the mark that undoes it."""
        mark = len(self.trail)
        if type(fact) is Bound and ((old := self.least[side := fact.side]) is None or old < fact.bound):
            self.trail.append((side, self.causes[side]))
            self.causes[side] = fact
            self._move(side, fact.bound)
        return mark

    def undo_to(self, mark: int) -> None:
        trail = self.trail
        while len(trail) > mark:
            side, cause = trail.pop()
            self.causes[side] = cause
            self._move(side, self.stated[side] if cause is None else cause.bound)

    def enter(self, node: Node) -> Derivation | None:
        """Go to this node by way of the nearest common ancestor. It gives a contradiction if bounds cross."""
        path, descent = self._path, []
        while node.depth >= len(path) or path[node.depth] is not node:
            descent.append(node)
            assert node.parent is not None, "every node descends from the root"
            node = node.parent
        if node.depth + 1 < len(path):
            self.undo_to(self._marks[node.depth + 1])
            del path[node.depth + 1 :], self._marks[node.depth + 1 :]
        for node in reversed(descent):
            self._before_entering()
            path.append(node)
            self._marks.append(mark := len(self.trail))
            for fact in node.facts:
                self.replay(fact)
            for side, _ in self.trail[mark:]:
                if contradiction := self.crossing(side >> 1):
                    self.enter(path[-2])
                    return contradiction
        return None

    def crossing(self, j: int) -> Derivation | None:
        if (width := self.width(j)) is None or width >= 0:
            return None
        return Derivation(0, [(cause, 1) for cause in self.causes[2 * j : 2 * j + 2] if cause], -width)

    def derive(self, goal: Terms, weight: int, cited: Citations) -> Derivation | None:
        """What these facts and the bounds prove of weight × goal. `None` if a needed bound is infinite."""
        rest = weighted_sum([(goal, weight), *[(fact.terms, -multiplier) for fact, multiplier in cited]])
        return self.complete(weight, cited, rest.items())

    def complete(self, weight: int, cited: Citations, rest: Iterable[tuple[int, int]]) -> Derivation | None:
        """As `derive`, given the multiplier of each column."""
        least, causes, cited = self.least, self.causes, list(cited)
        total = sum([fact.bound * multiplier for fact, multiplier in cited])
        for j, multiplier in rest:
            if multiplier > 0:
                side = 2 * j
            elif multiplier:
                side, multiplier = 2 * j + 1, -multiplier
            else:
                continue
            if (bound := least[side]) is None:
                return None
            if bound:
                total += multiplier * bound
            if cause := causes[side]:
                cited.append((cause, multiplier))
        return Derivation(weight, cited, total)

    def least_value(self, terms: Terms) -> int | None:
        """The minimum of terms·x within the bounds."""
        least, total = self.least, 0
        for j, a in terms.items():
            if (bound := least[2 * j + (a < 0)]) is None:
                return None
            total += abs(a) * bound
        return total

    def _move(self, side: Side, bound: int | None) -> None:
        self.least[side] = bound
        self.touched.add(side >> 1)

    def _before_entering(self) -> None:
        pass
