"""The nrdp command: its arguments, output and exit codes."""
