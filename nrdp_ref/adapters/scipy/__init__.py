"""`scipy.optimize.linprog` and `milp` in exact arithmetic. They need neither SciPy nor NumPy."""

from nrdp_ref.adapters.scipy.linear import linprog
from nrdp_ref.adapters.scipy.mixed_integer import milp

# Released pickles look for the class here.
from nrdp_ref.adapters.scipy.results import OptimizeResult as OptimizeResult

__all__ = ["linprog", "milp"]
