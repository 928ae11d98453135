"""Takes a column out of the program by solving an equation for it.

Its coefficient is ±1, and if it is an integer column, so is every other in the equation. So it is integral
whenever it must be. Its bounds become bounds on the rest of the equation. A column is chosen only if that
leaves no row: they are redundant there, or the rest is a single column.
"""

from __future__ import annotations

from collections import defaultdict

from nrdp_ref.integer import tuning
from nrdp_ref.integer.domain import Domain
from nrdp_ref.integer.program import Program, Range, citations
from nrdp_ref.integer.proof.lemmas import by_sum
from nrdp_ref.integer.proof.log import Terms, negated


class _Sum:
    """A row or the objective, with the multiples of equations that have been added to it."""

    def __init__(self, row: Range) -> None:
        self.row, self.terms = row, row.terms.copy()
        self.added: list[tuple[Range, int]] = []


def substitute(program: Program, domain: Domain) -> None:
    if any(row.is_equation for row in program.rows):
        _Substitution(program, domain).run()


class _Substitution:
    def __init__(self, program: Program, domain: Domain) -> None:
        self._program, self._domain = program, domain
        self._sums = dict(enumerate(map(_Sum, program.rows)))
        self._objective = _Sum(Range(program.costs, None))
        self._users: defaultdict[int, set[int]] = defaultdict(set)
        for i, row in enumerate(program.rows):
            for j in row.terms:
                self._users[j].add(i)

    def run(self) -> None:
        program, sums = self._program, self._sums
        for _ in range(tuning.PRESOLVE_ROUNDS):
            before = len(program.definitions)
            for i in sorted((i for i in sums if sums[i].row.is_equation), key=lambda i: len(sums[i].terms)):
                if (j := self._column_to_solve_for(sums[i])) is not None:
                    self._eliminate(j, i)
            if len(program.definitions) == before:
                break
        program.rows = list(map(self._proved, sums.values()))
        defined = {j for j, _ in program.definitions}
        program.columns = [j for j in program.columns if j not in defined]
        program.move_costs(
            self._objective.terms, [(row, -y) for row, y in self._objective.added], self._domain
        )

    def _column_to_solve_for(self, equation: _Sum) -> int | None:
        terms, domain = equation.terms, self._domain
        if not 1 <= len(terms) <= tuning.LONGEST_DEFINITION:
            return None
        value = _value_of(equation)
        is_integral = not value % domain.unit and all(domain.is_integer[j] for j in terms)
        for j in sorted(terms, key=lambda j: len(self._users[j])):
            fill_in = (len(terms) - 2) * (len(self._users[j]) - 2) - 2
            if fill_in > tuning.MOST_FILL_IN:
                return None
            may_go = abs(terms[j]) == 1 and (is_integral or not domain.is_integer[j])
            if may_go and (len(terms) == 2 or self._has_implied_bounds(j, terms, value)):
                return j
        return None

    def _has_implied_bounds(self, j: int, terms: Terms, value: int) -> bool:
        """Whether the equation keeps x_j within its bounds, given the bounds of the other columns."""
        domain, rest = self._domain, {k: a for k, a in terms.items() if k != j}
        for sign, others in ((1, negated(rest)), (-1, rest)):
            own = domain.least[2 * j + (sign * terms[j] < 0)]
            if own is not None and (
                (least := domain.least_value(others)) is None or sign * value + least < own
            ):
                return False
        return True

    def _eliminate(self, j: int, i: int) -> None:
        equation = self._proved(self._sums.pop(i))
        self._program.definitions.append((j, equation.sides[0]))
        for k in equation.terms:
            self._users[k].remove(i)
        for number in sorted(self._users[j]):
            self._cancel(j, self._sums[number], equation)
            for k in equation.terms:
                (self._users[k].add if k in self._sums[number].terms else self._users[k].discard)(number)
        if j in self._objective.terms:
            self._cancel(j, self._objective, equation)
        if len(equation.terms) == 2 and not self._has_implied_bounds(
            j, equation.terms, equation.sides[0].bound
        ):
            [(k, a)] = [(k, a) for k, a in equation.terms.items() if k != j]
            lower, upper = (
                by_sum(self._domain, {k: c}, [(side, 1)])
                for c, side in zip((a, -a), equation.sides, strict=True)
            )
            self._sums[i] = _Sum(Range({k: a}, lower, upper))
            self._users[k].add(i)

    def _cancel(self, j: int, target: _Sum, equation: Range) -> None:
        terms, multiplier = target.terms, -target.terms[j] * equation.terms[j]
        target.added.append((equation, multiplier))
        for k, a in equation.terms.items():
            if total := terms.pop(k, 0) + multiplier * a:
                terms[k] = total

    def _proved(self, target: _Sum) -> Range:
        if not target.added:
            return target.row
        sides = []
        for sign, side in ((1, target.row.lower), (-1, target.row.upper)):
            cited = citations([(row, sign * y) for row, y in target.added])
            terms = target.terms if sign > 0 else negated(target.terms)
            sides.append(side and by_sum(self._domain, terms, [(side, 1), *cited]))
        return Range(target.terms, sides[0], sides[1], target.row.origin)


def _value_of(equation: _Sum) -> int:
    return sum(row.sides[0].bound * y for row, y in [(equation.row, 1), *equation.added])
