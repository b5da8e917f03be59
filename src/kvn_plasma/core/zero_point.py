"""What a finite Λ does to a smooth solution at m = 2, from the stencil alone.

The terms that raise the particle number turn a wave k into pairs (q, k - q) for every q of the
grid, and the others turn them back. With L the linear terms and B the quadratic ones, the Laplace
transform of the fields is therefore that of Λ = ∞, less

    (Λ²·(z - L) + K)⁻¹·K  times it,    where K(z) = the mean over q of B·(z - L_q - L_(k-q))⁻¹·B†.

A few hundred q give that mean on a grid of any size.
"""

from collections.abc import Callable
from itertools import permutations

import numpy as np

from kvn_plasma.core.lattice import Lattice

#: The pairs of waves that K sums over, and the most pairs times frequencies.
PAIRS, MOST_TERMS, FEWEST_WAVES = 10**4, 2 * 10**6, 32
#: K is found for this many waves of the solution. Each other wave takes the nearest one's.
MOST_KERNELS = 24
#: A wave below this share of its field's strongest is left as it is.
WEAK = 1e-4
#: The transform damps the run by exp(-DAMPING), so that its end does not wrap onto its start.
DAMPING = 3.0


def _scattered(count: int, axes: int) -> np.ndarray:
    """Points that fill the unit cube evenly, a row each."""
    return (0.5 + np.outer(np.arange(count), np.sqrt([2, 3, 5][:axes]))) % 1


def frozen(lattice: Lattice) -> Lattice:
    """With each coefficient that varies replaced by its RMS."""
    cells = (_scattered(1000, len(lattice.shape)) * lattice.shape).astype(int).T
    templates = []
    for template in lattice.templates:
        values = template.profile.at(cells) if template.profile else np.ones(1)
        size = np.copysign(np.sqrt(np.square(values).mean()), values.mean())
        couplings = tuple(size * np.array(template.couplings))
        templates.append(template._replace(couplings=couplings, profile=None))
    return lattice._replace(templates=tuple(templates))


def symbol(lattice: Lattice, *waves: np.ndarray) -> np.ndarray:
    """L for one list of waves and B for two, in radians a cell: over (wave, field, field, …)."""
    size = len(waves) + 1
    total = np.zeros((*[lattice.fields] * size, len(waves[0])), complex)
    for fields, offsets, couplings, _ in lattice.templates:
        for first, *others in permutations(range(size)) if len(fields) == size else ():
            moves = np.subtract(offsets, offsets[first])[others]
            phase = sum(wave @ move for wave, move in zip(waves, moves, strict=True))
            place = tuple(fields[k] for k in (first, *others))
            total[place] += couplings[first] / len(waves) * np.exp(1j * phase)
    return np.moveaxis(total, -1, 0)


def _grid_waves(lattice: Lattice, count: int) -> tuple[np.ndarray, np.ndarray]:
    """At most so many of the grid's waves, with the weights of a mean over all."""
    shape = np.array(lattice.shape)
    if lattice.cells <= count:
        numbers = np.indices(lattice.shape).reshape(len(shape), -1).T
        return 2 * np.pi * numbers / shape, np.full(lattice.cells, 1 / lattice.cells)
    # They crowd near 0 and π, where the waves are slow, and pairs resonate with the solution.
    even = 2 * np.pi * _scattered(count, len(shape))
    weights = (1 - np.cos(2 * even)).prod(axis=1)
    numbers = np.round((even - np.sin(2 * even) / 2) * shape / (2 * np.pi))
    return 2 * np.pi * numbers / shape, weights / weights.sum()


def uniform_coupling(lattice: Lattice) -> float:
    """How fast a uniform field turns into pairs, times Λ. It is what grows with the grid."""
    q, weights = _grid_waves(lattice, 256)
    squares = np.square(abs(symbol(frozen(lattice), q, -q))).reshape(len(q), -1)
    return float(np.sqrt(weights @ squares.sum(axis=1)))


def turning_rate(lattice: Lattice, peaks: np.ndarray) -> float:
    """How fast smooth fields with these peaks turn any of the grid's waves, at most."""
    q, _ = _grid_waves(lattice, 256)
    # Over (wave, changed field, the wave's field, the smooth field). Either factor may be the wave.
    couplings = 2 * abs(symbol(frozen(lattice), q, 0 * q))
    return float((couplings @ peaks).sum(axis=2).max())


def _kernel(lattice: Lattice, k: np.ndarray, z: np.ndarray) -> np.ndarray:
    """K over (z, field, field)."""
    count = min(PAIRS, MOST_TERMS // len(z)) // lattice.fields**2
    q, weights = _grid_waves(lattice, max(count, FEWEST_WAVES))
    (first, a), (second, b) = (np.linalg.eigh(-1j * symbol(lattice, w)) for w in (q, k - q))
    pairs = symbol(lattice, q, k - q) * np.sqrt(weights)[:, None, None, None]
    pairs = np.moveaxis(a.mT[:, None] @ pairs @ b[:, None], 1, -1).reshape(-1, lattice.fields)
    frequencies = (first[:, :, None] + second[:, None, :]).ravel()
    products = (pairs[:, :, None] * pairs[:, None, :].conj()).reshape(len(pairs), -1)
    return (1 / (z[:, None] - 1j * frequencies) @ products).reshape(len(z), lattice.fields, -1)


class ZeroPoint:
    """For solutions over (time, variable) at even `times` from 0, on the grid of
    `held`. The stencils are those of `real`, whose spacing is `finer` times that one's.

    `strength` is over (field, *shape): the waves of those solutions, as `np.fft.fftn` orders them.
    """

    def __init__(
        self,
        real: Lattice,
        held: Lattice,
        finer: np.ndarray,
        strength: np.ndarray,
        times: np.ndarray,
    ) -> None:
        self._held, self._times, self._axes = held, times, range(2, 2 + len(held.shape))
        self._damping = np.exp(-DAMPING * times / times[-1])[:, None, None]
        self._z = DAMPING / times[-1] + 2j * np.pi * np.fft.fftfreq(2 * len(times), times[1])
        half = strength[..., : held.shape[-1] // 2 + 1]
        self._kept = half > WEAK
        numbers, strengths = np.argwhere(self._kept), half[self._kept]
        k = 2 * np.pi * ((numbers / held.shape + 0.5) % 1 - 0.5)
        real = frozen(real)
        self._linear = symbol(real, k * finer)
        # The strongest wave that is far from all chosen so far comes next.
        distance, self._nearest = np.full(len(k), 1e3), np.zeros(len(k), int)
        self._kernels: list[np.ndarray] = []
        while len(self._kernels) < MOST_KERNELS and distance.any():
            chosen = k[np.argmax(distance * np.sqrt(strengths))]
            apart = np.linalg.norm(k - chosen, axis=1)
            self._nearest[apart < distance] = len(self._kernels)
            distance = np.minimum(distance, apart)
            self._kernels.append(_kernel(real, chosen * finer, self._z))
        pairs = min(PAIRS, real.cells * real.fields**2)
        terms = min(pairs * len(self._z), MOST_TERMS)
        phases = len(real.templates) * pairs / real.fields**2
        #: The work that this has taken, and that of each `effect` or `response`.
        self.setup_seconds = len(self._kernels) * (1e-3 + 1.5e-8 * terms + 2e-7 * phases)
        self.filter_seconds = len(k) * (5e-5 + 1e-6 * len(self._z)) + 3e-8 * held.size * len(times)

    def _filtered(self, x: np.ndarray, rescale: float | None) -> np.ndarray:
        held, z = self._held, self._z[:, None, None]
        spectra = np.fft.rfftn(x.reshape(len(x), held.fields, *held.shape), axes=self._axes)
        damped = spectra[:, :, self._kept] * self._damping
        damped[0] /= 2  # the trapezoidal rule
        waves = np.fft.fft(damped, len(z), axis=0)
        for wave, (linear, nearest) in enumerate(zip(self._linear, self._nearest, strict=True)):
            matrix, source = z * np.eye(held.fields) - linear, waves[:, :, wave, None]
            if rescale is not None:
                kernel = self._kernels[nearest] / rescale**2
                matrix, source = matrix + kernel, -kernel @ source
            waves[:, :, wave] = np.linalg.solve(matrix, source)[..., 0]
        spectra[:] = 0
        spectra[:, :, self._kept] = np.fft.ifft(waves, axis=0)[: len(x)] / self._damping
        return np.fft.irfftn(spectra, held.shape, self._axes).reshape(x.shape)

    def effect(self, x: np.ndarray, rescale: float) -> np.ndarray:
        """What this Λ adds to x, the solution at Λ = ∞."""
        return self._filtered(x, rescale)

    def at_end(self, rescale: float) -> Callable[[np.ndarray], np.ndarray]:
        """`effect` at the last time on a linear solution, as a function of that one's start."""
        held, z = self._held, self._z[:, None, None]
        weights = np.exp(z * self._times[-1]) / (len(z) * self._times[1])
        matrices = np.zeros((*self._kept.shape, held.fields, held.fields), complex)
        for wave, linear, nearest in zip(
            np.argwhere(self._kept), self._linear, self._nearest, strict=True
        ):
            free, kernel = z * np.eye(held.fields) - linear, self._kernels[nearest] / rescale**2
            change = np.linalg.solve(free + kernel, -kernel @ np.linalg.inv(free))
            matrices[*wave] = (weights * change).sum(axis=0)

        def effect(x: np.ndarray) -> np.ndarray:
            spectra = np.fft.rfftn(x.reshape(1, held.fields, *held.shape), axes=self._axes)
            spectra = np.einsum("...ab,tb...->ta...", matrices, spectra)
            return np.fft.irfftn(spectra, held.shape, self._axes).ravel()

        return effect

    def response(self, force: np.ndarray) -> np.ndarray:
        """The solution of dx/dt = L·x + force from 0."""
        return self._filtered(force, None)
