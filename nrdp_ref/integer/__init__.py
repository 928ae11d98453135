"""Branch and cut. It is not trusted: it builds a tree, which the checker judges."""
