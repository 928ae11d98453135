"""The nrdp command: arguments and printing only."""
