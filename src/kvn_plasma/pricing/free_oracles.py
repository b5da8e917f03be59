"""What the algorithm would cost on a quantum computer. docs/quantum.md has the counting rules."""

from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from kvn_plasma.accuracy.runs import planning_seconds
from kvn_plasma.core.hamiltonian import Hamiltonian
from kvn_plasma.core.norms import largest_singular_value
from kvn_plasma.errors import KvnError
from kvn_plasma.pricing.circuit_inputs import CircuitInputs
from kvn_plasma.qsvt.encodings.base import qubits_for
from kvn_plasma.qsvt.encodings.sparse_access import Sparsity
from kvn_plasma.qsvt.gates import Gate, elementary
from kvn_plasma.qsvt.series import LARGEST_TAU, smallest_truncation
from kvn_plasma.routes.problem import Problem
from kvn_plasma.support.work import Allowance, OverAllowanceError

TOFFOLI = 5
FREDKIN = TOFFOLI + 2
ORACLE_GATES = ("U", "D", "O_A", "O_C")
#: Beyond this many entries H is not built, and bounds stand in for its norms.
MOST_ENTRIES = 5 * 10**7
#: Unless a few cells stand for all, the bounds need every set listed.
MOST_VARIABLES = 10**6
#: The work of building H, for each entry, and that of listing its terms, in plans of a run.
ENTRY_SECONDS = 6e-8
LISTINGS = 2


class Resources(NamedTuple):
    normalization: str
    qubits: int
    alpha: float
    truncation: int
    queries: int
    two_qubit_gates: int
    #: "exact", "upper bound" where α is one, or "asymptotic" where R is extrapolated.
    kind: str


def _controlled(controls: int) -> int:
    """Two-qubit gates in a NOT or a Z with this many controls, given clean work qubits."""
    return controls if controls < 2 else TOFFOLI * (2 * controls - 3)


def counted_gates(gates: Iterable[Gate]) -> int:
    """Two-qubit gates in a real gate list, oracles left out."""
    return sum(
        (FREDKIN if gate.controls else 1)
        if gate.name == "SWAP"
        else _controlled(len(gate.controls))
        for gate in elementary(gates)
        if gate.name not in ORACLE_GATES
    )


def predicted_gates(truncation: int, ancillas: int, swaps: int, amplify: bool) -> int:
    """The same count by formula, for a block encoding with `swaps` swaps in each query."""
    marks = 2 * (2 * truncation + 2) * _controlled(ancillas)
    once = marks + (4 * truncation + 3) + swaps * (2 * truncation + FREDKIN)
    return 3 * once + 2 * _controlled(ancillas + 1) if amplify else once


def sparsity_bound(order: int, connectivity: int, degree: int, coupling: float) -> Sparsity:
    """The paper's s = m·c·2^d and A_max = d·η·(m/2)^(d/2)."""
    largest = degree * coupling * max(1, order / 2) ** (degree / 2)
    return Sparsity(order * connectivity * 2**degree, largest)


def evolution_cost(
    name: str, states: int, norm: float | Sparsity, time: float, error: float, exact: bool = True
) -> Resources:
    """One amplified QSVT circuit that covers the whole `time`."""
    if isinstance(norm, Sparsity):
        alpha, ancillas = norm.alpha, norm.ancillas(states)
        swaps = (qubits_for(states) + ancillas) // 2
    else:
        alpha, ancillas, swaps = norm, 1, 0
    truncation = smallest_truncation(alpha * time, error)
    kind = "asymptotic" if alpha * time > LARGEST_TAU else "exact"
    return Resources(
        name,
        qubits_for(states) + ancillas + 2,
        alpha,
        truncation,
        3 * (2 * truncation + 1),
        predicted_gates(truncation, ancillas, swaps, amplify=True),
        kind if exact else "upper bound",
    )


def _hamiltonian(source: Problem | CircuitInputs, allowance: Allowance) -> tuple[Hamiltonian, bool]:
    """H, or that of a few cells, which has its norms, and whether it is small enough to build."""

    def fits(entries: float, states: float) -> bool:
        most = min(MOST_ENTRIES, allowance.left / ENTRY_SECONDS)
        return max(entries, states) <= most

    if isinstance(source, CircuitInputs):
        model = source.model
        listing = LISTINGS * planning_seconds(model)
        slow = listing > allowance.left
        few = source.few_cell_hamiltonian if slow or model.large else None
        if few:
            entries = few.entries * few.space.modes // few.system.size
            if slow or not fits(entries, few.space.size):
                return few, False
        elif slow or (model.large and model.size > MOST_VARIABLES):
            raise KvnError(
                "With coefficients that vary, it lists every variable, and these are too many."
            )
        allowance.charge(listing)
        source = source.problem
    _ = source.encoding  # refuses an H that is zero
    return source.hamiltonian, fits(source.hamiltonian.entries, source.states)


def resources(
    source: Problem | CircuitInputs, error: float, allowance: Allowance | None = None
) -> list[Resources]:
    """A coherent evolution to the case's end time, under each normalisation.

    Bounds stand in for the norms that the allowance has no room to find.
    """
    allowance = allowance or Allowance()
    hamiltonian, built = _hamiltonian(source, allowance)
    system, time = hamiltonian.system, source.clock.duration
    states, order = hamiltonian.space.size, hamiltonian.space.order
    spectral = None
    if built:
        allowance.charge(ENTRY_SECONDS * hamiltonian.entries)
        sparsity = Sparsity.of(hamiltonian.matrix)
        with suppress(OverAllowanceError):
            spectral = largest_singular_value(hamiltonian.matrix, allowance)
    else:
        coupling = system.largest_coupling * max(1, source.rescale ** (2 - system.degree))
        sparsity = sparsity_bound(order, system.connectivity, system.degree, coupling)
    norm = spectral or hamiltonian.norm_bound
    return [
        evolution_cost("frobenius", states, hamiltonian.frobenius_norm, time, error),
        evolution_cost("spectral", states, norm, time, error, spectral is not None),
        evolution_cost("sparse_access", states, sparsity, time, error, built),
    ]
