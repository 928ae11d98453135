"""The CPLEX LP format, and lp_solve's own."""
