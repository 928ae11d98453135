"""The audit of an integer program."""
