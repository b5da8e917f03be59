"""Predicts what a finite Λ does to a smooth solution at m = 2, from the stencil alone.

The terms that raise the particle number turn a wave k into pairs (q, k - q) for every q of the
grid, and the others turn them back. With L the linear terms and B the quadratic ones, the Laplace
transform X(z) of the fields is therefore, in terms of its limit X_∞ at Λ = ∞,

    X = X_∞ - (Λ²·(z - L) + K)⁻¹·K·X_∞,    K(z) = the mean over q of B·(z - L_q - L_(k-q))⁻¹·B†.

A few hundred q give that mean on a grid of any size. K is called the *kernel*. Wavevectors are in
radians per cell, and lists of them are over (wave, axis).
"""

from collections.abc import Callable

import numpy as np

from kvn_plasma.core.lattice import Lattice
from kvn_plasma.core.symbols import (
    grid_waves,
    made_uniform,
    symbol,
)

#: The most pairs of waves that K sums over. Each q has one for each pair of fields.
MOST_PAIRS = 10**4
#: The most pairs times values of z.
MOST_TERMS = 2 * 10**6
#: The fewest q that K sums over, whatever those two limits say.
FEWEST_WAVES = 32
#: K is found for this many waves of the solution. Each other wave takes the nearest one's.
MOST_KERNELS = 24
#: A wave below this share of its field's strongest is left as it is.
WEAK_SHARE = 1e-4
#: The transform damps the run by exp(-DAMPING), so that its end does not wrap onto its start.
DAMPING = 3.0
#: A distance, in radians per cell, that is larger than any between two wavevectors.
FAR = 1e3

#: The seconds that finding one K takes, however small it is.
KERNEL_SECONDS = 1e-3
#: The seconds that it takes besides, for each pair at each z.
KERNEL_TERM_SECONDS = 1.5e-8
#: The seconds that it takes besides, for each template at each q.
KERNEL_PHASE_SECONDS = 2e-7
#: The seconds that filtering a solution takes for each of its waves.
FILTER_WAVE_SECONDS = 5e-5
#: The seconds that it takes besides, for each wave at each z.
FILTER_SOLVE_SECONDS = 1e-6
#: The seconds that it takes besides, for each variable at each time.
FILTER_VALUE_SECONDS = 3e-8


def _kernel(lattice: Lattice, k: np.ndarray, z: np.ndarray) -> np.ndarray:
    """Return K for the one wavevector k, over (z, field, field).

    In the eigenvectors of L_q and L_(k-q), a pair has one frequency ω and one column b of B, so
    K(z) = Σ b·b†/(z - iω) over the pairs.
    """
    fields = lattice.fields
    wave_count = min(MOST_PAIRS, MOST_TERMS // len(z)) // fields**2
    q, weights = grid_waves(lattice, max(wave_count, FEWEST_WAVES))
    first_frequencies, first_basis = np.linalg.eigh(-1j * symbol(lattice, q))
    second_frequencies, second_basis = np.linalg.eigh(-1j * symbol(lattice, k - q))
    quadratic = symbol(lattice, q, k - q) * np.sqrt(weights)[:, None, None, None]
    quadratic = first_basis.mT[:, None] @ quadratic @ second_basis[:, None]
    columns = np.moveaxis(quadratic, 1, -1).reshape(-1, fields)  # over (pair, changed field)
    frequencies = (first_frequencies[:, :, None] + second_frequencies[:, None, :]).ravel()
    outer_products = (columns[:, :, None] * columns[:, None, :].conj()).reshape(len(columns), -1)
    resolvents = 1 / (z[:, None] - 1j * frequencies)
    return (resolvents @ outer_products).reshape(len(z), fields, -1)


def _representatives(k: np.ndarray, strengths: np.ndarray) -> tuple[list[np.ndarray], np.ndarray]:
    """Choose the wavevectors whose K is found, and give each of `k` the nearest one's number."""
    chosen: list[np.ndarray] = []
    nearest = np.zeros(len(k), int)
    distance = np.full(len(k), FAR)
    while len(chosen) < MOST_KERNELS and distance.any():
        # The strongest wave that is far from all chosen so far comes next.
        wave = k[np.argmax(distance * np.sqrt(strengths))]
        apart = np.linalg.norm(k - wave, axis=1)
        nearest[apart < distance] = len(chosen)
        distance = np.minimum(distance, apart)
        chosen.append(wave)
    return chosen, nearest


class ZeroPoint:
    """The effect of a finite Λ, as a filter on solutions that are over (time, variable).

    Args:
        real: The lattice that the prediction is for. It gives the stencils and the waves q.
        held: The lattice of the grid that holds the solutions, which may be far coarser.
        finer: On each axis, the spacing of `real` divided by that of `held`.
        strength: How strong each wave of the solutions is, as a share of its field's strongest. It
            has the shape of the grid of `held`, in the order of `np.fft.fftn`.
        times: The solutions' evenly spaced times, from 0.
    """

    def __init__(
        self,
        real: Lattice,
        held: Lattice,
        finer: np.ndarray,
        strength: np.ndarray,
        times: np.ndarray,
    ) -> None:
        self._held = held
        self._times = times
        self._axes = range(2, 2 + len(held.shape))  # those of space, after time and field
        self._damping = np.exp(-DAMPING * times / times[-1])[:, None, None]
        self._z = DAMPING / times[-1] + 2j * np.pi * np.fft.fftfreq(2 * len(times), times[1])

        # The fields are real, so half of the last axis has all their waves.
        half = strength[..., : held.shape[-1] // 2 + 1]
        self._kept = half > WEAK_SHARE
        cycles = (np.argwhere(self._kept) / held.shape + 0.5) % 1 - 0.5
        k = 2 * np.pi * cycles
        real = made_uniform(real)
        self._linear = symbol(real, k * finer)
        chosen, self._nearest = _representatives(k, half[self._kept])
        self._kernels = [_kernel(real, wave * finer, self._z) for wave in chosen]

        pairs = min(MOST_PAIRS, real.cells * real.fields**2)
        terms = min(pairs * len(self._z), MOST_TERMS)
        phases = len(real.templates) * pairs / real.fields**2
        each_kernel = KERNEL_SECONDS + KERNEL_TERM_SECONDS * terms + KERNEL_PHASE_SECONDS * phases
        each_wave = FILTER_WAVE_SECONDS + FILTER_SOLVE_SECONDS * len(self._z)
        #: The work that making this object has taken.
        self.setup_seconds = len(self._kernels) * each_kernel
        #: The work of each call of `effect` or `response`.
        self.filter_seconds = len(k) * each_wave + FILTER_VALUE_SECONDS * held.size * len(times)

    def _spectra(self, x: np.ndarray) -> np.ndarray:
        """Return the spectra over (time, field, *modes), from x over (time, variable)."""
        fields = x.reshape(len(x), self._held.fields, *self._held.shape)
        return np.fft.rfftn(fields, axes=self._axes)

    def _z_less_linear(self, wave: int) -> np.ndarray:
        """Return z - L for one of the kept waves, over (z, field, field)."""
        return self._z[:, None, None] * np.eye(self._held.fields) - self._linear[wave]

    def _scaled_kernel(self, wave: int, rescale: float) -> np.ndarray:
        """Return K/Λ² for one of the kept waves, over (z, field, field)."""
        return self._kernels[self._nearest[wave]] / rescale**2

    def _filtered(self, x: np.ndarray, rescale: float | None) -> np.ndarray:
        """Multiply x's Laplace transform by -(z - L + K/Λ²)⁻¹·K/Λ², or without a Λ by (z - L)⁻¹."""
        spectra = self._spectra(x)
        damped = spectra[:, :, self._kept] * self._damping
        damped[0] /= 2  # the trapezoidal rule
        transform = np.fft.fft(damped, len(self._z), axis=0)  # over (z, field, wave)
        for wave in range(len(self._linear)):
            matrix = self._z_less_linear(wave)
            source = transform[:, :, wave, None]
            if rescale is not None:
                kernel = self._scaled_kernel(wave, rescale)
                matrix = matrix + kernel
                source = -kernel @ source
            transform[:, :, wave] = np.linalg.solve(matrix, source)[..., 0]
        spectra[:] = 0
        spectra[:, :, self._kept] = np.fft.ifft(transform, axis=0)[: len(x)] / self._damping
        return np.fft.irfftn(spectra, self._held.shape, self._axes).reshape(x.shape)

    def effect(self, x: np.ndarray, rescale: float) -> np.ndarray:
        """Return what a finite Λ adds to a solution.

        Args:
            x: The solution at Λ = ∞, over (time, variable).
            rescale: Λ.

        Returns:
            The change, in the shape of x.
        """
        return self._filtered(x, rescale)

    def at_end(self, rescale: float) -> Callable[[np.ndarray], np.ndarray]:
        """Return the `effect` on a linear solution at the last time, as a function of its start.

        Args:
            rescale: Λ.

        Returns:
            A function from the variables at time 0 to the change in them at the last time.
        """
        held = self._held
        # The inverse Laplace transform at the last time is a sum over z with these weights.
        z = self._z[:, None, None]
        weights = np.exp(z * self._times[-1]) / (len(z) * self._times[1])
        matrices = np.zeros((*self._kept.shape, held.fields, held.fields), complex)
        for wave, mode in enumerate(np.argwhere(self._kept)):
            free = self._z_less_linear(wave)
            kernel = self._scaled_kernel(wave, rescale)
            change = np.linalg.solve(free + kernel, -kernel @ np.linalg.inv(free))
            matrices[*mode] = (weights * change).sum(axis=0)

        def effect(x: np.ndarray) -> np.ndarray:
            spectra = np.einsum("...ab,tb...->ta...", matrices, self._spectra(x[None]))
            return np.fft.irfftn(spectra, held.shape, self._axes).ravel()

        return effect

    def response(self, force: np.ndarray) -> np.ndarray:
        """Return the solution of dx/dt = L·x + force from 0. Both are over (time, variable)."""
        return self._filtered(force, None)
