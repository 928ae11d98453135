"""A solver for cvxpy, `problem.solve(solver=NRDP())`, and an audit of what other solvers told it."""

from nrdp_ref.errors import missing_extra

try:
    import cvxpy as _cvxpy  # noqa: F401
except ModuleNotFoundError as error:
    raise missing_extra("cvxpy", "cvxpy") from error

from nrdp_ref.adapters.cvxpy.claims import audit
from nrdp_ref.adapters.cvxpy.labels import exact_result
from nrdp_ref.adapters.cvxpy.solver import NRDP

__all__ = ["NRDP", "audit", "exact_result"]
