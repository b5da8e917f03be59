"""The cost of one coherent evolution as the paper counts it, with oracles that are free.

An *oracle* is a gate that gives the entries of H, or where they lie, and is counted as costing 0.
This leaves out the preparation, the readout and the gates of a query, which `end_to_end.py` counts.
docs/quantum.md has the rules of counting.
"""

from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from kvn_plasma.accuracy.runs import planning_seconds
from kvn_plasma.core.hamiltonian import Hamiltonian
from kvn_plasma.core.norms import largest_singular_value
from kvn_plasma.errors import KvnError
from kvn_plasma.pricing.circuit_inputs import CircuitInputs
from kvn_plasma.qsvt.encodings.base import QSVT_QUBITS, qubits_for
from kvn_plasma.qsvt.encodings.sparse_access import Sparsity
from kvn_plasma.qsvt.gates import Gate, elementary
from kvn_plasma.qsvt.series import LARGEST_TAU, query_count, smallest_truncation
from kvn_plasma.routes.problem import Problem
from kvn_plasma.support.work import Allowance, OverAllowanceError

#: The two-qubit gates in a Toffoli.
TOFFOLI_GATES = 5
#: The same in a controlled swap, which is a Toffoli between two CNOTs.
FREDKIN_GATES = TOFFOLI_GATES + 2
#: The names of the gates that are counted as free.
ORACLE_GATES = ("U", "D", "O_A", "O_C")
#: Beyond this many entries H is not built, and bounds stand in for its norms.
MOST_ENTRIES = 5 * 10**7
#: Unless a few cells stand for all, those bounds need every set listed, up to this many variables.
MOST_VARIABLES = 10**6
#: The work of building H and of finding its sparsity, in seconds for each entry.
SPARSITY_ENTRY_SECONDS = 6e-8
#: Listing the terms of H is as much work as planning this many runs.
PLANS_PER_LISTING = 2


class Resources(NamedTuple):
    """The cost under one normalisation. Its fields are released keys."""

    #: "frobenius", "spectral" or "sparse_access".
    normalization: str
    #: Those of the state and the ancillas, without work qubits.
    qubits: int
    alpha: float
    #: The polynomial's R.
    truncation: int
    queries: int
    #: Those outside the oracles.
    two_qubit_gates: int
    #: "exact", "upper bound" where α is one, or "asymptotic" where R is extrapolated.
    kind: str


def _controlled(controls: int) -> int:
    """Count the two-qubit gates in a NOT or a Z with so many `controls`, given work qubits."""
    if controls < 2:
        return controls
    toffolis = 2 * controls - 3
    return TOFFOLI_GATES * toffolis


def _two_qubit_gates(gate: Gate) -> int:
    if gate.name in ORACLE_GATES:
        return 0
    if gate.name == "SWAP":
        return FREDKIN_GATES if gate.controls else 1
    return _controlled(len(gate.controls))


def counted_gates(gates: Iterable[Gate]) -> int:
    """Count the two-qubit gates outside the oracles, in a real list of `gates`."""
    return sum(_two_qubit_gates(gate) for gate in elementary(gates))


def predicted_gates(truncation: int, ancillas: int, swaps: int, amplify: bool) -> int:
    """Give the count of `counted_gates` for one QSVT polynomial, by formula.

    Args:
        truncation: The polynomial's R.
        ancillas: The ancillas of the block encoding.
        swaps: The swaps in each query.
        amplify: Whether the circuit has a round of amplitude amplification.
    """
    # Each QSVT phase flips a flag qubit if all ancillas are 0, rotates the flag, and flips it back.
    phases = 2 * truncation + 2
    marks = 2 * phases * _controlled(ancillas)
    turns = 4 * truncation + 3
    # The cosine's and the sine's polynomial share 2R queries. Only the sine's has the last one, so
    # that query's swaps are controlled.
    swapping = swaps * (2 * truncation + FREDKIN_GATES)
    polynomial = marks + turns + swapping
    if not amplify:
        return polynomial
    reflection = _controlled(ancillas + 1)
    return 3 * polynomial + 2 * reflection


def sparsity_bound(order: int, connectivity: int, degree: int, coupling: float) -> Sparsity:
    """Give the paper's bounds on H: s = m·c·2^d entries a column, of up to d·η·(m/2)^(d/2).

    Args:
        order: The most particles, m.
        connectivity: The most sets that one variable is in, c.
        degree: The size of the largest set, d.
        coupling: The largest coupling, η.
    """
    entries = order * connectivity * 2**degree
    largest = degree * coupling * max(1, order / 2) ** (degree / 2)
    return Sparsity(entries, largest)


def evolution_cost(
    name: str, states: int, norm: float | Sparsity, time: float, error: float, exact: bool = True
) -> Resources:
    """Count one amplified QSVT circuit that covers a whole evolution.

    Args:
        name: The name of the normalisation.
        states: The size of H.
        norm: α, or the sparsity from which the sparse-access encoding has its α.
        time: The length of the evolution.
        error: The polynomial's error.
        exact: Whether `norm` is the real one, and not a bound on it.
    """
    if isinstance(norm, Sparsity):
        alpha = norm.alpha
        ancillas = norm.ancillas(states)
        swaps = (qubits_for(states) + ancillas) // 2  # the two halves of the register change places
    else:
        alpha = norm
        ancillas = 1
        swaps = 0
    tau = alpha * time
    truncation = smallest_truncation(tau, error)
    if not exact:
        kind = "upper bound"
    elif tau > LARGEST_TAU:
        kind = "asymptotic"
    else:
        kind = "exact"
    return Resources(
        normalization=name,
        qubits=qubits_for(states) + ancillas + QSVT_QUBITS,
        alpha=alpha,
        truncation=truncation,
        queries=query_count(truncation, amplify=True),
        two_qubit_gates=predicted_gates(truncation, ancillas, swaps, amplify=True),
        kind=kind,
    )


def _can_build(entries: float, states: float, allowance: Allowance) -> bool:
    most = min(MOST_ENTRIES, allowance.left / SPARSITY_ENTRY_SECONDS)
    return max(entries, states) <= most


def _stand_in_hamiltonian(inputs: CircuitInputs, allowance: Allowance) -> Hamiltonian | None:
    """Give a stand-in from a few cells if the real H is too large or too slow to list.

    Otherwise return None, and charge the `allowance` for listing the terms of the real H.
    """
    model = inputs.model
    listing_seconds = PLANS_PER_LISTING * planning_seconds(model)
    too_slow = listing_seconds > allowance.left
    few = inputs.few_cell_hamiltonian if too_slow or model.large else None
    if few:
        real_entries = few.entries * few.space.modes // few.system.size
        if too_slow or not _can_build(real_entries, few.space.size, allowance):
            return few
    elif too_slow or (model.large and model.size > MOST_VARIABLES):
        raise KvnError(
            "With coefficients that vary, it lists every variable, and these are too many."
        )
    allowance.charge(listing_seconds)
    return None


def _hamiltonian(source: Problem | CircuitInputs, allowance: Allowance) -> tuple[Hamiltonian, bool]:
    """Give an H that has the real one's norms, and whether its matrix may be built."""
    if isinstance(source, CircuitInputs):
        stand_in = _stand_in_hamiltonian(source, allowance)
        if stand_in:
            return stand_in, False
        source = source.problem
    _ = source.encoding  # refuses an H that is zero
    return source.hamiltonian, _can_build(source.hamiltonian.entries, source.states, allowance)


def resources(
    source: Problem | CircuitInputs, error: float, allowance: Allowance | None = None
) -> list[Resources]:
    """Count a coherent evolution to a case's end time, under each normalisation.

    Args:
        source: The case's problem, or its circuit's inputs.
        error: The polynomial's error.
        allowance: What the work is charged to. Bounds stand in for norms that it has no room for.

    Raises:
        KvnError: If H is zero, or has too many terms even to list.
    """
    allowance = allowance or Allowance()
    hamiltonian, can_build = _hamiltonian(source, allowance)
    time = source.clock.duration
    states = hamiltonian.space.size
    spectral_norm = None
    if can_build:
        allowance.charge(SPARSITY_ENTRY_SECONDS * hamiltonian.entries)
        sparsity = Sparsity.of(hamiltonian.matrix)
        with suppress(OverAllowanceError):
            spectral_norm = largest_singular_value(hamiltonian.matrix, allowance)
    else:
        system = hamiltonian.system
        # In H, the coupling of a set of d variables is divided by Λ^(d - 2).
        coupling = system.largest_coupling * max(1, source.rescale ** (2 - system.degree))
        order = hamiltonian.space.order
        sparsity = sparsity_bound(order, system.connectivity, system.degree, coupling)
    norm = spectral_norm or hamiltonian.norm_bound
    return [
        evolution_cost("frobenius", states, hamiltonian.frobenius_norm, time, error),
        evolution_cost("spectral", states, norm, time, error, exact=spectral_norm is not None),
        evolution_cost("sparse_access", states, sparsity, time, error, exact=can_build),
    ]
