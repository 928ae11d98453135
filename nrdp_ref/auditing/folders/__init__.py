"""Audits of many solution files at once."""
