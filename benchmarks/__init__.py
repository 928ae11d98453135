"""Measurements of speed, each against peers in the same run."""
