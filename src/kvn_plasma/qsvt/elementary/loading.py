"""Gates that take a register from |0…0⟩ to a given state, with certainty."""

from cmath import exp
from collections.abc import Mapping, Sequence
from math import acos, asin, atan2, ceil, hypot, isclose, pi, sin, sqrt

from kvn_plasma.qsvt.elementary.arithmetic import Register, flip, holds, phase, rotate
from kvn_plasma.qsvt.gates import HADAMARD, Controls, Gate, composite

#: Amplitudes that differ by at most this share are equal but for rounding.
AMPLITUDE_ROUNDING = 1e-15


def _split(qubit: int, low: float, high: float, where: Controls, any_phases: bool) -> list[Gate]:
    """Return the cheapest gates that take a qubit from |0⟩ to low·|0⟩ + high·|1⟩, normalised."""
    if high > 0 and low == 0:
        return [flip(qubit, where)]
    if high > 0 and isclose(low, high, rel_tol=AMPLITUDE_ROUNDING):
        return [Gate("H", (qubit,), HADAMARD, where)]
    if high == 0 and low >= 0:
        return []
    angle = atan2(high, low)
    if high != 0 and any_phases and where:
        # A controlled phase is decomposed into one rotation, and a controlled Y rotation into two.
        hadamard = Gate("H", (qubit,), HADAMARD)
        return [hadamard, phase(exp(2j * angle), (*where, (qubit, 1))), hadamard]
    return [rotate(qubit, 2 * angle, where)]


def load(
    register: Register,
    amplitudes: Mapping[int, float],
    where: Controls = (),
    any_phases: bool = False,
) -> list[Gate]:
    """Return gates that take a register from |0…0⟩ to Σ amplitudes[v]·|v⟩, normalised.

    They are a tree. The top qubit shares the norm between the two halves of the values, and each
    half is then loaded with that qubit as a control. That takes one rotation for each value but the
    first, and may take one more for a negative value.

    Args:
        register: The qubits.
        amplitudes: Real amplitudes by value, in any scale. Bits above the register's are ignored.
        where: The gates act only where these controls hold.
        any_phases: Whether each amplitude may get any phase, which halves the cost of a rotation
            with controls.
    """
    if not register:
        return []
    *rest, top = register
    halves: tuple[dict[int, float], dict[int, float]] = ({}, {})
    for value, amplitude in amplitudes.items():
        if amplitude:
            top_bit = (value >> len(rest)) & 1
            halves[top_bit][value] = amplitude
    if rest:
        low, high = (hypot(*half.values()) for half in halves)
    else:
        # Each half is at most one amplitude, whose sign is kept.
        low, high = (sum(half.values()) for half in halves)
    gates = _split(top, low, high, where, any_phases)
    for top_bit, half in enumerate(halves):
        if half:
            # If the other half is empty, the top qubit needs no test.
            if_half = (*where, (top, top_bit)) if all(halves) else where
            gates += load(rest, half, if_half, any_phases)
    return gates


def choose(register: Register, weights: Mapping[int, float], where: Controls = ()) -> list[Gate]:
    """Return gates that choose a term of a linear combination, by at most a rotation for each.

    They take the register from |0…0⟩ to Σ √weights[v]·|v⟩, normalised, but with any phases. Those
    cancel when the gates are undone.

    Args:
        register: The qubits.
        weights: The weight of each value, in any scale. None is negative.
        where: The gates act only where these controls hold.
    """
    amplitudes = {value: sqrt(weight) for value, weight in weights.items()}
    return load(register, amplitudes, where, any_phases=True)


def uniform(register: Register, count: int) -> list[Gate]:
    """Return gates that take a register from |0…0⟩ to its first `count` values, equally.

    Each qubit takes a Hadamard. Only the path to the last value needs rotations: at most one for
    each qubit.
    """
    gates: list[Gate] = []
    path: Controls = ()
    remaining = count  # the values that begin with the bits of `path`
    for bit, qubit in reversed(list(enumerate(register))):
        gates.append(Gate("H", (qubit,), HADAMARD))
        low = min(remaining, 2**bit)
        high = remaining - low
        if high < low:
            # The Hadamard has already turned the qubit by π/2.
            angle = 2 * atan2(sqrt(high), sqrt(low)) - pi / 2
            gates.append(rotate(qubit, angle, path))
        if high > 0:
            path = (*path, (qubit, 1))
            remaining = high
    return gates


def exactly(
    gates: Sequence[Gate], amplitude: float, state: Register, flags: Register, spare: int
) -> list[Gate]:
    """Return gates that make with certainty a state which `gates` make only with some amplitude.

    This is amplitude amplification (Brassard et al. 2002). The spare qubit lowers the amplitude to
    sin(π/(4r + 2)), which r whole rounds take to 1, so the flags and the spare end in 0. It takes
    2r + 1 uses of the gates or their inverse and 2r reflections, with r about π/(4·amplitude).

    Args:
        gates: Gates that act on |0…0⟩, and leave the wanted state where all flags are 0.
        amplitude: The norm of that part of their result.
        state: The qubits of the wanted state.
        flags: The other qubits that the gates leave entangled with it.
        spare: A qubit that is 0 before and after the gates.
    """
    if amplitude > 1 - AMPLITUDE_ROUNDING:
        return list(gates)
    rounds = ceil(pi / (4 * asin(amplitude)) - 0.5)
    lowering = min(sin(pi / (4 * rounds + 2)) / amplitude, 1)
    attempt = composite("attempt", [*gates, rotate(spare, 2 * acos(lowering))])
    reflect_success = phase(-1, holds([*flags, spare], 0))
    reflect_start = phase(-1, holds([*state, *flags, spare], 0))
    one_round = [reflect_success, attempt.inverse, reflect_start, attempt]
    amplified = [attempt, *one_round * rounds]
    # Each round also gives the sign -1, which would show once these gates have controls.
    if rounds % 2:
        amplified.append(phase(-1, ((spare, 0),)))
    return amplified
