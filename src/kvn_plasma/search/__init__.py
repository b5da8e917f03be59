"""Searches over settings: `kvn tune`, the remedies of a run, and the classical rival.

All climb the same `ladders.py`. For `kvn tune`, `tuning.py` calls `grid_search.py` to go through
the grids, which calls `circuit_search.py` to go through the orders and Λ on each.
"""
