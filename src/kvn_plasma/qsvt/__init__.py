"""Hamiltonian simulation by QSVT: the polynomial, its phases, and the circuits.

docs/quantum.md describes the circuits. series.py and phases.py find the polynomial, and circuit.py
applies it to one of the block encodings in encodings/. The `stencil` encoding is made of elementary
gates, by registers.py, branches.py, selection.py and stencil.py in that order. preparation.py and
estimation.py put a state in and read a number out.
"""
