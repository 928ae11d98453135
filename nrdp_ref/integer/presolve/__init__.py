"""Reductions at the root. Each is a lemma, so the proof stays one of the caller's own problem."""
