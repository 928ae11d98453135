"""A fuzzing run, and the findings that it saves."""
