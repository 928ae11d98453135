"""A checker for the rules of VIPR 1.0 that we use, written from its specification."""

from collections import Counter
from fractions import Fraction
from typing import NamedTuple

SENSES = {"G": 1, "E": 0, "L": -1}


class Rejected(Exception):
    pass


class Constraint(NamedTuple):
    label: str
    sense: int
    rhs: Fraction
    terms: dict

    def holds_at(self, point):
        excess = dot(self.terms, point) - self.rhs
        return excess == 0 or excess * self.sense > 0

    def is_absurd(self):
        return not self.terms and not self.holds_at({})

    def dominates(self, other):
        gain = self.rhs - other.rhs
        is_tighter = self.sense in (0, other.sense) and (gain == 0 or gain * other.sense > 0)
        return self.is_absurd() or (self.terms == other.terms and is_tighter)


class Verified(NamedTuple):
    variables: list
    sense: str
    objective: dict
    constraints: list
    claim: Fraction | str
    integers: list


class Tokens:
    def __init__(self, text):
        while text.startswith("%"):
            text = text.partition("\n")[2]
        self.rest = iter(text.split())

    def word(self):
        return next(self.rest)

    def expect(self, *words):
        for word in words:
            require(self.word() == word, f"expected {word}")

    def section(self, name):
        self.expect(name)
        return range(int(self.word()))

    def sparse(self, size, objective=None):
        count = self.word()
        if count == "OBJ" and objective is not None:
            return objective
        terms = {int(self.word()): Fraction(self.word()) for _ in range(int(count))}
        require(len(terms) == int(count) and all(0 <= index < size for index in terms), "bad index")
        return {index: value for index, value in terms.items() if value}

    def constraint(self, size, objective):
        return Constraint(
            self.word(), SENSES[self.word()], Fraction(self.word()), self.sparse(size, objective)
        )


def require(condition, reason):
    if not condition:
        raise Rejected(reason)


def dot(terms, point):
    return sum(value * point.get(index, 0) for index, value in terms.items())


def combination(constraints, weights):
    signs = {constraints[k].sense * (1 if weight > 0 else -1) for k, weight in weights.items()} - {0}
    require(len(signs) < 2, "the combination mixes senses")
    terms = Counter()
    for k, weight in weights.items():
        terms.update({index: weight * value for index, value in constraints[k].terms.items()})
    rhs = sum(weight * constraints[k].rhs for k, weight in weights.items())
    return Constraint("", sum(signs), rhs, {index: value for index, value in terms.items() if value})


def is_split(below, above, integers):
    is_integral = below.rhs % 1 == 0 and all(
        j in integers and value % 1 == 0 for j, value in below.terms.items()
    )
    return is_integral and (below.sense, above[1:]) == (-1, (1, below.rhs + 1, below.terms))


def verify(text):
    """The problem that the file states and what it proves of it: the optimum, or "infeasible"."""
    tokens = Tokens(text)
    tokens.expect("VER", "1.0")
    variables = [tokens.word() for _ in tokens.section("VAR")]
    size = len(variables)
    integers = [int(tokens.word()) for _ in tokens.section("INT")]
    tokens.expect("OBJ")
    sense, objective = tokens.word(), tokens.sparse(size)
    count, bounds = tokens.section("CON"), int(tokens.word())
    given = [tokens.constraint(size, objective) for _ in count]
    require(given, "viprchk needs a constraint")
    require([len(bound.terms) for bound in given[:bounds]] == [1] * bounds, "bounds must come first")
    tokens.expect("RTP")
    claim = "infeasible"
    if (relation := tokens.word()) != "infeas":
        claim = Fraction(tokens.word())
        require(relation == "range" and Fraction(tokens.word()) == claim, "the range is not one value")
    solutions = [(tokens.word(), tokens.sparse(size))[1] for _ in tokens.section("SOL")]
    require(all(c.holds_at(point) for c in given for point in solutions), "a solution is infeasible")
    require(
        all(point.get(j, 0) % 1 == 0 for j in integers for point in solutions), "a solution is not integral"
    )

    known, assumed = list(given), [set()] * len(given)
    for _ in tokens.section("DER"):
        derived = tokens.constraint(size, objective)
        tokens.expect("{")
        if (rule := tokens.word()) == "asm":
            assumed.append({len(known)})
        elif rule == "sol":
            # The specification leaves this rule open. viprchk's is sound for a minimisation only.
            cutoffs = [Constraint("", -1, dot(objective, point), objective) for point in solutions]
            is_known = sense == "min" and any(cutoff.dominates(derived) for cutoff in cutoffs)
            require(is_known, "no solution gives the cutoff")
            assumed.append(set())
        elif rule == "lin":
            weights = tokens.sparse(len(known))
            require(combination(known, weights).dominates(derived), "a derivation fails")
            assumed.append(set().union(*(assumed[k] for k in weights)))
        else:
            first, below, second, above = (int(tokens.word()) for _ in range(4))
            require(rule == "uns" and is_split(known[below], known[above], integers), "a split is not valid")
            require(known[first].dominates(derived) and known[second].dominates(derived), "a half fails")
            assumed.append((assumed[first] - {below}) | (assumed[second] - {above}))
        tokens.expect("}", "-1")
        known.append(derived)
    require(not assumed[-1], "an assumption is left")
    require(next(tokens.rest, None) is None, "text follows the last section")
    require(len(set(variables)) == size and len({c.label for c in known}) == len(known), "a name repeats")

    if claim == "infeasible":
        require(known[-1].is_absurd(), "no absurdity is derived")
    else:
        require(any(dot(objective, point) == claim for point in solutions), "no solution attains the value")
        goal = Constraint("", {"min": 1, "max": -1}[sense], claim, objective)
        require(known[-1].dominates(goal), "the bound is not derived")
    return Verified(variables, sense, objective, given, claim, integers)
