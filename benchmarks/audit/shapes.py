"""Random numbers and functions of space: waves, pulses and coefficients."""

from collections.abc import Callable, Sequence
from math import ceil
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.random import Generator

from benchmarks.audit.problem import AXES, Box, Coordinates, Formula

Choice = TypeVar("Choice")

#: A Gaussian of width σ has fallen to 1e-4 of its peak at this wavenumber times σ.
GAUSSIAN_BAND = 6


def uniform(rng: Generator, low: float, high: float) -> float:
    """A uniform number of three digits, so that a case is easy to read."""
    return float(f"{rng.uniform(low, high):.3g}")


def log_uniform(rng: Generator, low: float, high: float) -> float:
    """A number of three digits whose logarithm is uniform."""
    return float(f"{np.exp(rng.uniform(np.log(low), np.log(high))):.3g}")


def one_of(rng: Generator, choices: Sequence[Choice]) -> Choice:
    """One of the choices, as it is. NumPy's own would convert it."""
    return choices[int(rng.integers(len(choices)))]


def constant(value: float) -> Formula:
    """The same value everywhere."""
    return Formula(f"{value}", lambda x: np.array(value))


def scaled(factor: float, formula: Formula) -> Formula:
    """A formula times a number."""
    return Formula(f"{factor}*({formula.text})", lambda x: factor * formula.at(x))


def added(first: Formula, second: Formula) -> Formula:
    """The sum of two formulas."""
    return Formula(f"{first.text} + {second.text}", lambda x: first.at(x) + second.at(x))


def multiplied(first: Formula, second: Formula) -> Formula:
    """The product of two formulas."""
    return Formula(f"({first.text})*({second.text})", lambda x: first.at(x) * second.at(x))


def cosine(box: Box, mode: Sequence[int], phase: float) -> Formula:
    """A plane wave with this many periods on each axis."""
    turns = " + ".join(f"{m}*{axis}/L{axis}" for m, axis in zip(mode, AXES, strict=False))

    def at(x: Coordinates) -> np.ndarray:
        """The wave's values."""
        periods = sum(m * x[axis] / box.lengths[axis] for axis, m in enumerate(mode))
        return np.cos(2 * np.pi * periods + phase)

    return Formula(f"cos(2*pi*({turns}) + {phase})", at)


def gaussian(centre: float, width: float) -> Formula:
    """A pulse along x, which is periodic only as far as it has died away."""
    text = f"exp(-((x - {centre})/{width})^2)"
    return Formula(text, lambda x: np.exp(-(((x[0] - centre) / width) ** 2)))


def bump(box: Box, axis: int, centre: float, width: float) -> Formula:
    """A pulse along one axis which is exactly periodic, and a Gaussian when it is narrow."""
    name = AXES[axis]
    length = box.lengths[axis]
    sharpness = round(2 * (length / (2 * np.pi * width)) ** 2, 2)
    text = f"exp({sharpness}*(cos(2*pi*({name} - {centre})/L{name}) - 1))"
    return Formula(
        text, lambda x: np.exp(sharpness * (np.cos(2 * np.pi * (x[axis] - centre) / length) - 1))
    )


def coefficient(rng: Generator, box: Box, mean: float) -> Formula:
    """A positive function of x near `mean`, which varies up to threefold."""
    if rng.random() < 0.7:
        mode = [one_of(rng, (1, 1, 2)), *[0] * (len(box.lengths) - 1)]
        variation = cosine(box, mode, uniform(rng, 0, 6.28))
    else:
        variation = bump(box, 0, uniform(rng, -1, 1), 0.2 * box.lengths[0])
    depth = uniform(rng, 0.05 * mean, 0.5 * mean)
    return added(constant(mean), scaled(depth, variation))


class Pattern(NamedTuple):
    """What the initial fields of one problem share. Each field is a `draw` of its own."""

    name: str
    draw: Callable[[], Formula]
    #: The mode that holds most of it, and the highest that matters on each axis.
    mode: tuple[int, ...]
    bandwidth: tuple[int, ...]
    #: The wavenumber that sets its rates.
    wavenumber: float
    #: Where a pulse is.
    centre: tuple[float, ...] | None = None


def _wavenumber(box: Box, mode: Sequence[int]) -> float:
    """The length of a mode's wavevector."""
    return float(2 * np.pi * np.linalg.norm(np.divide(mode, box.lengths)))


def _phase(rng: Generator) -> float:
    """Often that of a cosine, since users write those and they have symmetries."""
    return 0.0 if rng.random() < 0.3 else uniform(rng, 0, 6.28)


def numbers(rng: Generator) -> Pattern:
    """The start of ordinary differential equations."""
    return Pattern("numbers", lambda: constant(one_of(rng, (-1, 1))), (), (), 1.0)


def wave(rng: Generator, box: Box, points: Sequence[int]) -> Pattern:
    """One long plane wave."""
    choices = [(1,), (1,), (2,), (3,)] if len(points) == 1 else [(1, 0), (0, 1), (1, 1), (1, -1)]
    mode = one_of(rng, choices)
    bandwidth = tuple(map(abs, mode))
    return Pattern(
        "wave", lambda: cosine(box, mode, _phase(rng)), mode, bandwidth, _wavenumber(box, mode)
    )


def two_waves(rng: Generator, box: Box, points: Sequence[int]) -> Pattern:
    """The longest wave with a weaker one, which may lie past the grid's limit and fold onto it."""
    other = one_of(rng, (2, 3, min(points[0] // 2 - 1, 7), min(points[0] - 1, 9)))
    share = log_uniform(rng, 1e-3, 1)

    def draw() -> Formula:
        """Both waves, with new phases."""
        weaker = scaled(share, cosine(box, [other], _phase(rng)))
        return added(cosine(box, [1], _phase(rng)), weaker)

    return Pattern("two waves", draw, (1,), (other,), _wavenumber(box, [other]))


def pulse(rng: Generator, box: Box, points: Sequence[int]) -> Pattern:
    """A pulse on one axis, at times with a carrier, and at times narrower than a cell."""
    (length,), (first,) = box
    width = log_uniform(rng, 0.02 * length, 0.11 * length)
    # Within a twentieth of the middle, the widest Gaussian is under 1e-7 at the boundary.
    centre = uniform(rng, first + 0.45 * length, first + 0.55 * length)
    envelope = gaussian(centre, width)
    if rng.random() < 0.4:
        centre = uniform(rng, first, first + length)
        envelope = bump(box, 0, centre, width)
    carrier = one_of(rng, (0, 0, 3, 5))

    def draw() -> Formula:
        """The envelope, with a new phase for any carrier."""
        return multiplied(envelope, cosine(box, [carrier], _phase(rng))) if carrier else envelope

    bandwidth = carrier + ceil(GAUSSIAN_BAND * length / (2 * np.pi * width))
    wavenumber = _wavenumber(box, [carrier]) + 2 / width
    name = "narrow pulse" if width < length / points[0] else "pulse"
    return Pattern(name, draw, (carrier or 1,), (bandwidth,), wavenumber, (centre,))


def hill(rng: Generator, box: Box, points: Sequence[int]) -> Pattern:
    """A pulse on two axes, which is wide so that a small grid holds it."""
    centre = (uniform(rng, -1, 1), uniform(rng, -1, 1))
    widths = [uniform(rng, 0.25, 0.4) * length for length in box.lengths]
    along = [bump(box, axis, centre[axis], widths[axis]) for axis in (0, 1)]
    return Pattern("pulse", lambda: multiplied(*along), (1, 0), (4, 4), 2 / min(widths), centre)
