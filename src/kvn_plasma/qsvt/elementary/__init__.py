"""Circuits of one-qubit gates with any controls: their parts, decomposition and counting."""
