"""The numerics that take an interaction system to a time step. Nothing here knows about plasmas."""
