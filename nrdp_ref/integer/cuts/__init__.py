"""Cutting planes. Floating point finds each, and its right-hand side is what its proof gives exactly."""
