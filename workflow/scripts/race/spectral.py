"""Solves the true cold fluid in a cube, on a given number of points and RK4 steps.

With the default constants, the ions' density n₀, and u·∇u = ∇(u²/2) - u × curl u, the equations of
paper/method.typ are

    ∂u/∂t = -E + u × (curl u - B) - ∇(u²/2),
    ∂E/∂t = curl B + n·u,      with n = n₀ - div E by Gauss's law,
    ∂B/∂t = -curl E.

Derivatives are taken of the Fourier coefficients, and products at the points. The library's
`spectral` chooses its own modes and steps, to converge. This one is told them, so that the race can
find the fewest that suffice.
"""

from collections.abc import Sequence

import numpy as np
from scipy import fft

from kvn_plasma.core.rk4 import STAGES, integrate
from kvn_plasma.models import Model

#: The axes of space, in an array over (field, x, y, z).
SPACE_AXES = (1, 2, 3)
#: The real FFTs in one stage of RK4: seven to the points, and seven back.
FFTS_PER_STAGE = 14
#: The operations that are counted for a real FFT of n points, over n·log₂ n.
FFT_OPERATIONS = 2.5
#: A stage takes about this many operations per point besides its FFTs.
POINT_OPERATIONS = 120


def operations(points: int, steps: int) -> float:
    """Count the operations of a run on so many `points` an axis, with four stages to a step."""
    cells = points**3
    a_point = FFTS_PER_STAGE * FFT_OPERATIONS * np.log2(cells) + POINT_OPERATIONS
    return STAGES * steps * cells * a_point


def _cross(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Return a × b, for vectors whose components are along the first axis."""
    return np.array(
        [
            a[1] * b[2] - a[2] * b[1],
            a[2] * b[0] - a[0] * b[2],
            a[0] * b[1] - a[1] * b[0],
        ]
    )


def _to_spectra(values: np.ndarray) -> np.ndarray:
    return fft.rfftn(values, axes=SPACE_AXES, norm="forward")


class Spectral:
    """The pseudo-spectral solver for one model.

    Args:
        model: A plasma in a cube. It gives the points, the ions' density and the initial fields.
        nonlinear: Whether the nonlinear terms are kept.
    """

    def __init__(self, model: Model, nonlinear: bool = True) -> None:
        self._model = model
        self._nonlinear = nonlinear
        # The scale of u is √n₀.
        self._ion_density = model.scales[0] ** 2

        points = model.shape[0]
        numbers = fft.fftfreq(points, 1 / points)
        numbers[2 * abs(numbers) == points] = 0  # the shortest wave has no slope
        last_axis_numbers = abs(numbers[: points // 2 + 1])
        modes = np.meshgrid(numbers, numbers, last_axis_numbers, indexing="ij")
        #: ∇ as the factor i·k, over (axis, *modes).
        self._nabla = 2j * np.pi / model.case.grid.lengths[0] * np.array(modes)

    def _to_points(self, spectra: np.ndarray) -> np.ndarray:
        return fft.irfftn(spectra, self._model.shape, SPACE_AXES, norm="forward")

    def _rates(self, spectra: np.ndarray) -> np.ndarray:
        """Return the time derivatives of the coefficients of u, E and B."""
        u, electric, magnetic = np.split(spectra, 3)
        nabla = self._nabla
        force = -electric
        if self._nonlinear:
            rotation = _cross(nabla, u) - magnetic
            divergence = (nabla * electric).sum(axis=0, keepdims=True)
            values = self._to_points(np.concatenate([u, rotation, divergence]))
            flow, rotation_values, divergence_values = np.split(values, [3, 6])
            density = self._ion_density - divergence_values

            # Both products share one transform: u × (curl u - B), and then u²/2.
            products = np.r_[_cross(flow, rotation_values), [np.square(flow).sum(axis=0) / 2]]
            products = _to_spectra(products)
            turning, kinetic_energy = np.split(products, [3])
            force += turning - nabla * kinetic_energy
        else:
            flow = self._to_points(u)
            density = self._ion_density
        flux = _to_spectra(density * flow)
        return np.r_[force, _cross(nabla, magnetic) + flux, -_cross(nabla, electric)]

    def run(self, duration: float, steps: int, modes: Sequence[tuple[int, ...]]) -> np.ndarray:
        """Evolve the model's initial fields.

        Args:
            duration: The end time.
            steps: The number of RK4 steps.
            modes: The mode numbers that are kept. The one on the last axis may not be negative.

        Returns:
            Their coefficients at the start and after each step, over (step, mode, field).
        """
        numbers_by_axis = np.transpose(modes)
        spectra = _to_spectra(self._model.initial_fields)
        history = [spectra[:, *numbers_by_axis].T]
        for _ in range(steps):
            spectra = integrate(self._rates, spectra, duration / steps, 1)
            history.append(spectra[:, *numbers_by_axis].T)
        return np.array(history)
