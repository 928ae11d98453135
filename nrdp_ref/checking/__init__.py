"""The conditions that `checker.py` tests. With it, they are the trusted base."""
