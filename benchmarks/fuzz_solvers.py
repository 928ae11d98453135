"""Fuzz other solvers for the tables in docs/findings.md, and have Z3 confirm the truth of each finding.

    python -m benchmarks.fuzz_solvers FOLDER [SOLVER ...]

It needs z3-solver, and whichever solvers are named. Run it from the root of a clone.
"""

from __future__ import annotations

import json
import re
import shlex
import subprocess
import sys
from fractions import Fraction
from importlib import import_module
from pathlib import Path
from typing import Any

from nrdp_ref import Problem, read, read_certificate

_INTEGER = "--integer --examples 10000 --timeout 2"
RUNS = {
    "scipy": "scipy.optimize:linprog",
    "milp": "scipy.optimize:milp",
    "glop": "benchmarks.fuzz_solvers:with_glop",
    "glpk": "--command 'glpsol --freemps {model} -w {solution}'",
    "clp": "--command 'clp {model} -solve -solution {solution}'",
    "lp_solve": """--command 'sh -c "lp_solve -fmps $0 -S3 > $1" {model} {solution}'""",
    "sympy": "FOLDER/wrappers.py:with_sympy --examples 60 --size 6 --timeout 2",
    "scs": "FOLDER/wrappers.py:with_scs --tolerance 1e-3 --examples 300 --size 10",
    "qsopt": "--command 'esolver -O {solution} {model}' --tolerance 0 --examples 300",
    "highs-integer": f"scipy.optimize:linprog {_INTEGER}",
    "milp-integer": f"scipy.optimize:milp {_INTEGER}",
    "cbc-integer": f"--command 'cbc {{model}} -solve -solution {{solution}}' {_INTEGER}",
    "glpk-integer": f"--command 'glpsol --freemps {{model}} -w {{solution}}' {_INTEGER}",
}


def with_glop(c: Any, A_ub: Any, b_ub: Any, A_eq: Any, b_eq: Any, bounds: Any) -> dict[str, Any]:
    solver = import_module("ortools.linear_solver.pywraplp").Solver.CreateSolver("GLOP")
    huge = solver.infinity()
    x = [
        solver.NumVar(-huge if lower is None else lower, huge if upper is None else upper, "")
        for lower, upper in bounds
    ]

    def fill(form: Any, coefficients: Any) -> None:
        for variable, coefficient in zip(x, coefficients, strict=True):
            form.SetCoefficient(variable, coefficient)

    for matrix, rhs in ((A_ub, b_ub), (A_eq, b_eq)):
        for row, bound in () if matrix is None else zip(matrix, rhs, strict=True):
            fill(solver.Constraint(bound if matrix is A_eq else -huge, bound), row)
    fill(solver.Objective(), c)
    status = {solver.OPTIMAL: 0, solver.INFEASIBLE: 2, solver.UNBOUNDED: 3}.get(solver.Solve(), 1)
    if status:
        return {"status": status}
    return {"status": 0, "x": [each.solution_value() for each in x], "fun": solver.Objective().Value()}


def z3_agrees(problem: Problem, status: str, objective: Fraction | None) -> bool:
    """Only satisfiability is asked, so nothing rests on Z3's optimiser."""
    z3 = import_module("z3")

    def dot(entries: Any, vector: list[Any]) -> Any:
        return z3.Sum([z3.RealVal(0), *(z3.RealVal(str(a)) * vector[j] for j, a in entries)])

    def within_bounds(vector: list[Any], scale: int) -> list[Any]:
        values = [*(dot(row.entries, vector) for row in problem.rows), *vector]
        return [
            sign * value >= z3.RealVal(str(sign * scale * bound))
            for value, (*_, lower, upper) in zip(values, (*problem.rows, *problem.columns), strict=True)
            for sign, bound in ((1, lower), (-1, upper))
            if bound is not None
        ]

    def answer(*facts: Any) -> str:
        solver = z3.Solver()
        solver.set(timeout=60_000)
        solver.add(*facts)
        return str(solver.check())

    x, ray = ([z3.Real(f"{name}{j}") for j in range(len(problem.columns))] for name in "xd")
    for j in problem.integers:
        x[j] = z3.ToReal(z3.Int(f"x{j}"))
    sense = -1 if problem.maximize else 1
    costs = [(j, sense * column.cost) for j, column in enumerate(problem.columns)]
    feasible = within_bounds(x, 1)
    if status == "infeasible":
        return answer(*feasible) == "unsat"
    if objective is None:
        return answer(*feasible, *within_bounds(ray, 0), dot(costs, ray) < 0) == "sat"
    best = z3.RealVal(str(sense * (objective - problem.constant)))
    return (answer(*feasible, dot(costs, x) == best), answer(*feasible, dot(costs, x) < best)) == (
        "sat",
        "unsat",
    )


def main(folder: str, *names: str) -> None:
    Path(folder).mkdir(parents=True, exist_ok=True)
    blocks = re.findall(r"```python\n(.*?)```", Path("docs/fuzzing.md").read_text("utf-8"), re.DOTALL)
    Path(folder, "wrappers.py").write_text(next(block for block in blocks if "with_scs" in block), "utf-8")
    for name in names or RUNS:
        arguments = [word.replace("FOLDER", folder) for word in shlex.split(RUNS[name])]
        command = [sys.executable, "-m", "nrdp_ref", "fuzz", *arguments, "--keep-going", "--json"]
        output = subprocess.run(
            [*command, "--out", Path(folder, name)], stdout=subprocess.PIPE, text=True
        ).stdout
        Path(folder, f"{name}.json").write_text(output, "utf-8")
        run = json.loads(output)
        print(f"{name}: {run['failures']:,} failures in {run['examples']:,}")
        for found in run["findings"]:
            model = Path(found["model"])
            truth = read_certificate(model.with_suffix(".json"), problem := read(model))
            agrees = z3_agrees(problem, truth.status, getattr(truth, "objective", None))
            size = f"{found['rows']} × {found['columns']}" + (", numerical" if found["numerical"] else "")
            verdict = "confirmed" if agrees else "NOT CONFIRMED"
            print(f"  {found['count']} × {found['fault']} ({size}; {model.name}): {verdict}", flush=True)


if __name__ == "__main__":
    if len(sys.argv) < 2 or sys.argv[1].startswith("-"):
        raise SystemExit(__doc__)
    main(*sys.argv[1:])
