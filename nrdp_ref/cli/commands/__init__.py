"""One module for each command, with `add_arguments(parser)`, `run(arguments)` and its help as docstring."""
