"""The conditions that `check` tests. They are part of the trusted base: see docs/certificates.md."""
