"""Evolves a uniform lattice's H as one block for each total wavevector.

Such an H commutes with the grid's translations. docs/sectors.md describes the method. The files
build on one another in this order: waves.py has the equations between plane waves, level.py the
states of one particle number, block.py one block, and evolution.py the whole state. kernel.py and
lanes.py are a block's compiled product.
"""
