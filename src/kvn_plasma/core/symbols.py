"""A lattice's terms between plane waves, and the rates that follow from them.

With dx/dt = L·x + B(x, x), the *symbol* of L or B is Σ coupling·Π exp(i·k·offset) over its
stencil, with a wavevector k for each factor.

Wavevectors are in radians per cell, and lists of them are over (wave, axis).
"""

from itertools import permutations

import numpy as np

from kvn_plasma.core.lattice import Lattice

#: The cells over which the RMS of a profile is taken.
PROFILE_CELLS = 1000
#: The most waves of the grid over which a rate is averaged, or its largest value sought.
RATE_WAVES = 256


def _scattered(count: int, axes: int) -> np.ndarray:
    """Return points that fill the unit cube evenly, a row each, by irrational strides."""
    strides = np.sqrt([2, 3, 5][:axes])
    return (0.5 + np.outer(np.arange(count), strides)) % 1


def made_uniform(lattice: Lattice) -> Lattice:
    """Return a uniform lattice, with each profile replaced by its RMS and the sign of its mean."""
    cells = (_scattered(PROFILE_CELLS, len(lattice.shape)) * lattice.shape).astype(int).T
    templates = []
    for template in lattice.templates:
        values = template.profile.at(cells) if template.profile else np.ones(1)
        rms = np.sqrt(np.square(values).mean())
        factor = np.copysign(rms, values.mean())
        couplings = tuple(factor * np.array(template.couplings))
        templates.append(template._replace(couplings=couplings, profile=None))
    return lattice._replace(templates=tuple(templates))


def symbol(lattice: Lattice, *waves: np.ndarray) -> np.ndarray:
    """Return a lattice's linear or quadratic terms between plane waves.

    Args:
        lattice: The equations. Any profiles are ignored.
        *waves: One list of wavevectors for L, or two of one length for B. Each is over (wave,
            axis), in radians per cell.

    Returns:
        L over (wave, changed field, field), or B over (wave, changed field, first field, second
        field). B shares each term equally between the two orders of its factors.
    """
    set_size = len(waves) + 1
    field_axes = [lattice.fields] * set_size
    total = np.zeros((*field_axes, len(waves[0])), complex)
    for template in lattice.templates:
        if len(template.fields) != set_size:
            continue
        for changed, *factors in permutations(range(set_size)):
            moves = np.subtract(template.offsets, template.offsets[changed])[factors]
            phase = sum(wave @ move for wave, move in zip(waves, moves, strict=True))
            fields = tuple(template.fields[member] for member in (changed, *factors))
            total[fields] += template.couplings[changed] / len(waves) * np.exp(1j * phase)
    return np.moveaxis(total, -1, 0)


def grid_waves(lattice: Lattice, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Return at most so many of the grid's waves, and the weights that give a mean over all."""
    shape = np.array(lattice.shape)
    if lattice.cells <= count:
        numbers = np.indices(lattice.shape).reshape(len(shape), -1).T
        return 2 * np.pi * numbers / shape, np.full(lattice.cells, 1 / lattice.cells)
    # The sampled wavevectors are crowded near 0 and π, where waves are slow and pairs of them
    # resonate with the solution. The weights are the derivative of the map that crowds them.
    even = 2 * np.pi * _scattered(count, len(shape))
    crowded = even - np.sin(2 * even) / 2
    weights = (1 - np.cos(2 * even)).prod(axis=1)
    numbers = np.round(crowded * shape / (2 * np.pi))
    return 2 * np.pi * numbers / shape, weights / weights.sum()


def uniform_coupling(lattice: Lattice) -> float:
    """Return the rate at which a uniform field turns into pairs of waves, times Λ.

    That is the RMS over q of the Frobenius norm of B(q, -q). It is what grows with the grid.
    """
    q, weights = grid_waves(lattice, RATE_WAVES)
    quadratic = symbol(made_uniform(lattice), q, -q)
    squared_norms = np.square(abs(quadratic)).reshape(len(q), -1).sum(axis=1)
    return float(np.sqrt(weights @ squared_norms))


def turning_rate(lattice: Lattice, peaks: np.ndarray) -> float:
    """Bound the rate at which smooth fields turn the phase of any of the grid's waves.

    Args:
        lattice: The equations.
        peaks: The largest magnitude of each scaled field.

    Returns:
        The rate, in radians per unit of time.
    """
    q, _ = grid_waves(lattice, RATE_WAVES)
    # Over (wave, changed field, the wave's field, the smooth field). Either factor may be the wave.
    couplings = 2 * abs(symbol(made_uniform(lattice), q, 0 * q))
    return float((couplings @ peaks).sum(axis=2).max())
