"""What a circuit needs to know of a case, found without anything the size of a large grid."""

from functools import cached_property
from math import hypot, log10, sqrt

import numpy as np

from kvn_plasma.case.model import Case
from kvn_plasma.core.fock import FockSpace
from kvn_plasma.core.hamiltonian import Hamiltonian
from kvn_plasma.core.lattice import Sight
from kvn_plasma.errors import KvnError
from kvn_plasma.models import Model, model_of
from kvn_plasma.models.sample import Sample, reach
from kvn_plasma.models.survey import Survey
from kvn_plasma.pricing.formula_row import _Variable
from kvn_plasma.qsvt.fourier import Coefficients, rms, truncated_series
from kvn_plasma.qsvt.preparation import HIGHEST_ORDER
from kvn_plasma.qsvt.stencil import Stencil
from kvn_plasma.qsvt.vectors import (
    MOST_WAVES,
    NEGLIGIBLE,
    Vector,
    Waves,
    values_in,
    vector_of,
    waves_in,
)
from kvn_plasma.routes.clock import MOST_STEPS, Clock
from kvn_plasma.routes.plan import build_problem, choose_route
from kvn_plasma.routes.problem import Problem
from kvn_plasma.routes.rescale import auto_rescale, grid_growth

#: Up to this many variables, a state that the formulas do not give exactly is listed.
MOST_LISTED = 2**22


class CircuitInputs:
    """A case's Λ, stencil, clock and initial variables, each found when first asked for.

    `start` takes the place of the case's initial variables: as waves, or as a list of any values.
    """

    def __init__(self, case: Case | Model, start: Waves | np.ndarray | None = None) -> None:
        self.model = case if isinstance(case, Model) else model_of(case)
        self.case = self.model.case
        self._start = start

    @cached_property
    def problem(self) -> Problem:
        """The real one, which lists every variable, or is refused. It saves only its ends."""
        case = self.case
        model = self.model.replaced(time={"save_every": MOST_STEPS, "save_steps": []})
        try:
            problem = build_problem(model, ["rk4"])
            if case.time.tau:
                choose_route(problem, "rk4")  # refuses an α that takes too much to find
        except KvnError as error:
            if not self.model.large or case.time.dt:
                raise
            raise KvnError(f"{error} Any grid can be priced if time.dt is given.") from None
        return problem

    @cached_property
    def sample(self) -> Sample:
        """The fields on a few cells, which say whether they resolve them."""
        return Sample.of(self.model)

    @property
    def small(self) -> Model | None:
        """A model of the same fields that can be listed: a sample's, or the case's own, or none."""
        if self.model.many_cells and not self.sample.doubt:
            return self.sample.model
        return None if self.model.large else self.model

    @cached_property
    def auto_rescale(self) -> float:
        """Λ for `kvn.rescale: auto`. With no small model to move, the weakest field is taken to be
        one that is given."""
        model = self.model
        if self.small:
            problem = build_problem(model) if self.small is model else Problem(self.small)
            return auto_rescale(self.case, problem.initial, problem.weakest, grid_growth(model))
        surveys = self._surveyed
        peaks = np.array([survey.peak for survey in surveys])
        if model.background != model.mean_field:
            surveys = [variable.survey() for variable in self._variables(model.mean_field)]
        moving = dict(zip(model.variables, surveys, strict=True))
        sizes = [max(moving[field].peak for field in fields) for fields in model.groups.values()]
        weakest = min((s for s in sizes if s > model.at_rest * peaks.max()), default=peaks.max())
        return auto_rescale(self.case, peaks, weakest, grid_growth(model))

    @property
    def rescale(self) -> float:
        given = self.case.kvn.rescale
        return self.auto_rescale if given == "auto" else given

    @cached_property
    def stencil(self) -> Stencil:
        return Stencil(self.model.lattice, self.case.kvn.order, self.rescale)

    @cached_property
    def few_cell_hamiltonian(self) -> Hamiltonian | None:
        """For a uniform grid: an H with the terms of a few cells, but the states of all."""
        if not self.model.shape or not self.model.lattice.uniform:
            return None
        apart = 2 * int(reach(self.model).max()) + 1  # so that no two sets coincide
        few = self.model.few_cells(apart)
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
        few = self.few_cell_hamiltonian if self.model.large else None
        if qsvt.block_encoding == "stencil":
            dt = (time.tau or 0) / self.stencil.alpha
        elif frobenius and few and few.terms:
            dt = (time.tau or 0) / few.frobenius_norm
        else:
            return self.problem.clock
        return Clock.of(self.case, dt)

    @cached_property
    def _listed(self) -> np.ndarray | None:
        """The initial variables, or None where each is taken as its field times its scale.

        Where a model adds a term of second order to that, only the price of a grid too large to
        list does without it.
        """
        model = self.model
        if isinstance(self._start, np.ndarray):
            return self._start
        if not model.large:
            return model.encoded_state
        if not model.indirect or model.size > MOST_LISTED:
            return None
        judged = self.small or model
        linear = Model.to_state(judged, judged.initial_fields)
        exact = abs(judged.initial_state - linear).max() <= NEGLIGIBLE * abs(linear).max()
        return None if exact else model.encoded_state

    def _variables(self, constants: dict[str, float]) -> list[_Variable]:
        """The rows by formula, less these scaled constants."""
        rows = enumerate(self.model.variables)
        return [_Variable(self.model, row, constants.get(field, 0.0)) for row, field in rows]

    @cached_property
    def _surveyed(self) -> list[Survey]:
        """The size of each row of the initial variables."""
        return [variable.survey() for variable in self._variables(self.model.background)]

    @cached_property
    def waves(self) -> Waves | None:
        """The initial variables, if they are a few Fourier modes."""
        if self._start is not None:
            return self._start if isinstance(self._start, Waves) else None
        if self._listed is not None:
            return waves_in(self._listed, self.model.shape)
        entries: Coefficients = {}
        for variable in self._variables(self.model.background):
            if (modes := variable.modes()) is None:
                return None
            entries |= {(variable.row, k): c for k, c in modes.items()}
        return Waves(entries) if len(entries) <= MOST_WAVES else None

    @cached_property
    def vector(self) -> Vector:
        """The initial variables, which are listed unless they are `waves`."""
        if self.waves:
            return self.waves
        if self._listed is not None:
            return values_in(self._listed)
        return vector_of(self.model.encoded_state, self.model.shape)

    def series(self, distance: float, most: int) -> Waves | None:
        """The initial variables within this distance, if `most` waves or fewer can do that."""
        model, tolerance = self.model, distance / sqrt(self.model.cells)
        if self._listed is not None:
            listed, whole = self._listed.reshape(-1, *model.shape), Sight(model.shape, "")
            found = truncated_series(lambda _: listed, model.shape, whole, tolerance, most)
            return Waves(found) if found else None
        given = [v for v in self._variables(model.background) if self._surveyed[v.row].nonzero]
        sight = model.sight_of([key for variable in given for key in variable.keys])

        def at(cells: np.ndarray) -> np.ndarray:
            return np.stack([variable.at(cells) for variable in given])

        found = truncated_series(at, model.shape, sight, tolerance, most) if given else None
        return Waves({(given[n].row, k): c for (n, k), c in found.items()}) if found else None

    @cached_property
    def nonzero(self) -> int:
        """How many initial variables are not 0. On a grid too large to list it is an estimate."""
        if self._listed is not None:
            return int(np.count_nonzero(self._listed))
        return sum(survey.nonzero for survey in self._surveyed)

    @cached_property
    def norm(self) -> float:
        """‖x‖ at the start."""
        if self.waves:
            norm = self.waves.norm(self.stencil.registers)
        elif self._listed is not None:
            norm = rms(self._listed[None]) * sqrt(self._listed.size)
        else:
            norm = hypot(*(survey.rms for survey in self._surveyed)) * sqrt(self.model.cells)
        if not norm:
            raise KvnError("initial: the encoded fields are 0. Give a field that is not.")
        if min(self.case.kvn.order, HIGHEST_ORDER) * log10(self.rescale * norm) > 100:
            raise KvnError("kvn.rescale: times the fields, is too large for a float. Lower it.")
        return norm
