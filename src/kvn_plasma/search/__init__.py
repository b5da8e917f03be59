"""Searches over settings: `kvn tune`, the remedies of a run, and the classical rival."""
