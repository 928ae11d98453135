"""Measures a claim's own point, duals and rays against the tolerance. Nothing here needs a solve."""
