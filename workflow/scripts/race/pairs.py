"""Second-order perturbation theory for uniform quadratic equations, as a sum over pairs of waves.

For dx/dt = L·x + B(x, x), each Fourier mode splits into waves that turn at fixed frequencies. The
mode q is driven only by pairs of modes (k, q - k), and the integral over time has a closed form.
So the work is that of listing the initial modes, for any grid and any time.
"""

from collections.abc import Callable
from math import prod

import numpy as np

from kvn_plasma.core.symbols import symbol
from kvn_plasma.models import Model

#: L for one list of mode numbers and B for two, over (mode, field, field, …).
Symbol = Callable[..., np.ndarray]
#: The scaled fields' Fourier coefficients, by mode number.
Modes = dict[tuple[int, ...], np.ndarray]


def on_grid(model: Model) -> Symbol:
    """Of the model's stencils."""
    radians = 2 * np.pi / np.array(model.shape)
    return lambda *modes: symbol(model.lattice, *(radians * k for k in modes))


def without_grid(model: Model) -> Symbol:
    """Of the model's true equations."""
    slope = 2j * np.pi / np.array(model.case.grid.lengths)
    fields, corner = model.fields, np.zeros((len(model.shape), 1), int)
    scales, equations = model.scales_at(corner)[:, 0], model.continuum
    constants = {name: at(corner)[0] for name, at in model.profiles.items()}

    def true_symbol(*modes: np.ndarray) -> np.ndarray:
        found = np.zeros((len(modes[0]), *[len(fields)] * (len(modes) + 1)), complex)
        for row, field in enumerate(fields):
            for term, value in equations[field].items():
                moving = [factor for factor in term if factor.name in fields]
                if len(moving) == len(modes):
                    columns = [fields.index(factor.name) for factor in moving]
                    value *= prod(constants.get(factor.name, 1) for factor in term)
                    value *= scales[row] / scales[columns].prod()
                    slopes = ((slope * k) ** f.orders for k, f in zip(modes, moving, strict=True))
                    found.T[*columns[::-1], row] += value * prod(s.prod(axis=1) for s in slopes)
        return found

    return true_symbol


def partners(initial: Modes, mode: tuple[int, ...]) -> list[tuple[int, ...]]:
    """The initial modes k for which `mode` - k is one too."""
    return [k for k in initial if tuple(q - n for q, n in zip(mode, k, strict=True)) in initial]


def second_order(symbol: Symbol, initial: Modes, mode: tuple[int, ...], time: float) -> np.ndarray:
    """The term of second order in each field's coefficient of this mode."""

    def waves(modes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Their frequencies, and their initial fields over (mode, field, wave)."""
        frequencies, shapes = np.linalg.eigh(-1j * symbol(modes))
        fields = np.array([initial[tuple(k)] for k in modes.tolist()])
        return frequencies, shapes * (fields[:, None, :] @ shapes.conj())

    first = np.array(partners(initial, mode))
    (left, a), (right, b) = waves(first), waves(mode - first)
    (own,), (shapes,) = np.linalg.eigh(-1j * symbol(np.array([mode])))
    force = a.mT[:, None] @ symbol(first, mode - first) @ b[:, None]
    mismatch = (left[:, :, None, None] + right[:, None, :, None] - own) * time / 2
    gathered = time * np.exp(1j * mismatch) * np.sinc(mismatch / np.pi)
    driven = (np.moveaxis(force, 1, -1) @ shapes.conj() * gathered).sum(axis=(0, 1, 2))
    return shapes @ (driven * np.exp(1j * own * time))


def operations(fields: int, pairs: int) -> float:
    """Real operations for one mode: two eigenproblems a pair, three products of matrices for each
    field, and a resonance factor for each triple of waves."""
    return pairs * (2 * 36 * fields**3 + 3 * 8 * fields**4 + 60 * fields**3)
