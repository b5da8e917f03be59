"""Prepares the encoded state from |0…0⟩ by gates, for up to three particles.

A *level* is the part of the state with one particle number. With y = √2·Λ·x and
P = Σ_j |j⟩|j⟩, the levels of 0 to 3 particles are

    1,    y,    (y⊗y - P)/√2,    (y⊗y⊗y - the three placings of P⊗y)/√6.

H takes the two-particle state P to 0, so P changes no field, and that level is made without it.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations
from math import comb, hypot, sqrt

from kvn_plasma.errors import KvnError
from kvn_plasma.qsvt.elementary.arithmetic import controlled, flip, holds, phase
from kvn_plasma.qsvt.elementary.loading import exactly, load
from kvn_plasma.qsvt.gates import Controls, Gate, composite, inverse
from kvn_plasma.qsvt.registers import Registers
from kvn_plasma.qsvt.vectors import Vector, all_cells

#: The highest order m at which gates prepare the state.
HIGHEST_ORDER = 3


def level_norms(registers: Registers, length: float) -> list[float]:
    """Return the norm of the prepared state on each of 1 to m particles.

    Args:
        registers: The registers that hold the state.
        length: ‖y‖.

    Raises:
        KvnError: If m is above `HIGHEST_ORDER`.
    """
    if registers.order > HIGHEST_ORDER:
        raise KvnError(
            f"kvn.order: must be at most {HIGHEST_ORDER} for gates to prepare the state, but is "
            f"{registers.order}. Lower it."
        )
    two_particles = length**2 / sqrt(2)
    three_particles = length * hypot(length**2 - 3, sqrt(3 * registers.variables - 3)) / sqrt(6)
    return [length, two_particles, three_particles][: registers.order]


def state_norm(registers: Registers, x: Vector, rescale: float) -> float:
    """Return the norm of the state that `prepare` makes, with the vacuum's amplitude as 1.

    Args:
        registers: The registers that hold the state.
        x: The variables.
        rescale: Λ.

    Raises:
        KvnError: If m is above `HIGHEST_ORDER`.
    """
    length = sqrt(2) * rescale * x.norm(registers)
    return hypot(1, *level_norms(registers, length))


def _occupy(registers: Registers, levels: Sequence[float]) -> list[Gate]:
    """Return gates that give 0, 1, … particles these amplitudes, spread evenly over the registers.

    They act on the m occupied bits alone, with fewer than 2^m rotations.
    """
    order = registers.order
    amplitudes = {}
    for occupied_bits in range(2**order):
        particles = occupied_bits.bit_count()
        if particles < len(levels):
            amplitudes[occupied_bits] = levels[particles] / sqrt(comb(order, particles))
    return load([registers.occupied(register) for register in range(order)], amplitudes)


@lru_cache(maxsize=32)
def _particle(
    registers: Registers, x: Vector, register: int, scratch: int, where: Controls
) -> Gate:
    """Return the block that loads x/‖x‖ into one register, where the controls hold.

    It does not depend on Λ, so a search over Λ builds and counts it once.
    """
    return composite("particle", controlled(x.gates(registers, register, scratch), where))


def products(registers: Registers, vector: Vector, levels: Sequence[float]) -> list[Gate]:
    """Return gates that take |0…0⟩ to Σ_K levels[K]·(K particles, each in `vector`), normalised.

    They act on the registers, and borrow scratch qubits above them. They set the occupied bits, and
    then load the vector m times: once into each register, with its occupied bit as a control.

    Args:
        registers: The registers that hold the state.
        vector: The state of each particle, in any scale.
        levels: The amplitudes of 0, 1, … particles, in any scale. Missing ones are 0.
    """
    gates = _occupy(registers, levels)
    for register in range(registers.order):
        if_occupied = ((registers.occupied(register), 1),)
        gates.append(_particle(registers, vector, register, registers.qubits, if_occupied))
    return gates


def _pair(registers: Registers, first: int, second: int) -> list[Gate]:
    """Return gates that make P/√N on the cells and fields of two registers.

    The first gets every variable equally, and a CNOT for each qubit copies it to the second.
    """
    all_fields = {registers.code(field): 1.0 for field in range(registers.fields)}
    gates = [*load(registers.field(first), all_fields), *all_cells(registers, first)]
    for qubit, copy in zip(registers.variable(first), registers.variable(second), strict=True):
        gates.append(flip(copy, ((qubit, 1),)))
    return gates


def _three_particles(registers: Registers, x: Vector, levels: Sequence[float]) -> list[Gate]:
    """Return gates that make the state at m = 3, from the norms of its 0 to 3 particles.

    The four parts of the top level are not orthogonal, so they are a linear combination, chosen by
    a qubit for each register that says whether it is in the pair. Amplitude amplification then
    makes the combination certain. Each of its attempts loads x three times and P three times.
    """
    length = levels[1]
    in_pair = range(registers.qubits, registers.qubits + 3)
    scratch = in_pair.stop
    all_occupied = holds([registers.occupied(register) for register in range(3)], 0b111)
    # The norms of y⊗y⊗y and of each placing of P⊗y, by the value of the qubits `in_pair`.
    placing = length * sqrt(registers.variables)
    parts = {0b000: length**3, 0b011: placing, 0b101: placing, 0b110: placing}
    # A linear combination succeeds with the amplitude ‖Σ parts‖/Σ‖part‖. So the top level is given
    # Σ‖part‖ at first, and is left with ‖Σ parts‖.
    attempted = [*levels[:3], sum(parts.values()) / sqrt(6)]
    choose_part = load(in_pair, {bits: sqrt(norm) for bits, norm in parts.items()}, all_occupied)

    gates = _occupy(registers, attempted) + choose_part
    for register in range(3):
        if_alone = ((registers.occupied(register), 1), (in_pair[register], 0))
        gates.append(_particle(registers, x, register, scratch, if_alone))
    for first, second in combinations(range(3), 2):
        if_paired = ((in_pair[first], 1), (in_pair[second], 1))
        gates += controlled(_pair(registers, first, second), if_paired)
        gates.append(phase(-1, if_paired))
    gates += inverse(choose_part)
    amplitude = hypot(*levels) / hypot(*attempted)
    return exactly(gates, amplitude, range(registers.qubits), in_pair, scratch)


def prepare(registers: Registers, x: Vector, rescale: float, vacuum: float = 1.0) -> Gate:
    """Return the block that takes |0…0⟩ to the encoded state, normalised, with certainty.

    It acts on the registers, and borrows scratch qubits above them. Up to m = 2 it loads x once for
    each register. At m = 3 it repeats that in each attempt of an amplitude amplification.

    Args:
        registers: The registers that hold the state.
        x: The variables.
        rescale: Λ.
        vacuum: The vacuum's amplitude before normalising. It does not evolve, so it may have any.

    Raises:
        KvnError: If m is above `HIGHEST_ORDER`.
    """
    length = sqrt(2) * rescale * x.norm(registers)
    levels = [vacuum, *level_norms(registers, length)]
    if registers.order < 3:
        return composite("prepare", products(registers, x, levels))
    return composite("prepare", _three_particles(registers, x, levels))
