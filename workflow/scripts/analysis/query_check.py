"""A query against H/α: whole in Qulacs, or at any size by the oracles of Appendix C."""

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
    """The largest difference in Qulacs, on a seeded state whose Fock amplitudes are of size 1."""
    state = np.random.default_rng(0).normal(size=encoding.states)
    register = loaded_state(encoding.to_register(state), encoding.system_qubits, encoding.ancillas)
    apply([encoding.query()], register)
    expected = 1j * encoding.to_register(encoding.hamiltonian.matrix @ state) / encoding.alpha
    return float(abs(zero_branch(register, encoding.system_qubits) - expected).max())


def _states(model: Model, order: int, samples: int) -> Iterator[tuple[int, ...]]:
    """Particles that share a set, as random ones seldom would, every other time at the boundary."""
    rng = np.random.default_rng(0)
    for sample in range(samples):
        cell = int(rng.integers(model.cells)) if sample % 2 else model.cells - 1
        variable = int(rng.integers(len(model.shape))) * model.cells + cell
        members = rng.permutation(rng.choice(model.sets_of(variable)[-1].indices)).tolist()
        yield tuple((members * order)[: order - sample // 2 % order])


def column_error(stencil: Stencil, model: Model, samples: int = 8) -> float:
    """The largest difference between the block of one query and H/α, on seeded Fock states."""
    registers, errors = stencil.registers, [0.0]
    oracles = Oracles(model.sets_of, model.size, registers.order, stencil.rescale, 3)
    for variables in _states(model, registers.order, samples):
        after = follow([stencil.query()], registers.state(variables))
        block = defaultdict(complex, {k: v for k, v in after.items() if k < 2**registers.qubits})
        for row, entry in oracles.column(relabel(variables, model.size)):
            for index, amplitude in registers.state(labels_of(row, model.size)).items():
                block[index] -= entry * amplitude / stencil.alpha
        errors += map(abs, block.values())
    return max(errors)
