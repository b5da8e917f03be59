"""Follows the few basis states that a circuit reaches, on any number of qubits."""

from collections import defaultdict
from collections.abc import Iterable

from kvn_plasma.qsvt.gates import Gate, elementary


def follow(gates: Iterable[Gate], state: dict[int, complex]) -> dict[int, complex]:
    """Apply gates to a state that is held as its nonzero amplitudes.

    Args:
        gates: One-qubit gates with any controls, or composites of them.
        state: The amplitudes by basis state. It is not changed.

    Returns:
        The state afterwards, in the same form.
    """
    for gate in elementary(gates):
        (target,) = gate.targets
        columns = gate.matrix.T.tolist()
        # The controls hold in a basis state whose bits under `mask` are `wanted`.
        mask = sum(1 << qubit for qubit, _ in gate.controls)
        wanted = sum(value << qubit for qubit, value in gate.controls)
        acted_on = [index for index in state if (index & mask) == wanted]
        if not acted_on:
            continue
        after: dict[int, complex] = defaultdict(complex)
        for index in acted_on:
            old_bit = (index >> target) & 1
            other_bits = index & ~(1 << target)
            for new_bit, entry in enumerate(columns[old_bit]):
                after[other_bits | (new_bit << target)] += entry * state[index]
        state = {index: value for index, value in state.items() if (index & mask) != wanted}
        state |= {index: value for index, value in after.items() if value}
    return state
