"""Predicts the growth rates of a 2D shear flow by linear theory.

The flow of Case D is not an equilibrium, so each analysis freezes it (paper/studies.typ). The
equations are the scaled ones of the paper's Sec. III A.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from kvn_plasma.models.plasma.model import PlasmaModel
from kvn_plasma.models.plasma.stencil import Rates

#: The row of each field of a 2D plasma.
U_X, U_Y, E_X, E_Y, B_Z = range(5)


class GrowthSpectrum(NamedTuple):
    """The largest growth rate at each wavenumber along the flow."""

    #: Each k_x ≥ 0 of the grid.
    wavenumbers: np.ndarray
    #: The largest real part of an eigenvalue at each.
    rates: np.ndarray


def plane_wave_growth(
    rates: Rates, flow: float, field: float, kx: ArrayLike, ky: ArrayLike, equations: str
) -> np.ndarray:
    """Find the largest growth rate of a plane wave on a uniform flow, at unit density.

    About the flow U along x and the field B₀ along z, a small wave (u, E, B) obeys

        ∂u/∂t = -advection·(U·∂u/∂x + ½(∇·u)·U) + plasma·E + gyration·(u × B₀ + U × B),
        ∂E/∂t = light·curl B - plasma·u,
        ∂B/∂t = -light·curl E.

    Args:
        rates: The four constants of these equations.
        flow: U.
        field: B₀, scaled.
        kx: The wavenumbers along the flow.
        ky: Those across it. The two are broadcast together.
        equations: "physical" leaves out the term ½(∇·u)·U, and "scaled" has it. "discrete" is the
            scaled equations on the paper's stencil, at unit spacing.

    Returns:
        The largest real part of an eigenvalue, for each wavevector.
    """
    kx, ky = np.broadcast_arrays(kx, ky)
    if equations == "discrete":
        d_dx = 1j * np.sin(kx)
        d_dy = 1j * np.sin(ky)
        # The advection's stencil reaches two cells each way (the paper's Lemma 1).
        advected_kx = np.sin(2 * kx) / 2
    else:
        d_dx = 1j * kx
        d_dy = 1j * ky
        advected_kx = kx

    # Over (changed field, field, *wavevector).
    matrix = np.zeros((5, 5, *kx.shape), dtype=complex)
    drift = rates.advection * flow
    matrix[U_X, U_X] = matrix[U_Y, U_Y] = -1j * drift * advected_kx
    if equations != "physical":
        matrix[U_X, U_X] -= drift * d_dx / 2
        matrix[U_X, U_Y] -= drift * d_dy / 2
    # The plasma oscillation.
    matrix[U_X, E_X] = matrix[U_Y, E_Y] = rates.plasma
    matrix[E_X, U_X] = matrix[E_Y, U_Y] = -rates.plasma
    # The magnetic force.
    matrix[U_X, U_Y] += rates.gyration * field
    matrix[U_Y, U_X] -= rates.gyration * field
    matrix[U_Y, B_Z] = -rates.gyration * flow
    # The curls.
    matrix[E_X, B_Z] = matrix[B_Z, E_X] = rates.light * d_dy
    matrix[E_Y, B_Z] = matrix[B_Z, E_Y] = -rates.light * d_dx

    eigenvalues = np.linalg.eigvals(np.moveaxis(matrix, (0, 1), (-2, -1)))
    return eigenvalues.real.max(axis=-1)


def frozen_growth(model: PlasmaModel, base: np.ndarray) -> GrowthSpectrum:
    """Find the growth rates of the discrete system, with its Jacobian frozen at one state.

    Args:
        model: A 2D plasma.
        base: The N scaled variables of that state. It must not vary along x, so that a Fourier
            transform along x splits the Jacobian into one block for each k_x.
    """
    # Over (field, x, y).
    variables = np.arange(model.size).reshape(-1, *model.shape)
    at_first_x = variables[:, 0].ravel()
    block_size = len(at_first_x)
    rows = model.system.jacobian(base)[at_first_x].toarray()
    # Over (row, field, k_x, y).
    by_wave = np.fft.rfft(rows.reshape(block_size, *variables.shape), axis=2)
    blocks = np.moveaxis(by_wave, 2, 0).reshape(-1, block_size, block_size)

    wavenumbers = 2 * np.pi * np.fft.rfftfreq(model.shape[0], model.case.grid.steps[0])
    return GrowthSpectrum(wavenumbers, np.linalg.eigvals(blocks).real.max(axis=1))
