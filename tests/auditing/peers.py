"""Real solvers, run on a model, and the answers that they give."""

import subprocess

import highspy

from nrdp_ref import Basis, Claim
from nrdp_ref.formats.text import read_text
from tests.support import netlib, program

_COMMANDS = {
    "glpsol": "glpsol {flag} {model} --nopresol -w {solution}",
    "glpsol-presolved": "glpsol {flag} {model} -w {solution}",
    "glpsol-exact": "glpsol {flag} {model} --exact -w {solution}",
    "glpsol-interior": "glpsol {flag} {model} --interior -w {solution}",
    "glpsol-report": "glpsol {flag} {model} -o {solution}",
    "clp": "clp {model} -solve -printingOptions all -solution {solution}",
    "cbc": "cbc {model} -solve -solution {solution}",
    "clp-default": "clp {model} -solve -solution {solution}",
    "clp-rows": "clp {model} -solve -printingOptions rows -solution {solution}",
    "clp-basis": "clp {model} -solve -basisOut {solution}",
    "glpsol-stopped": "glpsol {flag} {model} --tmlim 0 -w {solution}",
    "clp-stopped": "clp {model} -presolve off -maxIter 2 -solve -solution {solution}",
}
_HIGHS_STYLES = {"highs": 0, "highs-pretty": 1, "highs-sparse": 4}


def solution_file(solver, model, folder):
    solution = folder / f"{solver}.sol"
    if solver in _HIGHS_STYLES:
        highs = highspy.Highs()
        highs.silent()
        highs.readModel(str(model))
        highs.run()
        highs.writeSolution(str(solution), _HIGHS_STYLES[solver])
        return solution
    if solver == "lp_solve":
        command = [program(solver), "-fmps", model, "-S3"]
        solution.write_bytes(subprocess.run(command, capture_output=True, timeout=60, check=False).stdout)
        return solution
    name, *words = _COMMANDS[solver].split()
    fields = {"flag": "--lp" if model.suffix == ".lp" else "--mps", "model": model, "solution": solution}
    command = [program(name), *(word.format(**fields) for word in words)]
    subprocess.run(command, capture_output=True, timeout=60, check=True)
    return solution


def unpacked_netlib(name, folder):
    model = folder / f"{name}.mps"
    model.write_text(read_text(netlib(name)[0]), encoding="utf-8")
    return model


def highs_claim(problem):
    """All that HiGHS says about a problem, in doubles. `None` if it gives no status."""

    def bounds(constraint):
        lower, upper = constraint.lower, constraint.upper
        return float("-inf" if lower is None else lower), float("inf" if upper is None else upper)

    highs = highspy.Highs()
    highs.silent()
    for column in problem.columns:
        highs.addCol(float(column.cost), *bounds(column), 0, [], [])
    for row in problem.rows:
        highs.addRow(
            *bounds(row), len(row.entries), list(dict(row.entries)), [float(a) for _, a in row.entries]
        )
    highs.changeObjectiveOffset(float(problem.constant))
    if problem.maximize:
        highs.setMaximize()
    highs.run()
    status = highs.modelStatusToString(highs.getModelStatus()).lower()
    if status == "infeasible":
        _, found, y = highs.getDualRay()
        return Claim(status, y=y if found else None)
    if status == "unbounded":
        _, found, ray = highs.getPrimalRay()
        return Claim(status, ray=ray if found else None)
    if status != "optimal":
        return None
    solution, basis = highs.getSolution(), highs.getBasis()
    codes = list(enumerate(map(int, basis.col_status + basis.row_status)))
    return Claim(
        status,
        solution.col_value,
        highs.getObjectiveValue(),
        solution.row_dual,
        basis=Basis(
            tuple(v for v, code in codes if code == 1), frozenset(v for v, code in codes if code == 2)
        ),
        reduced_costs=solution.col_dual,
    )
