"""Real vectors over the variables, with the gates that load one into a register.

They are initial fields, or the weights of an observable. `gates` makes the unit vector on a
register's cell and field from |0…0⟩, and borrows qubits in 0 from `scratch` on.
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

#: Of a series that is exact, and of one that is cut short.
MOST_WAVES, MOST_SERIES_WAVES = 256, 2**17
#: A Fourier coefficient below this share of its field's largest value is rounding.
NEGLIGIBLE = 1e-13


def all_cells(registers: Registers, register: int) -> list[Gate]:
    axes = zip(registers.axes(register), registers.shape, strict=True)
    return [gate for axis, points in axes for gate in uniform(axis, points)]


@dataclass(frozen=True)
class Values:
    """Any vector, by variable. It takes a rotation for each entry."""

    entries: dict[int, float]

    def __hash__(self) -> int:
        return hash(frozenset(self.entries.items()))

    @property
    def peak(self) -> float:
        return max(map(abs, self.entries.values()))

    def norm(self, registers: Registers) -> float:
        return hypot(*self.entries.values())

    def gates(self, registers: Registers, register: int, scratch: int) -> list[Gate]:
        amplitudes = {registers.value(j): value for j, value in self.entries.items()}
        return load(registers.whole(register)[:-1], amplitudes)


@dataclass(frozen=True)
class Waves:
    """Σ c·exp(2πi·k·cell/points), with c by field and wavevector k, each k from 0 to points - 1.

    It is a uniform state times the series, on any number of points, so its gates grow as the
    logarithm of the grid.
    """

    entries: Coefficients

    def __hash__(self) -> int:
        return hash(frozenset(self.entries.items()))

    @property
    def _spectra(self) -> dict[int, dict[Wavevector, complex]]:
        spectra: dict[int, dict[Wavevector, complex]] = defaultdict(dict)
        for (field, k), c in self.entries.items():
            spectra[field][k] = c
        return spectra

    @property
    def peak(self) -> float:
        """A bound on the largest value."""
        return max(sum(map(abs, spectrum.values())) for spectrum in self._spectra.values())

    def norm(self, registers: Registers) -> float:
        return hypot(*map(abs, self.entries.values())) * sqrt(registers.cells)

    def gates(self, registers: Registers, register: int, scratch: int) -> list[Gate]:
        spectra, field = self._spectra, registers.field(register)
        cosines = Cosines(list(spectra.values()), registers.shape, scratch)
        sums = {registers.code(f): sum(map(abs, terms.values())) for f, terms in spectra.items()}
        choose, shifts = [], []
        for where, number in cases(field, {code: n for n, code in enumerate(sums, 1)}):
            choose += cosines.choose(number - 1, where)
            shifts += cosines.shifts(number - 1, where)
        waves = turn(cosines.flag, cosines.angles(registers.axes(register)))
        gates = [*load(field, sums), *all_cells(registers, register)]
        gates += [*choose, *shifts, *waves, *inverse(choose)]
        amplitude = hypot(*map(abs, self.entries.values())) / hypot(*sums.values())
        flags = range(scratch, cosines.flag + 1)
        return exactly(gates, amplitude, registers.whole(register)[:-1], flags, flags.stop)


@dataclass(frozen=True)
class Product:
    """In one field, a product of a vector along each axis. Each of those is loaded by itself."""

    field: int
    #: For each axis, pairs of a cell and its value.
    lines: tuple[tuple[tuple[int, float], ...], ...]

    @property
    def peak(self) -> float:
        return prod(max(abs(value) for _, value in line) for line in self.lines)

    def norm(self, registers: Registers) -> float:
        return prod(hypot(*(value for _, value in line)) for line in self.lines)

    def gates(self, registers: Registers, register: int, scratch: int) -> list[Gate]:
        gates = load(registers.field(register), {registers.code(self.field): 1.0})
        for axis, line in zip(registers.axes(register), self.lines, strict=True):
            gates += load(axis, dict(line))
        return gates


Vector = Values | Waves | Product


def waves_in(x: np.ndarray, shape: tuple[int, ...]) -> Waves | None:
    """A vector as waves, if they are few, and far fewer than its values."""
    fields = x.reshape(-1, *shape)
    axes = tuple(range(1, fields.ndim))
    spectra = np.fft.fftn(fields, axes=axes, norm="forward")
    peaks = abs(fields).max(axis=axes, keepdims=True)
    waves = np.argwhere(abs(spectra) > NEGLIGIBLE * peaks)
    if len(waves) <= min(MOST_WAVES, np.count_nonzero(peaks) * fields[0].size / 4):
        return Waves({(f, tuple(k)): complex(spectra[f, *k]) for f, *k in waves.tolist()})
    return None


def values_in(x: np.ndarray) -> Values:
    """A vector as those of its values that are not 0."""
    return Values(dict(zip(np.flatnonzero(x).tolist(), x[x != 0].tolist(), strict=True)))


def vector_of(x: np.ndarray, shape: tuple[int, ...]) -> Vector:
    """A vector as waves if it can be, and else as values."""
    return waves_in(x, shape) or values_in(x)
