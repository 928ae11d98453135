"""Branching on integer combinations of columns, where branching on single columns might never end."""
