"""The proof log, which only grows, and the certificate that is written from it."""
