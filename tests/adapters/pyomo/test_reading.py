"""A Pyomo model is read exactly and completely, or refused by name."""

from fractions import Fraction
from math import inf, nan, sqrt

import numpy as np
import pyomo.environ as pyo
import pyomo.kernel
import pytest
from pyomo import dae, gdp, mpec, network
from pyomo.core.expr.numeric_expr import MaxExpression
from pyomo.core.expr.relational_expr import NotEqualExpression

from nrdp_ref import InputError, InputWarning, Row
from tests.adapters.pyomo.models import small, solve, solved

pytestmark = pytest.mark.filterwarnings("error::nrdp_ref.InputWarning")


@pytest.fixture
def m():
    model = pyo.ConcreteModel()
    model.x, model.y = pyo.Var(bounds=(0, 9)), pyo.Var(bounds=(0, 9))
    model.cost = pyo.Objective(expr=model.x + model.y)
    model.p = pyo.Param(initialize=3, mutable=True, within=pyo.Any)
    model.fixed = pyo.Var()
    model.fixed.fix(0.1)
    return model


@pytest.mark.parametrize(("floats", "read"), [("exact", Fraction), ("decimal", lambda v: Fraction(str(v)))])
def test_terms_are_combined_exactly(m, floats, read):
    a, b, c = map(read, (0.1, 0.2, 0.3))
    m.named = pyo.Expression(expr=0.1 * m.x + 0.2)
    for body, x, y, constant in [
        (0.1 * m.x + 0.2 * m.x, a + b, 0, 0),
        (1e16 * m.x + m.x - 1e16 * m.x + m.y - m.y, 1, 0, 0),
        (m.x + 0.1 + 0.2, 1, 0, a + b),
        ((m.x + 2 * m.y + 1) / 3, Fraction(1, 3), Fraction(2, 3), Fraction(1, 3)),
        (m.x / m.p - m.y / m.fixed, Fraction(1, 3), -1 / a, 0),
        (0.1 * (0.2 * m.x + 0.3), a * b, 0, a * c),
        (m.fixed * m.x * m.p + m.fixed**2 + m.p**-2 * m.y, 3 * a, Fraction(1, 9), a * a),
        (m.named * m.p - (m.named + m.y), 2 * a, -1, 2 * b),
        (m.x ** (m.p - 2) + m.y ** (m.p - 3) + (m.p - 3) * m.x * m.y, 1, 0, 1),
        (abs(m.fixed - 1) * m.x + pyo.floor(m.p / 2) + pyo.ceil(m.p / 2), 1 - a, 0, 3),
        (MaxExpression((m.p, m.fixed)) * m.x, 3, 0, 0),
        (pyo.Expr_if(m.p >= 3, m.x, m.x * m.y) + pyo.Expr_if(m.p < 3, 5, m.y), 1, 1, 0),
        (pyo.Expr_if(m.p == 3, m.x, 0) + pyo.Expr_if(pyo.inequality(0, m.p, 2), 5, m.y), 1, 1, 0),
        ((2**70 + 1) * m.x + np.float64(0.1) * m.y, 2**70 + 1, a, 0),
        (m.fixed + m.p, 0, 0, a + 3),
    ]:
        m.del_component("row")
        m.row = pyo.Constraint(expr=(-0.3, body, 2**70 + 1))
        entries = tuple((j, value) for j, value in enumerate((x, y)) if value)
        expected = Row("row", entries, -c - constant, 2**70 + 1 - constant)
        assert solved(m, floats=floats).problem.rows == (expected,), str(body)


def test_what_pyomo_rounds_as_the_model_is_built_needs_a_fraction(m):
    m.rounded, m.kept = pyo.Constraint(expr=m.x / 3 >= 1), pyo.Constraint(expr=m.y / Fraction(3) >= 1)
    assert solved(m).values == {"x": 1 / Fraction(1 / 3), "y": 3}


def test_both_sides_of_a_constraint_and_the_bounds_are_read_exactly(m):
    m.row = pyo.Constraint(expr=m.x + 0.1 == 0.2 * m.y + m.fixed / m.p)
    m.y.setlb(1 / m.p)
    assert solved(m, floats="decimal").values == {"x": 0, "y": Fraction(1, 3)}
    m.p = 2
    assert solved(m, floats="decimal").values == {"x": Fraction(1, 20), "y": Fraction(1, 2)}


def test_an_infinite_bound_is_no_bound(m):
    m.p, m.x.domain = inf, pyo.NonNegativeReals
    m.x.bounds = -inf, 2 * m.p
    m.row = pyo.Constraint(expr=(-m.p, m.x + 1, m.p + 1))
    problem = solved(m).problem
    assert (problem.columns[0][2:], problem.rows[0][2:]) == ((0, None), (None, None))


def test_an_irrational_constant_is_rounded_with_a_warning(m):
    m.row = pyo.Constraint(expr=m.x >= pyo.sqrt(m.p))
    with pytest.warns(InputWarning, match=r"sqrt\(p\)' is read as the float 1.73"):
        assert solved(m).objective == sqrt(3)


def test_deep_and_shared_expressions(m):
    deep, m.shared = m.x, pyo.Expression(range(101))
    for _ in range(3000):
        deep = -(deep + 1)
    m.shared[0] = deep
    for k in range(100):
        m.shared[k + 1] = m.shared[k] + m.shared[k]
    m.row = pyo.Constraint(expr=m.shared[100] >= 1)
    assert solved(m).objective == Fraction(1, 2**100)


def test_only_the_active_part_counts(m):
    m.part = pyo.Block([1, 2])
    for k, block in m.part.items():
        block.z, block.unused = pyo.Var(bounds=(k, None)), pyo.Var()
        block.rows = pyo.Constraint([1, 2], rule=lambda block, i: m.x >= i * block.z)
    m.part[1].rows[2].deactivate()
    m.part[2].other = pyo.Objective(expr=m.x * m.y)
    m.part[2].sos = pyo.SOSConstraint(var=pyo.Reference(m.part[:].z), sos=1)
    m.part[2].deactivate()
    m.again = pyo.Reference(m.part[1].rows[1])
    m.outer = pyo.Constraint(expr=m.y >= m.part[2].z)
    result = solved(m)
    assert result.values == {"x": 1, "y": 2, "part[1].z": 1, "part[2].z": 2}
    assert set(result.duals) == {"part[1].rows[1]", "outer"}
    assert (m.part[2].z.value, m.part[1].unused.value, m.fixed.value) == (2, None, 0.1)


def test_a_block_is_solved_alone_and_names_stay_distinct(m):
    other = small()
    m.part = pyo.Block()
    m.part.row = pyo.Constraint(expr=m.x + 2 * other.x == 19)
    m.part.cost = pyo.Objective(expr=other.x)
    assert solved(m.part).values == {"x": 5, "x#2": 9}
    assert (other.x.value, m.x.value, m.y.value) == (5, 9, None)
    other.x.setub(0)
    assert solved(m.part).status == "infeasible" and m.x.stale


def test_no_objective_no_variables_and_constant_rows(m):
    m.cost.deactivate()
    assert solved(m).objective == 0
    m.row = pyo.Constraint(expr=m.fixed * m.p >= 0.25)
    assert solved(m).duals == {"row": 0}
    m.p = 2
    assert solved(m).status == "infeasible"


@pytest.mark.parametrize(
    ("domain", "least", "most"),
    [
        (lambda: pyo.Reals, -2.5, 7.5),
        (lambda: pyo.PositiveReals, 0, 7.5),
        (lambda: pyo.UnitInterval, 0, 1),
        (lambda: pyo.Binary, 0, 1),
        (lambda: pyo.Integers, -2, 7),
        (lambda: pyo.NegativeIntegers, -2, -1),
        (lambda: pyo.RangeSet(2, 20), 2, 7),
        (lambda: pyo.RangeSet(0.5, 20, 0), 0.5, 7.5),
        (lambda: pyo.Set(initialize=[8, 6, 7]), 6, 7),
        (lambda: pyo.Set(initialize=[1.5]), 1.5, 1.5),
        (lambda: pyo.RangeSet(1, 3) | pyo.RangeSet(4, 9), 1, 7),
    ],
)
def test_domains(m, domain, least, most):
    m.z = pyo.Var(domain=domain(), bounds=(-2.5, 7.5))
    for sign, expected in ((1, least), (-1, most)):
        m.cost.set_value(sign * m.z)
        assert solved(m).values == {"z": expected}


@pytest.mark.parametrize(
    "domain",
    [
        lambda: pyo.Set(initialize=[1, 3, 7]),
        lambda: pyo.Set(initialize=[]),
        lambda: pyo.Set(initialize=["a"]),
        lambda: pyo.RangeSet(0, 10, 2),
        lambda: pyo.RangeSet(0.5, 3.5),
        lambda: pyo.RangeSet(0, 1) | pyo.RangeSet(0, 10, 2),
        lambda: pyo.Set(initialize=[0]) | pyo.RangeSet(1, 5, 0),
        lambda: pyo.Any,
    ],
)
def test_a_domain_with_holes_is_refused(m, domain):
    m.z = pyo.Var(domain=domain())
    m.cost.set_value(m.z)
    with pytest.raises(InputError, match=r"variable 'z': the domain .* neither an interval"):
        solve(m)


@pytest.mark.parametrize(
    ("value", "relation", "message"),
    [
        (3, lambda m: m.x * m.y <= 1, r"'x\*y' is not linear"),
        (3, lambda m: m.x**2 <= 1, "is not linear"),
        (3, lambda m: 2**m.x <= 1, "is not linear"),
        (3, lambda m: 1 / m.x <= 1, "is not linear"),
        (3, lambda m: abs(m.x) <= 1, "is not linear"),
        (3, lambda m: pyo.Expr_if(m.x >= 1, m.x, m.y) <= 1, "is not linear"),
        (3, lambda m: pyo.Expr_if(m.x, m.x, m.y) <= 1, "must be constant"),
        (3, lambda m: (m.y, m.x, 1), "variable lower bound"),
        (3, lambda m: NotEqualExpression((m.x, 1)), "≠"),
        (0, lambda m: m.x / m.p <= 1, "divides by zero"),
        (0, lambda m: m.x <= m.p**-1, "divides by zero"),
        (-1, lambda m: m.x <= pyo.log(m.p), "has no value"),
        (None, lambda m: m.x <= m.p, "'p' has no value"),
        (nan, lambda m: m.x <= m.p, "nan is not a finite"),
        (inf, lambda m: m.p * m.x <= 1, "inf is not a finite"),
        (inf, lambda m: m.x >= m.p, "inf cannot be the lower bound"),
        (inf, lambda m: m.x <= m.p - 2 * m.p, "an infinity"),
    ],
)
def test_a_bad_constraint_is_named(m, value, relation, message):
    m.rows = pyo.Constraint(["a"], rule=lambda m, _: relation(m))
    m.p = value
    with pytest.raises(InputError, match=rf"constraint 'rows\[a\]': .*{message}"):
        solve(m)
    assert m.x.value is None


def test_a_bad_objective_is_named(m):
    m.second = pyo.Objective(expr=m.fixed * m.x)
    with pytest.raises(InputError, match="'cost' and 'second' are both active"):
        solve(m)
    m.cost.deactivate()
    m.fixed.value = None
    with pytest.raises(InputError, match="objective 'second': 'fixed' is fixed, but has no value"):
        solve(m)


@pytest.mark.parametrize(
    "component",
    [
        lambda m: pyo.SOSConstraint(var=m.pair, sos=1),
        lambda m: pyo.LogicalConstraint(expr=m.flag.implies(~m.flag)),
        lambda m: gdp.Disjunct(),
        lambda m: gdp.Disjunction(expr=[[m.x >= 1], [m.y >= 1]]),
        lambda m: mpec.Complementarity(expr=mpec.complements(m.x >= 0, m.y >= 0)),
        lambda m: network.Arc(source=m.ports[1], destination=m.ports[2]),
        lambda m: dae.DerivativeVar(m.pair),
    ],
)
def test_a_component_that_would_be_dropped_is_named(m, component):
    m.time, m.flag = dae.ContinuousSet(bounds=(0, 1)), pyo.BooleanVar()
    m.pair, m.ports = pyo.Var(m.time), network.Port([1, 2])
    assert solved(m).status == "optimal"
    m.part = pyo.Block()
    m.part.extra = component(m)
    with pytest.raises(InputError, match=r"the model has the \w+ 'part\.extra"):
        solve(m)


def test_special_ordered_sets_in_a_suffix_are_refused(m):
    m.sosno = pyo.Suffix(direction=pyo.Suffix.EXPORT)
    m.sosno[m.x] = 1
    with pytest.raises(InputError, match="special ordered sets in the suffix 'sosno'"):
        solve(m)


def test_a_transformed_model_is_solved(m):
    m.either = gdp.Disjunction(expr=[[m.x >= 2], [3 * m.y >= 4]])
    m.flag = pyo.BooleanVar()
    m.logic = pyo.LogicalConstraint(expr=m.flag.implies(m.either.disjuncts[1].indicator_var))
    pyo.TransformationFactory("gdp.bigm").apply_to(m)
    assert solved(m).objective == Fraction(4, 3)


def test_what_is_no_model_is_refused(m):
    m.deactivate()
    for model, message in (
        (m, "is deactivated"),
        (pyo.AbstractModel(), "create_instance"),
        (pyomo.kernel.block(), "pyomo.environ"),
        ("model.lp", "expected a model"),
    ):
        with pytest.raises(InputError, match=message):
            solve(model)
