"""Holds a real Fourier series of the cell as the ⟨0|·|0⟩ entry of a few gates.

The series is Σ_k |c_k|·cos(k·cell + φ_k), with one term for each pair ±k. cos θ is the ⟨0|·|0⟩
entry of a Y rotation by 2θ, on the *flag*. k·cell is a sum over pairs of a bit of k and a bit of
the cell, so all the waves share those rotations.
"""

from cmath import phase as argument
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from math import gcd, pi

from kvn_plasma.qsvt.elementary.arithmetic import Register, cases, turn
from kvn_plasma.qsvt.elementary.loading import choose
from kvn_plasma.qsvt.gates import Controls, Gate

#: The whole waves across the box, on each axis.
Wavevector = tuple[int, ...]
#: The coefficient of exp(2πi·k·cell/points) by k. Those of k and -k are conjugates.
Spectrum = Mapping[Wavevector, complex]
#: Angles in radians with their controls, as `turn` takes them.
Angles = Iterator[tuple[float, Controls]]


def _centred(n: int, points: int) -> int:
    """Return the mode that equals n modulo `points` and is nearest 0, or +points/2 in a tie."""
    return points // 2 - (points // 2 - n) % points


def _folded(spectrum: Spectrum, shape: Sequence[int]) -> dict[Wavevector, complex]:
    """Return one c for each pair ±k, at the larger k, such that the pair is Re(c·e^(ik·cell))."""
    terms: dict[Wavevector, complex] = defaultdict(complex)
    for k, c in spectrum.items():
        own = tuple(_centred(n, points) for n, points in zip(k, shape, strict=True))
        opposite = tuple(_centred(-n, points) for n, points in zip(k, shape, strict=True))
        if own >= opposite:
            terms[own] += c
        else:
            terms[opposite] += c.conjugate()
    return terms


class Cosines:
    """The gates of several Fourier series, which share one register of waves and one flag.

    Between `choose` and its inverse, the flag is turned by the `shifts` and the `angles`. With the
    waves and the flag in 0 before and after, that multiplies each cell by series(cell)/Σ|c|.

    It takes up to three rotations for each cosine. It takes one more for each pair of a bit of k
    and a bit of the cell on one axis, where the least k counts as a bit.

    Args:
        spectra: The series, which are numbered from 0.
        shape: The grid's points on each axis.
        first: The first qubit of the register of waves. The flag follows that register.
    """

    def __init__(self, spectra: Sequence[Spectrum], shape: Sequence[int], first: int) -> None:
        self._shape = shape
        folded = [_folded(spectrum, shape) for spectrum in spectra]
        # The register's value for each k. On each axis it holds (k - least)/stride.
        values = {k: 0 for terms in folded for k in terms}
        # For each axis, pairs (amount, controls). k is the sum of the amounts whose controls hold.
        self._digits: list[list[tuple[int, Controls]]] = []
        used_bits = 0
        for axis in range(len(shape)):
            least = min(k[axis] for k in values)
            span = max(k[axis] for k in values) - least
            stride = gcd(*(k[axis] - least for k in values)) or 1
            bits = (span // stride).bit_length()
            for k in values:
                values[k] += ((k[axis] - least) // stride) << used_bits
            digits: list[tuple[int, Controls]] = [(least, ())]
            for bit in range(bits):
                qubit = first + used_bits + bit
                digits.append((stride * 2**bit, ((qubit, 1),)))
            self._digits.append(digits)
            used_bits += bits
        #: The qubits that hold the wave.
        self.register = range(first, first + used_bits)
        #: The qubit that is turned.
        self.flag = self.register.stop
        # For each series, its c by the register's value.
        self._terms = [{values[k]: c for k, c in terms.items()} for terms in folded]

    def choose(self, series: int, where: Controls) -> list[Gate]:
        """Return gates that choose a wave of one series by its |c|, where the controls hold."""
        sizes = {value: abs(c) for value, c in self._terms[series].items()}
        return choose(self.register, sizes, where)

    def shifts(self, series: int, where: Controls) -> list[Gate]:
        """Return gates that turn the flag by 2φ of one series' wave, where the controls hold."""
        angle_by_value = {value: 2 * argument(c) for value, c in self._terms[series].items()}
        angles = [(angle, tests) for tests, angle in cases(self.register, angle_by_value, where)]
        return turn(self.flag, angles)

    def offset(self, axis: int, cells: int, where: Controls) -> Angles:
        """Yield the angles that move the point at which the series is taken.

        Args:
            axis: The axis along which it moves.
            cells: How far it moves.
            where: It moves only where these controls hold.
        """
        points = self._shape[axis]
        for digit, control in self._digits[axis]:
            turns = (digit * cells % points) / points
            yield 4 * pi * turns, where + control

    def angles(self, axes: Sequence[Register]) -> Angles:
        """Yield the angles that add up to 2k·cell, for the qubits of each axis of the cell."""
        for axis, qubits in enumerate(axes):
            for bit, qubit in enumerate(qubits):
                yield from self.offset(axis, 2**bit, ((qubit, 1),))
