"""One module per command, with `add_arguments(parser)` and `run(arguments)`. Its docstring is its help."""
