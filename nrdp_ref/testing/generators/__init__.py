"""Problems to test a solver on: random ones whose status is known, and named hard ones."""
