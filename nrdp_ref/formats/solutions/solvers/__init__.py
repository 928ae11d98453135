"""A parser for each solver's solution files, and one for the MPS basis that several of them write."""
