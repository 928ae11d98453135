"""The revised simplex method in floating point of any precision, for bases that doubles get wrong."""
