"""The race's problem: a random flow in a cube, and waves of B that it drives.

With c = ω_p = 1, the shortest waves have k = 1, and the cube holds `size` of them a side. The run
lasts while light crosses a quarter of the cube.
"""

from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from kvn_plasma.case.load import resolve
from kvn_plasma.case.model import Case
from kvn_plasma.core import fourier
from kvn_plasma.models import Model, model_of
from scripts.race.pairs import Modes, Symbol, second_order
from scripts.race.spectral import Spectral

#: The answers are B's modes at `size` times these. One alone could be right, or small, by chance.
DIAGONALS = np.array([(1, 1, 0), (1, -1, 0), (1, 0, 1), (-1, 0, 1), (0, 1, 1), (0, -1, 1)])
FIELDS, B = 9, slice(6, 9)
#: A converged run has this many points to the shortest wave, and this time step.
FINE_POINTS, FINE_STEP = 5, 0.25


def rms(values: np.ndarray) -> float:
    """Over the answers, from all fields of their modes."""
    return float(np.sqrt(np.square(abs(values[:, B])).mean()))


class Flow:
    """`strength` is the RMS speed times k times the duration. The density varies by `contrast`."""

    def __init__(self, size: int, contrast: float, strength: float) -> None:
        self.size, self.contrast, self.strength = size, contrast, strength
        self.length, self.duration = 2 * np.pi * size, np.pi * size / 2
        self.speed = strength / self.duration
        self.wanted = [tuple(mode) for mode in (size * DIAGONALS).tolist()]
        self.fine_steps = int(np.ceil(self.duration / FINE_STEP))

    @cached_property
    def uniform(self) -> "Flow":
        return Flow(self.size, 0, self.strength) if self.contrast else self

    @cached_property
    def modes(self) -> Modes:
        """Of √n·u: equal sizes and random phases, up to k = 1."""
        numbers = product(range(-self.size, self.size + 1), repeat=3)
        half = [k for k in numbers if k > (0, 0, 0) and np.dot(k, k) <= self.size**2]
        values = np.zeros((len(half), FIELDS), complex)
        phases = np.random.default_rng(0).random((len(half), 3))
        values[:, :3] = np.exp(2j * np.pi * phases) * self.speed / np.sqrt(6 * len(half))
        opposite = [tuple(-n for n in k) for k in half]
        return dict(zip(half + opposite, [*values, *values.conj()], strict=True))

    def case(self, points: int, accuracy: int = 2, continuity: bool = True, **kvn: Any) -> Case:
        """Without its initial fields, which `start` gives to its model."""
        # One cosine is the circuit's cheapest profile, and no classical racer uses its symmetry.
        density = f"1 + {self.contrast}*cos(2*pi*x/Lx)" if self.contrast else 1
        grid = {"points": [points] * 3, "length": self.length, "origin": 0, "accuracy": accuracy}
        return resolve(
            {
                "grid": grid,
                "plasma": {"density": density, "continuity": continuity},
                "initial": {},
                "time": {"dt": self.duration, "steps": 1},
                "kvn": {"order": 2, "protocol": "coherent", **kvn},
            }
        )

    def start(self, model: Model) -> Model:
        spectra = np.zeros((FIELDS, *[2 * self.size + 1] * 3), complex)
        spectra[:, *(np.array([*self.modes]).T + self.size)] = np.transpose([*self.modes.values()])
        return model.starting_from(
            fourier.values(spectra[..., self.size :], model.shape) / model.scales
        )

    def model(self, points: int, **settings: Any) -> Model:
        return self.start(model_of(self.case(points, **settings)))

    def spectral(self, points: int, steps: int, nonlinear: bool = True) -> np.ndarray:
        """The true fluid's fields, over (step, mode, field)."""
        return Spectral(self.model(points), nonlinear).run(self.duration, steps, self.wanted)

    def answers(self, state: np.ndarray, model: Model) -> np.ndarray:
        """Over (mode, field), from a state on the model's grid."""
        spectra = fourier.transform(state.reshape(-1, *model.shape))
        return spectra[:, *np.transpose(self.wanted)].T

    def by_pairs(self, symbol: Symbol) -> np.ndarray:
        return np.array([second_order(symbol, self.modes, q, self.duration) for q in self.wanted])

    @cached_property
    def truth(self) -> np.ndarray:
        return self.spectral(FINE_POINTS * self.size, self.fine_steps)

    @cached_property
    def signal(self) -> float:
        """The size of the answers' nonlinear part. With a uniform density that is all of them."""
        if not self.contrast:
            return rms(self.truth[-1])
        return rms(self.truth[-1] - self.spectral(3 * self.size + 2, self.fine_steps, False)[-1])

    def error(self, found: np.ndarray) -> float:
        """Of the answers at the end, as a share of their nonlinear part."""
        return float(np.nan_to_num(rms(found - self.truth[-1]) / self.signal, nan=np.inf))
