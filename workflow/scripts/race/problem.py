"""The race's problem: a random flow in a cube, and the waves of B that it drives.

With c = ω_p = 1, the shortest waves have k = 1, and the cube holds K of them a side. The run lasts
while light crosses a quarter of the cube (paper/race.typ).

A method's *answers* are the Fourier coefficients of six modes at the end, in an array over (mode,
field). Only those of B are judged.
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

#: The answers' modes are K times these. One alone could be right, or small, by chance.
DIAGONALS = np.array([(1, 1, 0), (1, -1, 0), (1, 0, 1), (-1, 0, 1), (0, 1, 1), (0, -1, 1)])
#: The number of fields, which are the components of u, E and B.
FIELDS = 9
#: The components of u among the fields.
U = slice(0, 3)
#: The components of B among the fields.
B = slice(6, 9)
#: A converged run has this many points per shortest wavelength.
FINE_POINTS = 5
#: The longest time step of a converged run, in units of 1/ω_p.
FINE_STEP = 0.25
#: The run that gives the linear answer has this many points per shortest wavelength, plus 2.
LINEAR_POINTS = 3


def rms(answers: np.ndarray) -> float:
    """Return the RMS of B's coefficients in `answers`, which are over (mode, field)."""
    return float(np.sqrt(np.square(abs(answers[:, B])).mean()))


class Flow:
    """One problem of the race, with its true answers.

    Args:
        size: K, the number of the shortest waves a side of the cube.
        contrast: The amplitude of the density's cosine. It is 0 for a uniform density.
        strength: The RMS speed, times the largest k, times the duration.
    """

    def __init__(self, size: int, contrast: float, strength: float) -> None:
        self.size = size
        self.contrast = contrast
        self.strength = strength
        #: The side of the cube.
        self.length = 2 * np.pi * size
        self.duration = np.pi * size / 2
        #: The RMS of the initial speed.
        self.speed = strength / self.duration
        #: The mode numbers of the answers.
        self.wanted = [tuple(mode) for mode in (size * DIAGONALS).tolist()]
        #: The time steps of a converged run.
        self.fine_steps = int(np.ceil(self.duration / FINE_STEP))
        #: The fewest points per axis that hold the initial waves.
        self.fewest_points = 2 * size + 1

    @cached_property
    def uniform(self) -> "Flow":
        """The same flow with a uniform density."""
        return Flow(self.size, 0, self.strength) if self.contrast else self

    @cached_property
    def modes(self) -> Modes:
        """The initial modes. Those of √n·u have equal sizes and seeded phases, up to k = 1."""
        numbers = product(range(-self.size, self.size + 1), repeat=3)
        # The fields are real, so one of each pair k and -k fixes the other.
        half = [k for k in numbers if k > (0, 0, 0) and np.dot(k, k) <= self.size**2]
        opposite = [tuple(-n for n in k) for k in half]
        turns = np.random.default_rng(0).random((len(half), 3))
        values = np.zeros((len(half), FIELDS), complex)
        # Three components, of both k and -k, share the mean square speed.
        values[:, U] = np.exp(2j * np.pi * turns) * self.speed / np.sqrt(6 * len(half))
        return dict(zip(half + opposite, [*values, *values.conj()], strict=True))

    @property
    def wave_amplitude(self) -> float:
        """The size that all the initial coefficients of √n·u have."""
        any_mode = next(iter(self.modes.values()))
        return abs(any_mode[0])

    def case(self, points: int, accuracy: int = 2, continuity: bool = True, **kvn: Any) -> Case:
        """Make the case on one grid, without the initial fields, which `start` gives to its model.

        Args:
            points: The points on each axis.
            accuracy: The order of the stencils.
            continuity: Whether the density evolves.
            **kvn: Keys of the section `kvn`. By default the run is coherent, at m = 2.
        """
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
        """Return a copy of the `model` of a `case` that starts from the flow's `modes`."""
        # Over (field, k_x, k_y, k_z), with each mode number running from -K to K.
        spectra = np.zeros((FIELDS, *[2 * self.size + 1] * 3), complex)
        places = np.array(list(self.modes)).T + self.size
        spectra[:, *places] = np.transpose(list(self.modes.values()))
        # The series of a real field needs only k_z ≥ 0.
        half_spectra = spectra[..., self.size :]
        return model.starting_from(fourier.values(half_spectra, model.shape) / model.scales)

    def model(self, points: int, **settings: Any) -> Model:
        """Make the model, with its initial fields, of the `case` that has these arguments."""
        return self.start(model_of(self.case(points, **settings)))

    def spectral(self, points: int, steps: int, nonlinear: bool = True) -> np.ndarray:
        """Solve the true fluid by the pseudo-spectral method.

        Args:
            points: The points on each axis.
            steps: The number of RK4 steps.
            nonlinear: Whether the nonlinear terms are kept.

        Returns:
            The coefficients of the `wanted` modes, over (step, mode, field). The last step's are
            the answers.
        """
        solver = Spectral(self.model(points), nonlinear)
        return solver.run(self.duration, steps, self.wanted)

    def answers(self, state: np.ndarray, model: Model) -> np.ndarray:
        """Read the answers from the variables `state`, which are on the grid of `model`."""
        spectra = fourier.transform(state.reshape(-1, *model.shape))
        return spectra[:, *np.transpose(self.wanted)].T

    def by_pairs(self, symbol: Symbol) -> np.ndarray:
        """Find the answers by the sum over pairs of waves, for the equations with this `symbol`."""
        return np.array([second_order(symbol, self.modes, q, self.duration) for q in self.wanted])

    @cached_property
    def truth(self) -> np.ndarray:
        """The converged coefficients of the `wanted` modes, over (step, mode, field)."""
        return self.spectral(FINE_POINTS * self.size, self.fine_steps)

    @cached_property
    def signal(self) -> float:
        """The RMS of the true answers' nonlinear part, which for a uniform density is the whole."""
        true_answers = self.truth[-1]
        if not self.contrast:
            return rms(true_answers)
        linear = self.spectral(LINEAR_POINTS * self.size + 2, self.fine_steps, nonlinear=False)
        return rms(true_answers - linear[-1])

    def error(self, answers: np.ndarray) -> float:
        """Return the RMS error of `answers` as a share of the `signal`. NaN counts as infinite."""
        share = rms(answers - self.truth[-1]) / self.signal
        return float(np.nan_to_num(share, nan=np.inf))
