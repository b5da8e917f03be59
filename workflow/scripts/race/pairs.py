"""Second-order perturbation theory for uniform quadratic equations, as a sum over pairs of waves.

For dx/dt = L·x + B(x, x), each Fourier mode splits into waves that turn at fixed frequencies, since
L is anti-Hermitian. The mode q is driven only by pairs of modes (k, q - k). A pair of their waves,
a·exp(iω_a·t) and b·exp(iω_b·t), adds to the wave of q with the unit shape v and the frequency ω

    v·(v†·B(a, b))·exp(iωT)·T·exp(iφ)·sin φ/φ,      φ = (ω_a + ω_b - ω)·T/2,

by the time T. So the work is that of listing the initial modes, for any grid and any time
(paper/race.typ).
"""

from collections.abc import Callable
from math import prod

import numpy as np

from kvn_plasma.core import symbols
from kvn_plasma.models import Model

#: Gives the equations' terms between plane waves. It takes arrays of mode numbers over (mode,
#: axis). For one it gives L over (mode, changed field, field), and for two it gives B over (mode,
#: changed field, first field, second field).
Symbol = Callable[..., np.ndarray]
#: The scaled fields' Fourier coefficients, by mode number.
Modes = dict[tuple[int, ...], np.ndarray]

#: The real operations that are counted for the eigenproblem of an n × n matrix, over n³.
EIGENPROBLEM_OPERATIONS = 36
#: The real operations of a complex product and its addition to a sum.
MULTIPLY_ADD_OPERATIONS = 8
#: The real operations that are counted for the resonance factor of one triple of waves.
RESONANCE_OPERATIONS = 60


def on_grid(model: Model) -> Symbol:
    """Make the symbol of the model's stencils."""
    radians_per_cell = 2 * np.pi / np.array(model.shape)

    def stencil_symbol(*modes: np.ndarray) -> np.ndarray:
        wavevectors = [radians_per_cell * numbers for numbers in modes]
        return symbols.symbol(model.lattice, *wavevectors)

    return stencil_symbol


def without_grid(model: Model) -> Symbol:
    """Make the symbol of the model's true equations, for its scaled fields."""
    fields = model.fields
    equations = model.continuum
    # On each axis, a derivative multiplies the longest wave by this.
    derivative = 2j * np.pi / np.array(model.case.grid.lengths)
    # The equations are uniform, so any one cell has their coefficients.
    first_cell = np.zeros((len(model.shape), 1), int)
    scales = model.scales_at(first_cell)[:, 0]
    constants = {name: profile(first_cell)[0] for name, profile in model.profiles.items()}

    def true_symbol(*modes: np.ndarray) -> np.ndarray:
        field_axes = [len(fields)] * (len(modes) + 1)
        total = np.zeros((*field_axes, len(modes[0])), complex)
        for row, field in enumerate(fields):
            for term, coefficient in equations[field].items():
                field_factors = [factor for factor in term if factor.name in fields]
                if len(field_factors) != len(modes):
                    continue
                columns = [fields.index(factor.name) for factor in field_factors]
                coefficient *= prod(constants.get(factor.name, 1) for factor in term)
                coefficient *= scales[row] / scales[columns].prod()
                derivatives = []
                for numbers, factor in zip(modes, field_factors, strict=True):
                    on_each_axis = (derivative * numbers) ** factor.orders
                    derivatives.append(on_each_axis.prod(axis=1))
                total[row, *columns] += coefficient * prod(derivatives)
        # The copy puts each mode's matrices together in memory.
        return np.moveaxis(total, -1, 0).copy()

    return true_symbol


def partners(initial: Modes, mode: tuple[int, ...]) -> list[tuple[int, ...]]:
    """List the `initial` modes k for which `mode` - k is an initial mode too."""
    found = []
    for k in initial:
        other = tuple(whole - part for whole, part in zip(mode, k, strict=True))
        if other in initial:
            found.append(k)
    return found


def _waves(symbol: Symbol, initial: Modes, modes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Split some of the initial modes into the waves of L.

    Returns:
        Their frequencies over (mode, wave), and their initial fields over (mode, field, wave).
    """
    frequencies, shapes = np.linalg.eigh(-1j * symbol(modes))
    fields = np.array([initial[tuple(k)] for k in modes.tolist()])
    amplitudes = fields[:, None, :] @ shapes.conj()
    return frequencies, shapes * amplitudes


def second_order(symbol: Symbol, initial: Modes, mode: tuple[int, ...], time: float) -> np.ndarray:
    """Sum the term of second order in one Fourier mode.

    Args:
        symbol: The equations.
        initial: The modes at the start.
        mode: The mode numbers of q.
        time: T.

    Returns:
        The term's coefficient in each scaled field.
    """
    modes_a = np.array(partners(initial, mode))
    modes_b = mode - modes_a
    omega_a, a = _waves(symbol, initial, modes_a)
    omega_b, b = _waves(symbol, initial, modes_b)
    (omega,), (shapes,) = np.linalg.eigh(-1j * symbol(np.array([mode])))

    # B(a, b), over (pair, changed field, wave a, wave b).
    force = a.mT[:, None] @ symbol(modes_a, modes_b) @ b[:, None]
    # From here on, over (pair, wave a, wave b, wave of q).
    force_on_waves = np.moveaxis(force, 1, -1) @ shapes.conj()
    phi = (omega_a[:, :, None, None] + omega_b[:, None, :, None] - omega) * time / 2
    resonance = time * np.exp(1j * phi) * np.sinc(phi / np.pi)

    amplitudes = (force_on_waves * resonance).sum(axis=(0, 1, 2))
    return shapes @ (amplitudes * np.exp(1j * omega * time))


def operations(fields: int, pairs: int) -> float:
    """Count the real operations for one mode that is driven by so many `pairs` of modes.

    A pair takes two eigenproblems, three products of matrices for each of the `fields`, and a
    resonance factor for each triple of waves.
    """
    eigenproblems = 2 * EIGENPROBLEM_OPERATIONS * fields**3
    matrix_products = 3 * MULTIPLY_ADD_OPERATIONS * fields**4
    resonances = RESONANCE_OPERATIONS * fields**3
    return pairs * (eigenproblems + matrix_products + resonances)
