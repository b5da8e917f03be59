"""Evolves a uniform lattice's H as one block for each total wavevector.

Such an H commutes with the grid's translations, so it conserves momentum: the sum of the particles'
wavevectors, modulo the grid. A *block* is H on the states with one value of that sum, and evolves
independently of the others. Only linear and quadratic terms are supported. docs/sectors.md
describes the method.

The files build on one another in this order: waves.py has the equations between plane waves,
level.py the states of one particle number, block.py one block, and evolution.py the whole state.
kernel.py and lanes.py are the compiled product of a block with a vector.
"""
