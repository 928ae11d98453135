"""For dense problems: pivots in doubles, on a tableau that is computed precisely and then rounded."""
