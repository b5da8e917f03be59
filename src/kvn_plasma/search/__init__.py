"""Searches over settings: `kvn tune`, the remedies of a run, and the classical rival.

All take their candidate models, stencils and grids from `ladders.py`. For `kvn tune --total`,
`tuning.py` calls `grid_search.py` to go through the grids, which calls `circuit_search.py` to go
through the orders and Λ on each. Without `--total`, only the case's own grid is searched.
"""
