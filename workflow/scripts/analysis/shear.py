"""Growth in a 2D shear flow: what linear theory predicts."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from kvn_plasma.models.plasma.model import PlasmaModel
from kvn_plasma.models.plasma.stencil import Rates

U_X, U_Y, E_X, E_Y, B_Z = range(5)


def plane_wave_growth(
    rates: Rates, flow: float, field: float, kx: ArrayLike, ky: ArrayLike, equations: str
) -> np.ndarray:
    """The largest growth rate of a plane wave on a uniform u_x and scaled B_z, at unit density.

    `equations` is `physical`, `scaled` (with the extra -½(∇·u)u), or `discrete` (the scaled
    ones on the paper's stencil, at unit spacing).
    """
    kx, ky = np.broadcast_arrays(kx, ky)
    discrete = equations == "discrete"
    dx, dy = (1j * (np.sin(k) if discrete else k) for k in (kx, ky))
    drift = rates.advection * flow
    matrix = np.zeros((5, 5, *kx.shape), dtype=complex)
    matrix[U_X, U_X] = matrix[U_Y, U_Y] = -1j * drift * (np.sin(2 * kx) / 2 if discrete else kx)
    if equations != "physical":
        matrix[U_X, U_X] -= drift * dx / 2
        matrix[U_X, U_Y] -= drift * dy / 2
    matrix[U_X, E_X] = matrix[U_Y, E_Y] = rates.plasma
    matrix[E_X, U_X] = matrix[E_Y, U_Y] = -rates.plasma
    matrix[U_X, U_Y] += rates.gyration * field
    matrix[U_Y, U_X] -= rates.gyration * field
    matrix[U_Y, B_Z] = -rates.gyration * flow
    matrix[E_X, B_Z] = matrix[B_Z, E_X] = rates.light * dy
    matrix[E_Y, B_Z] = matrix[B_Z, E_Y] = -rates.light * dx
    return np.linalg.eigvals(np.moveaxis(matrix, (0, 1), (-2, -1))).real.max(axis=-1)


def frozen_growth(model: PlasmaModel, base: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each k_x ≥ 0 of the grid, and the discrete system's largest growth rate there.

    The Jacobian is frozen at the scaled state `base`, which must not vary along x.
    """
    count = model.shape[0]
    numbers = np.arange(model.size).reshape(-1, *model.shape)
    rows = model.system.jacobian(base)[numbers[:, 0].ravel()].toarray()
    by_wave = np.fft.rfft(rows.reshape(len(rows), *numbers.shape), axis=2)
    blocks = np.moveaxis(by_wave, 2, 0).reshape(-1, len(rows), len(rows))
    wavenumbers = 2 * np.pi * np.fft.rfftfreq(count, model.case.grid.steps[0])
    return wavenumbers, np.linalg.eigvals(blocks).real.max(axis=1)
