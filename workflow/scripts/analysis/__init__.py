"""Formulas and measures that the studies and figures share, and that the library does not need."""
