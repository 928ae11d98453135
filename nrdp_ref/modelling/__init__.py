"""Algebra on a problem, names for its parts, and copies of it with changes."""
