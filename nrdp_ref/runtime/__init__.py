"""The infrastructure of a run: time limits, the log, and the supervision of processes."""
