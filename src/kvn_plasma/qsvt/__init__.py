"""Hamiltonian simulation by QSVT: the polynomial, its phases, and the circuits."""
