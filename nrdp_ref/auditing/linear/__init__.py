"""The audit of a linear program."""
