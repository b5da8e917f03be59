"""The circuits: the time of a step in Qulacs, and the price of one number."""

from collections.abc import Iterator

import numpy as np

from benchmarks.measure import Row, case_with, timed
from kvn_plasma.case.load import resolve
from kvn_plasma.core.hamiltonian import Hamiltonian
from kvn_plasma.pricing.end_to_end import end_to_end
from kvn_plasma.qsvt.circuit import Circuit, CircuitStepper
from kvn_plasma.qsvt.encodings.base import BlockEncoding
from kvn_plasma.qsvt.gates import Controls, Gate
from kvn_plasma.qsvt.phases import find_phases
from kvn_plasma.routes.plan import build_problem

BOX = {
    "grid": {"points": [1024] * 3, "length": 1},
    "initial": {"u_x": "0.1*sin(2*pi*x)"},
    "time": {"dt": 0.25, "steps": 1},
    "kvn": {"order": 2, "rescale": 760, "protocol": "coherent"},
}
#: The box's T gates at commit 4385031.
FORMER_T = 8.3e16


class DenseEncoding(BlockEncoding):
    """The same unitary in the Fock basis, as one dense gate."""

    def __init__(self, hamiltonian: Hamiltonian) -> None:
        super().__init__(hamiltonian)
        h = 1j * hamiltonian.matrix.toarray() / self.alpha
        h = np.pad(h, (0, 2**self.system_qubits - len(h)))
        energies, vectors = np.linalg.eigh(h)
        s = (vectors * np.sqrt(1 - energies**2)) @ vectors.conj().T
        self._matrix = np.block([[h, s], [s, -h]])

    def parts(self, controls: Controls) -> tuple[Gate, ...]:
        return (Gate("U", tuple(range(self.qubits)), self._matrix, controls),)


def step() -> Iterator[Row]:
    """Of Case B at m = 3, against the same circuit with dense Qulacs gates."""
    problem = build_problem(case_with("case_b", "m3_reencode"))
    hamiltonian, phases = problem.hamiltonian, find_phases(problem.series)

    def one_step(encoding: BlockEncoding, repeats: int) -> tuple[float, np.ndarray]:
        stepper = CircuitStepper(encoding, Circuit(encoding, phases))
        return timed(lambda: next(stepper.advance(problem.initial, np.array([1]))), repeats)

    slow, expected = one_step(DenseEncoding(hamiltonian), 9)
    fast, x = one_step(problem.encoding, 301)
    difference = abs(x - expected).max()
    yield Row(
        "a circuit step of Case B, m = 3",
        f"{1e3 * slow:.0f} ms (dense gates)",
        f"{1e3 * fast:.2f} ms, {slow / fast:.0f}× faster, equal to {difference:.0e}",
        "50×",
        slow / fast >= 50 and difference < 1e-12,
    )


def price() -> Iterator[Row]:
    found = end_to_end(resolve(BOX), "mode", 0.01)
    yield Row(
        "T gates for a mode of the 1024³ box to 1%, m = 2, Λ = 760",
        f"{FORMER_T:.1e} (commit 4385031)",
        f"{found.t:.2e}, {FORMER_T / found.t:.0f}× fewer: {found.repetitions:.1e} uses of "
        f"{found.queries:,} queries of {found.toffoli_per_query} Toffolis",
        "10×",
        found.t <= FORMER_T / 10,
    )
