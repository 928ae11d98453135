"""Gives a problem to the solver under test, and judges its answer."""
