"""The search for an answer. Nothing here is trusted: the checker has the last word."""
