"""What a circuit needs to know of a case, found without anything the size of a large grid."""

from functools import cached_property
from math import hypot, log10, sqrt

import numpy as np

from kvn_plasma.case.model import Case
from kvn_plasma.core.fock import FockSpace
from kvn_plasma.core.hamiltonian import Hamiltonian
from kvn_plasma.errors import KvnError
from kvn_plasma.models import Model, model_of
from kvn_plasma.models.spectrum import spectrum
from kvn_plasma.models.stand_in import StandIn, reach, stand_in
from kvn_plasma.qsvt.preparation import HIGHEST_ORDER
from kvn_plasma.qsvt.stencil import Stencil
from kvn_plasma.qsvt.vectors import MOST_WAVES, NEGLIGIBLE, Vector, Waves, vector_of
from kvn_plasma.routes.clock import MOST_STEPS, Clock
from kvn_plasma.routes.plan import build_problem, choose_route
from kvn_plasma.routes.problem import Problem
from kvn_plasma.routes.rescale import auto_rescale, grid_growth

#: A grid with more cells is judged by its formulas and by a stand-in.
MOST_CELLS = 2**16
#: Up to this many variables, a state that the formulas do not give exactly is listed.
MOST_LISTED = 2**22


class CircuitInputs:
    def __init__(self, case: Case) -> None:
        self.case, self.model = case, model_of(case)
        self.large = self.model.cells > MOST_CELLS and not case.data_files
        if self.model.sample is not self.model and self.model.steady:
            # On a plain sample, a short wave can pass for a mean.
            self.model.mean_field = self.stand_in.model.mean_field

    @cached_property
    def problem(self) -> Problem:
        """The real one, which lists every variable, or is refused. It saves only its ends."""
        case = self.case.replaced(time={"save_every": MOST_STEPS, "save_steps": []})
        try:
            problem = build_problem(case, ["rk4"])
            if case.time.tau:
                choose_route(problem, "rk4")  # refuses an α that takes too much to find
        except KvnError as error:
            if not self.large or case.time.dt:
                raise
            raise KvnError(f"{error} Any grid can be priced if time.dt is given.") from None
        return problem

    @cached_property
    def stand_in(self) -> StandIn:
        return stand_in(model_of(self.case))

    @property
    def sample(self) -> Model:
        """The model, or its stand-in if it is large."""
        return self.stand_in.model if self.large else self.model

    @cached_property
    def auto_rescale(self) -> float:
        problem = Problem(self.sample) if self.large else build_problem(self.case)
        return auto_rescale(self.case, problem.initial, problem.weakest, grid_growth(self.model))

    @property
    def rescale(self) -> float:
        given = self.case.kvn.rescale
        return self.auto_rescale if given == "auto" else given

    @cached_property
    def stencil(self) -> Stencil:
        return Stencil(self.model.lattice, self.case.kvn.order, self.rescale)

    @cached_property
    def few_cell_hamiltonian(self) -> Hamiltonian | None:
        """For a large, uniform grid: an H with the terms of a few cells, but the states of all."""
        if not self.large or not self.model.lattice.uniform:
            return None
        apart = 2 * int(reach(self.model).max()) + 1  # so that no two sets coincide
        few = self.model.regridded(apart, spacing=self.case.grid.steps, length=None)
        few.mean_field = self.model.mean_field
        hamiltonian = Hamiltonian(few.system, self.case.kvn.order, self.rescale)
        hamiltonian.space = FockSpace(self.model.size, self.case.kvn.order)
        hamiltonian.frobenius_norm *= sqrt(self.model.cells / few.cells)
        return hamiltonian

    @cached_property
    def clock(self) -> Clock:
        time, qsvt = self.case.time, self.case.qsvt
        if time.dt:
            return Clock.of(self.case, time.dt)
        frobenius = qsvt.normalization == "frobenius" and qsvt.block_encoding != "sparse_access"
        if qsvt.block_encoding == "stencil":
            dt = (time.tau or 0) / self.stencil.alpha
        elif frobenius and self.few_cell_hamiltonian and self.few_cell_hamiltonian.terms:
            dt = (time.tau or 0) / self.few_cell_hamiltonian.frobenius_norm
        else:
            return self.problem.clock
        return Clock.of(self.case, dt)

    @cached_property
    def _by_formula(self) -> bool:
        """Whether a variable is taken as its field times its scale. Where a model adds a term of
        second order to that, only the price of a grid too large to list does without it."""
        if not self.large or self.model.size > MOST_LISTED:
            return self.large
        sample = self.sample
        linear = Model.to_state(sample, sample.initial_fields)
        return abs(sample.initial_state - linear).max() <= NEGLIGIBLE * abs(linear).max()

    def state_at(self, cells: np.ndarray) -> np.ndarray:
        """The initial variables by row, at indices of a large grid that need not be whole."""
        model = self.model
        if not self._by_formula:
            nearest = np.round(cells.T).astype(int) % model.shape
            return model.encoded_state.reshape(-1, *model.shape)[:, *nearest.T]
        rows = zip(model.variables, model.scales_at(cells), strict=True)
        values = (
            scale * model.values(f"initial.{field}", cells) - model.background.get(field, 0)
            for field, scale in rows
        )
        return np.stack([*values])

    def _read_waves(self) -> Waves | None:
        case, model = self.case, self.model
        entries: dict[tuple[int, tuple[int, ...]], complex] = {}
        scales, zero = self.sample.scales.reshape(len(model.variables), -1), (0,) * len(model.shape)
        for number, field in enumerate(model.variables):
            source, scale = case.sources.get(f"initial.{field}", 0.0), float(scales[number, 0])
            modes = spectrum(str(source), case.grid, case.parameters)
            if modes is None or (any(modes.values()) and np.ptp(scales[number])):
                return None
            least = NEGLIGIBLE * sum(map(abs, modes.values()))
            modes[zero] = modes.get(zero, 0) - model.background.get(field, 0) / scale
            entries |= {(number, k): scale * c for k, c in modes.items() if abs(c) > least}
        return Waves(entries) if len(entries) <= MOST_WAVES else None

    @cached_property
    def waves(self) -> Waves | None:
        """The initial variables, if they are a few Fourier modes."""
        if self._by_formula:
            return self._read_waves()
        return self.vector if isinstance(self.vector, Waves) else None

    @cached_property
    def vector(self) -> Vector:
        """The initial variables, which are listed unless they are `waves` on a large grid."""
        if self._by_formula and self.waves:
            return self.waves
        return vector_of(self.model.encoded_state, self.model.shape)

    @property
    def nonzero(self) -> int:
        """How many initial variables are not 0: on a large grid, judged by the sample."""
        count = int(np.count_nonzero(self.sample.encoded_state))
        return count * self.model.cells // self.sample.cells

    @cached_property
    def norm(self) -> float:
        """‖x‖ at the start."""
        if self.waves:
            norm = self.waves.norm(self.stencil.registers)
        else:
            norm = hypot(*self.sample.encoded_state) * sqrt(self.model.cells / self.sample.cells)
        if not norm:
            where = " at every sampled point" if self.large and not self.waves else ""
            raise KvnError(f"initial: the encoded fields are 0{where}. Give a field that is not.")
        if min(self.case.kvn.order, HIGHEST_ORDER) * log10(self.rescale * norm) > 100:
            raise KvnError("kvn.rescale: times the fields, is too large for a float. Lower it.")
        return norm
