"""Sorts a run's methods into stages, each of which is simulated by its own rules.

Each KvN method is a stage, under its own name. The classical methods together are one more.
"""

#: The stage that all of `CLASSICAL_METHODS` share.
CLASSICAL = "classical"
CLASSICAL_METHODS = ("rk4", "upwind", "spectral")
#: The stages that read a stored Hamiltonian.
HAMILTONIAN_STAGES = ("qsvt", "expm")


def stage_of(method: str) -> str:
    """Return the name of the stage that simulates a `method`."""
    return CLASSICAL if method in CLASSICAL_METHODS else method
