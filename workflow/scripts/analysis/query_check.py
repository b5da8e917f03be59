"""Checks that one query of a block encoding applies H/α.

A small circuit is run whole in Qulacs. On a grid of any size, a few basis states are followed
through the gates, and compared with the oracles of the paper's Appendix C.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from kvn_plasma.core.fock import labels_of, relabel
from kvn_plasma.models import Model
from kvn_plasma.qsvt.elementary.paths import follow
from kvn_plasma.qsvt.encodings.base import BlockEncoding
from kvn_plasma.qsvt.gates import apply, loaded_state, zero_branch
from kvn_plasma.qsvt.oracles import Oracles
from kvn_plasma.qsvt.stencil import Stencil


def block_error(encoding: BlockEncoding) -> float:
    """Run one query in Qulacs, and return the largest difference of an amplitude from H/α's.

    The state is random and seeded. It is not normalised: its Fock amplitudes are of size 1.
    """
    state = np.random.default_rng(0).normal(size=encoding.states)
    register = loaded_state(encoding.to_register(state), encoding.system_qubits, encoding.ancillas)
    apply([encoding.query()], register)
    found = zero_branch(register, encoding.system_qubits)
    # The stored matrix is the real -iH.
    expected = 1j * encoding.to_register(encoding.hamiltonian.matrix @ state) / encoding.alpha
    return float(abs(found - expected).max())


def _sample_states(model: Model, order: int, samples: int) -> Iterator[tuple[int, ...]]:
    """Yield seeded Fock states, each as the variables that its particles are in.

    The particles share a set, as random ones seldom would. Every other state is at the grid's
    boundary, and the number of particles counts down from m to 1 after every two states.
    """
    rng = np.random.default_rng(0)
    for sample in range(samples):
        at_boundary = sample % 2 == 0
        cell = model.cells - 1 if at_boundary else int(rng.integers(model.cells))
        flow_component = int(rng.integers(len(model.shape)))
        variable = flow_component * model.cells + cell
        largest_sets = model.sets_of(variable)[-1]
        chosen_set = rng.choice(largest_sets.indices)
        members = rng.permutation(chosen_set).tolist()
        particles = order - (sample // 2) % order
        repeated_members = members * order
        yield tuple(repeated_members[:particles])


def column_error(stencil: Stencil, model: Model, samples: int = 8) -> float:
    """Compare some columns of one query's block with those of H/α, without listing H.

    Args:
        stencil: The block encoding from elementary gates.
        model: The plasma that it should encode.
        samples: How many seeded Fock states are tried.

    Returns:
        The largest difference of an amplitude.
    """
    registers = stencil.registers
    oracles = Oracles(model.sets_of, model.size, registers.order, stencil.rescale, degree=3)
    errors = [0.0]
    for variables in _sample_states(model, registers.order, samples):
        after_query = follow([stencil.query()], registers.state(variables))
        difference: dict[int, complex] = defaultdict(complex)
        for index, amplitude in after_query.items():
            if index < 2**registers.qubits:  # all ancillas are 0
                difference[index] = amplitude

        for row, entry in oracles.column(relabel(variables, model.size)):
            row_state = registers.state(labels_of(row, model.size))
            for index, amplitude in row_state.items():
                difference[index] -= entry * amplitude / stencil.alpha
        errors += [abs(amplitude) for amplitude in difference.values()]
    return max(errors)
