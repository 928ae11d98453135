"""Feasible points: from the caller, from HiGHS, or from a dive. Each is verified exactly."""
