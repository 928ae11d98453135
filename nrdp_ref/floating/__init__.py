"""Floating point suggests bases, bounds and points. Nothing here is trusted."""
