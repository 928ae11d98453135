"""Formats numbers, names and tables as text, HTML and JUnit XML. Names from a model are always escaped."""
