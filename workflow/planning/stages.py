"""The stages of a run."""

CLASSICAL = ("rk4", "upwind", "spectral")
#: The stages that read a stored Hamiltonian.
LINEARISED = ("qsvt", "expm")


def stage_of(method: str) -> str:
    return "classical" if method in CLASSICAL else method
