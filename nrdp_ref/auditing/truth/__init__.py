"""Compares a claim's status and objective with the certified ones."""
