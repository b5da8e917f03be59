"""Real vectors over the variables, with the gates that load one into a register.

They are initial fields, or the weights of an observable. Each kind has a `peak`, a `norm` and
`gates`. The gates take a register's cell and field from |0…0⟩ to the unit vector. They may borrow
qubits from `scratch` on, which are 0 before and after.
"""

from collections import defaultdict
from dataclasses import dataclass
from math import hypot, prod, sqrt

import numpy as np

from kvn_plasma.qsvt.elementary.arithmetic import cases, turn
from kvn_plasma.qsvt.elementary.cosines import Cosines, Wavevector
from kvn_plasma.qsvt.elementary.loading import exactly, load, uniform
from kvn_plasma.qsvt.fourier import Coefficients
from kvn_plasma.qsvt.gates import Gate, inverse
from kvn_plasma.qsvt.registers import Registers

#: The most coefficients of a vector that is held as its exact Fourier series.
MOST_WAVES = 256
#: The most coefficients of a Fourier series that is cut short.
MOST_SERIES_WAVES = 2**17
#: An exact series is taken only if the vector has at least this many values for each coefficient.
VALUES_PER_WAVE = 4
#: A Fourier coefficient below this share of its field's largest value is rounding.
NEGLIGIBLE_WAVE = 1e-13


def all_cells(registers: Registers, register: int) -> list[Gate]:
    """Return gates that take one register's cell from 0 to all cells equally.

    They are a Hadamard on each of its qubits, and rotations on an axis that is not of 2^n points.
    """
    gates = []
    for axis, points in zip(registers.axes(register), registers.shape, strict=True):
        gates += uniform(axis, points)
    return gates


@dataclass(frozen=True)
class Values:
    """Any vector, as a list of its values."""

    #: The value of each variable, by its index. Missing ones are 0.
    entries: dict[int, float]

    def __hash__(self) -> int:
        return hash(frozenset(self.entries.items()))

    @property
    def peak(self) -> float:
        """The largest magnitude of a value."""
        return max(map(abs, self.entries.values()))

    def norm(self, registers: Registers) -> float:
        """Return the Euclidean norm over all variables."""
        return hypot(*self.entries.values())

    def gates(self, registers: Registers, register: int, scratch: int) -> list[Gate]:
        """Return gates that load the unit vector into a register, by a rotation for each entry."""
        amplitudes = {registers.value(variable): value for variable, value in self.entries.items()}
        return load(registers.variable(register), amplitudes)


@dataclass(frozen=True)
class Waves:
    """A vector that is the Fourier series Σ c·exp(2πi·k·cell/points) in each field."""

    #: Each c, by field and wavevector k, with each component of k from 0 to points - 1.
    entries: Coefficients

    def __hash__(self) -> int:
        return hash(frozenset(self.entries.items()))

    @property
    def _spectra(self) -> dict[int, dict[Wavevector, complex]]:
        """The coefficients of each field that has any."""
        spectra: dict[int, dict[Wavevector, complex]] = defaultdict(dict)
        for (field, k), c in self.entries.items():
            spectra[field][k] = c
        return spectra

    @property
    def _rms(self) -> float:
        """The root mean square over the cells, √(Σ|c|²)."""
        return hypot(*map(abs, self.entries.values()))

    @property
    def peak(self) -> float:
        """A bound on the largest magnitude of a value: the largest Σ|c| of a field."""
        return max(sum(map(abs, spectrum.values())) for spectrum in self._spectra.values())

    def norm(self, registers: Registers) -> float:
        """Return the Euclidean norm over all variables of the registers' grid."""
        return self._rms * sqrt(registers.cells)

    def gates(self, registers: Registers, register: int, scratch: int) -> list[Gate]:
        """Return gates that load the unit vector into a register, on any number of points.

        Each field gets the amplitude Σ|c| on all its cells, which `Cosines` multiplies by the
        series divided by Σ|c|. Amplitude amplification makes this certain, in about √K attempts for
        K coefficients. Each attempt's gates grow as K and as the logarithm of the grid.

        Args:
            registers: The layout of the registers.
            register: The number of the one that is loaded.
            scratch: The first of the qubits that hold the wave, the flag and the spare.
        """
        spectra = self._spectra
        field_qubits = registers.field(register)
        cosines = Cosines(list(spectra.values()), registers.shape, scratch)
        sums = {
            registers.code(field): sum(map(abs, spectrum.values()))
            for field, spectrum in spectra.items()
        }
        # The series are counted from 1 here, since `cases` leaves out the action 0.
        numbers = {code: number for number, code in enumerate(sums, start=1)}
        choose_wave = []
        phase_shifts = []
        for if_field, number in cases(field_qubits, numbers):
            choose_wave += cosines.choose(number - 1, if_field)
            phase_shifts += cosines.shifts(number - 1, if_field)
        k_dot_cell = turn(cosines.flag, cosines.angles(registers.axes(register)))

        gates = [*load(field_qubits, sums), *all_cells(registers, register)]
        gates += [*choose_wave, *phase_shifts, *k_dot_cell, *inverse(choose_wave)]
        amplitude = self._rms / hypot(*sums.values())
        flags = range(scratch, cosines.flag + 1)
        return exactly(gates, amplitude, registers.variable(register), flags, spare=flags.stop)


@dataclass(frozen=True)
class Product:
    """A vector that lies in one field, and is the outer product of a vector along each axis."""

    #: The index of the field.
    field: int
    #: For each axis, pairs of a cell and its value.
    lines: tuple[tuple[tuple[int, float], ...], ...]

    @property
    def _line_values(self) -> list[list[float]]:
        """The values along each axis, without their cells."""
        return [[value for _, value in line] for line in self.lines]

    @property
    def peak(self) -> float:
        """The largest magnitude of a value."""
        return prod(max(map(abs, values)) for values in self._line_values)

    def norm(self, registers: Registers) -> float:
        """Return the Euclidean norm over all variables."""
        return prod(hypot(*values) for values in self._line_values)

    def gates(self, registers: Registers, register: int, scratch: int) -> list[Gate]:
        """Return gates that load the unit vector into a register, one axis at a time.

        They take a rotation for each entry of each line.
        """
        gates = load(registers.field(register), {registers.code(self.field): 1.0})
        for axis, line in zip(registers.axes(register), self.lines, strict=True):
            gates += load(axis, dict(line))
        return gates


#: A vector of any kind.
Vector = Values | Waves | Product


def waves_in(x: np.ndarray, shape: tuple[int, ...]) -> Waves | None:
    """Return a vector as its exact waves, or None unless they are few, and far fewer than values.

    Args:
        x: The N variables, by field and then by cell.
        shape: The grid's points on each axis.
    """
    fields = x.reshape(-1, *shape)
    axes = tuple(range(1, fields.ndim))
    spectra = np.fft.fftn(fields, axes=axes, norm="forward")
    peaks = abs(fields).max(axis=axes, keepdims=True)
    waves = np.argwhere(abs(spectra) > NEGLIGIBLE_WAVE * peaks)
    value_count = np.count_nonzero(peaks) * fields[0].size
    if len(waves) > min(MOST_WAVES, value_count / VALUES_PER_WAVE):
        return None
    return Waves({(field, tuple(k)): complex(spectra[field, *k]) for field, *k in waves.tolist()})


def values_in(x: np.ndarray) -> Values:
    """Return the N variables x as a list of those values that are not 0."""
    variables = np.flatnonzero(x)
    return Values(dict(zip(variables.tolist(), x[variables].tolist(), strict=True)))


def vector_of(x: np.ndarray, shape: tuple[int, ...]) -> Vector:
    """Return the N variables x, on a grid of this shape, as waves if they can be, or as values."""
    return waves_in(x, shape) or values_in(x)
