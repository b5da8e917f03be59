"""What a problem is: a case for the library, and the same physics as NumPy for the solver."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

AXES = "xyz"

#: An array for each axis.
Coordinates = Sequence[np.ndarray]
#: Arrays by name, whose last axes are those of space.
Fields = Mapping[str, np.ndarray]


class Formula(NamedTuple):
    """A function of space, as a case writes it and as NumPy computes it."""

    text: str
    at: Callable[[Coordinates], np.ndarray]


class Box(NamedTuple):
    """A periodic domain. That of ordinary differential equations has no axes."""

    lengths: tuple[float, ...] = ()
    origin: tuple[float, ...] = ()


class Space:
    """A box on evenly spaced points, with the derivatives of the Fourier series."""

    def __init__(self, box: Box, points: Sequence[int]) -> None:
        self.box = box
        self.points = tuple(points)
        self.lines = [
            first + length * np.arange(count) / count
            for first, length, count in zip(box.origin, box.lengths, points, strict=True)
        ]
        self.x = np.meshgrid(*self.lines, indexing="ij")

    def slope(self, values: np.ndarray, axis: int = 0, order: int = 1) -> np.ndarray:
        """The derivative of this order along an axis."""
        count = self.points[axis]
        along = axis - len(self.points)
        wavenumbers = 2 * np.pi * np.arange(count // 2 + 1) / self.box.lengths[axis]
        spectrum = np.fft.rfft(values.swapaxes(along, -1))
        derivative = np.fft.irfft((1j * wavenumbers) ** order * spectrum, count)
        return derivative.swapaxes(along, -1)


def _unchanged(fields: Fields, space: Space) -> Fields:
    """The conversion of equations that are written in the physical fields."""
    return fields


class Equations(NamedTuple):
    """Rates of change of at most the second degree, and the variables that they are written in."""

    rates: Callable[[Fields, Space], Fields]
    to_variables: Callable[[Fields, Space], Fields] = _unchanged
    to_physical: Callable[[Fields, Space], Fields] = _unchanged


class System(NamedTuple):
    """A kind of physics with its constants, before any initial state."""

    #: The case's `plasma` or `equations`.
    sections: dict[str, Any]
    truth: Equations
    #: Each field's factor in the conserved norm.
    scales: dict[str, float]
    #: The fastest linear rate of the initial waves, and their nonlinear rate at an amplitude of 1.
    frequency: float
    nonlinearity: float
    #: The fields that start away from 0, each with its share of the amplitude.
    excited: dict[str, float]
    #: The fields whose mean is conserved, and any mean that does not shrink with the amplitude.
    steady: tuple[str, ...] = ()
    background: Mapping[str, float] = {}
    #: The equations that the library holds, where they are not the true ones.
    models: tuple[Equations, ...] = ()
    #: The largest amplitude that is physical.
    strongest: float = np.inf

    @property
    def is_plasma(self) -> bool:
        """Whether the fields are the components of u, E and B."""
        return "plasma" in self.sections


class Problem(NamedTuple):
    """One case, with all that the solver needs to find its truth."""

    #: Words for what was drawn, such as "burgers" and "pulse".
    tags: tuple[str, ...]
    case: dict[str, Any]
    system: System
    box: Box
    #: The fields that do not start at 0, less any background.
    initial: dict[str, Formula]
    #: The highest mode that matters in the initial fields, on each axis.
    bandwidth: tuple[int, ...]
    dt: float
    steps: int

    @property
    def observable(self) -> dict[str, Any] | None:
        """The number that is asked for, as the case names it."""
        return self.case.get("observable")
