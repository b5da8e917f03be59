"""The race between the circuit and classical methods, for one answer at one error.

paper/race.typ gives its rules. `problem` is what both sides must answer, `circuit` and `classical`
are the sides, and `both_sides` runs them. `pairs`, `spectral` and `stencils` are their solvers.
"""
