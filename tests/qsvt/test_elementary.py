"""The parts of the stencil circuit, each against plain arithmetic or dense matrices."""

import numpy as np
import pytest

from kvn_plasma.qsvt.elementary.arithmetic import cases, flip, phase, rotate, shift
from kvn_plasma.qsvt.elementary.counts import Counts
from kvn_plasma.qsvt.elementary.loading import load, uniform
from kvn_plasma.qsvt.elementary.lowering import lower
from kvn_plasma.qsvt.elementary.paths import follow
from kvn_plasma.qsvt.gates import HADAMARD, NOT, Gate, apply, composite, loaded_state, run


@pytest.mark.parametrize("modulus", [3, 4, 6, 8, 11, 20])
@pytest.mark.parametrize("amount", [1, -1, 2, -2])
def test_a_shift_adds_modulo_any_number_of_points(modulus, amount):
    bits = (modulus - 1).bit_length()
    gates = shift(range(bits), amount, modulus, ((bits, 1),))
    for value in range(modulus):
        assert follow(gates, {value: 1}) == {value: 1}
        assert follow(gates, {value + 2**bits: 1}) == {(value + amount) % modulus + 2**bits: 1}


def test_a_shift_takes_toffolis_in_proportion_to_its_bits():
    for bits in (10, 20, 40):
        counts = Counts.of(shift(range(bits), 1, 2**bits, ()), bits)
        assert (counts.toffoli, counts.unitary.toffoli) == (bits - 2, 2 * bits - 5)


def test_a_table_is_read_in_one_toffoli_an_entry():
    table = {value: value + 1 for value in range(64)}
    gates = [flip(6, where) for where, _ in cases(range(6), table)]
    assert Counts.of(gates, 7).toffoli == 62
    odd = {value: value % 2 for value in range(50)}
    assert list(cases(range(6), odd)) == [(((0, 1),), 1)]


def test_loading_gives_signed_amplitudes_and_uniform_states():
    values = np.random.default_rng(0).normal(size=16) * (np.arange(16) % 3 > 0)
    for wanted in (values, -np.eye(16)[8], np.eye(16)[9] - np.eye(16)[8]):
        state = run(load(range(4), dict(enumerate(wanted)))).get_vector()
        assert state == pytest.approx(wanted / np.linalg.norm(wanted), abs=1e-15)
    for count in range(9, 17):
        state = run(uniform(range(4), count)).get_vector()
        assert state == pytest.approx((np.arange(16) < count) / np.sqrt(count), abs=1e-15)


def _standard(operation):
    """The gate that OpenQASM defines, up to a global phase."""
    *controls, target = operation.qubits
    half = (operation.angle or 0) / 2
    matrix = {
        "h": HADAMARD,
        "ry": np.array([[np.cos(half), -np.sin(half)], [np.sin(half), np.cos(half)]]),
        "rz": np.diag([1, np.exp(2j * half)]),
    }.get(operation.name, NOT)
    return Gate("", (target,), matrix, tuple((qubit, 1) for qubit in controls))


@pytest.mark.parametrize("seed", range(5))
def test_the_decomposition_is_the_same_unitary_and_clears_its_work_qubits(seed):
    rng, gates = np.random.default_rng(seed), []
    for _ in range(80):
        target, angle = int(rng.integers(6)), rng.uniform(-6, 6)
        others = [qubit for qubit in range(6) if qubit != target][: rng.integers(6)]
        on = tuple((qubit, int(rng.random() < 0.8)) for qubit in others)
        matrices = [HADAMARD, np.array([[0, 1j], [-1j, 0]]), np.diag(np.exp([-1j, 1j]))]
        choices = [flip(target, on), rotate(target, angle, on), phase(-1, (*on, (target, 0)))]
        choices.append(phase(np.exp(1j * angle), (*on, (target, int(angle > 0)))))
        gates.append(rng.choice(choices + [Gate("", (target,), m, on) for m in matrices]))
    gates = [*gates[:40], composite("", gates[40:]).inverse]
    start = rng.normal(size=64) + 1j * rng.normal(size=64)
    start /= np.linalg.norm(start)
    native, lowered = loaded_state(start, 6, 5), loaded_state(start, 6, 5)
    apply(gates, native)
    for operation in lower(gates, 6):
        apply([_standard(operation)], lowered)
        # Only then can a measurement take the Toffoli's place.
        assert (
            not operation.undoes or lowered.get_zero_probability(operation.qubits[-1]) > 1 - 1e-12
        )
    native, lowered = native.get_vector(), lowered.get_vector()
    assert lowered == pytest.approx(native * np.vdot(native, lowered), abs=1e-13)
    assert abs(np.vdot(native, lowered)) == pytest.approx(1)
