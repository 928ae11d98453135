"""What a run needs around it: a clock, a log, and processes that are kept under control."""
