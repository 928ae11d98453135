"""The solver behind the interfaces of SciPy, cvxpy and PuLP."""
