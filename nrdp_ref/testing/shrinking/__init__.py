"""Makes a failing problem smaller while it keeps its fault."""
