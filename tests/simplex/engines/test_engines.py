"""Both engines make the specification's pivots, and each other's."""

import random
from collections import Counter

import pytest

from nrdp_ref import Basis, Problem, solve
from nrdp_ref.linalg import arithmetic
from nrdp_ref.simplex import tuning
from nrdp_ref.simplex.engines import choice, sparse
from proofs import specification
from tests.problems import canonical, general

STYLES = ["integer", "degenerate", "fractional"]


@pytest.mark.parametrize("engine", ["dense", "sparse"])
@pytest.mark.parametrize("rule", ["dantzig", "bland"])
@pytest.mark.parametrize("style", STYLES)
def test_engine_equals_the_specification(style, rule, engine):
    generator = random.Random(style)
    routes = Counter()
    for _ in range(250):
        c, a, b = canonical(generator, style)
        problem = Problem.from_arrays(c, a, b, maximize=True)
        result = solve(problem, start="slack", rule=rule, engine=engine, trace=True)
        found = (result.status, result.objective, result.route, list(result.trace))
        assert found == specification.solve(c, a, b, rule)
        routes[result.route] += 1
    assert set(routes) == {"already-optimal", "primal", "dual", "relaxation", "perturbation"}


@pytest.fixture(params=["fraction", "gmp", "lifting", "lifting modulo a prime that divides pivots"])
def sparse_variant(request, monkeypatch):
    chosen = arithmetic.STANDARD if request.param == "fraction" else arithmetic.fastest()
    if "divides" in request.param:
        chosen = chosen._replace(prime=7)
    if "lifting" in request.param:
        monkeypatch.setattr(tuning, "LIFTING_THRESHOLD", -1)
    monkeypatch.setattr(choice, "STANDARD", chosen)
    monkeypatch.setattr(sparse, "fastest", lambda: chosen)


@pytest.mark.usefixtures("sparse_variant")
@pytest.mark.parametrize("rule", ["dantzig", "bland"])
def test_engines_agree_on_general_problems(rule):
    generator = random.Random(rule)
    statuses = Counter()
    for style in STYLES * 60:
        problem = general(generator, style, size=10)
        dense, factorised = (
            solve(problem, rule=rule, engine=name, trace=True) for name in ("dense", "sparse")
        )
        assert (dense.trace, dense.certificate, dense.basis) == (
            factorised.trace,
            factorised.certificate,
            factorised.basis,
        )
        statuses[dense.status] += 1
    assert len(statuses) == 3


@pytest.mark.parametrize("engine", ["dense", "sparse"])
@pytest.mark.parametrize("method", ["nrdp", "two-phase", "big-m"])
def test_any_start_is_repaired(method, engine):
    generator = random.Random(method)
    for style in STYLES * 60:
        problem = general(generator, style)
        truth = solve(problem)
        variables = range(len(problem.columns) + len(problem.rows))
        some = [generator.sample(variables, generator.randint(0, len(variables))) for _ in range(2)]
        rule = generator.choice(["auto", "dantzig", "bland"])
        for start in ("slack", "cosine", "float", Basis(*some)):
            result = solve(problem, method=method, start=start, rule=rule, engine=engine)
            assert (result.status, result.objective) == (truth.status, truth.objective)
            assert len(result.basis.basic) == len(problem.rows)
