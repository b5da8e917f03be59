"""What a circuit needs to know of a case, found without anything the size of a large grid.

To *list* the variables is to hold all N of them in an array. On a grid that is too large for that,
each field's *row* of the variables is known only from its formula, as a `FormulaRow`.
"""

from functools import cached_property
from math import hypot, log10, sqrt

import numpy as np

from kvn_plasma.case.model import Case
from kvn_plasma.core.hamiltonian import StandInHamiltonian
from kvn_plasma.core.sight import Sight
from kvn_plasma.errors import KvnError
from kvn_plasma.models import Model, model_of
from kvn_plasma.models.sample import Sample, reach
from kvn_plasma.models.survey import Survey
from kvn_plasma.pricing.formula_row import FormulaRow
from kvn_plasma.qsvt.fourier import Coefficients, rms, truncated_series
from kvn_plasma.qsvt.preparation import HIGHEST_ORDER
from kvn_plasma.qsvt.stencil import Stencil
from kvn_plasma.qsvt.vectors import (
    MOST_WAVES,
    NEGLIGIBLE_WAVE,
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
MOST_LISTED_VARIABLES = 2**22
#: The state's norm, near (Λ·‖x‖)^m, may have this many digits. Its square must stay a float.
MOST_NORM_DIGITS = 100


class CircuitInputs:
    """A case's Λ, stencil circuit, clock and initial variables, each found when first asked for.

    Args:
        case: The case, or its model.
        start: Initial variables in place of the case's own: as waves, or as a list of all values.
    """

    def __init__(self, case: Case | Model, start: Waves | np.ndarray | None = None) -> None:
        self.model = case if isinstance(case, Model) else model_of(case)
        self.case = self.model.case
        self._start = start

    @cached_property
    def problem(self) -> Problem:
        """The whole problem, which lists every variable, and saves only its first and last step.

        Raises:
            KvnError: If the grid is too large for that.
        """
        time = self.case.time
        model = self.model.replaced(time={"save_every": MOST_STEPS, "save_steps": []})
        try:
            problem = build_problem(model, ["rk4"])
            if time.tau:
                choose_route(problem, "rk4")  # refuses an α that takes too much to find
        except KvnError as error:
            if not self.model.large or time.dt:
                raise
            raise KvnError(f"{error} Any grid can be priced if time.dt is given.") from None
        return problem

    @cached_property
    def sample(self) -> Sample:
        """The fields on a few cells, which knows whether it resolves them."""
        return Sample.of(self.model)

    @property
    def small_model(self) -> Model | None:
        """A model of the same fields that is quick to list: a sample's, the case's own, or none."""
        if self.model.many_cells and not self.sample.doubt:
            return self.sample.model
        return None if self.model.large else self.model

    # Λ, the circuit of a query, and the clock.

    @cached_property
    def auto_rescale(self) -> float:
        """The Λ that `kvn.rescale: auto` stands for."""
        small = self.small_model
        if small is None:
            x = np.array([survey.peak for survey in self._surveys])
            weakest = self._weakest_given(x.max())
        else:
            problem = build_problem(small) if small is self.model else Problem(small)
            x = problem.initial
            weakest = problem.weakest
        return auto_rescale(self.case, x, weakest, grid_growth(self.model))

    def _weakest_given(self, strongest: float) -> float:
        """Find the peak of the weakest group of fields that is not 0 at the start.

        It stands in for `Problem.weakest` where there is no small model to show which groups move.
        """
        model = self.model
        surveys = self._surveys
        if model.background != model.mean_field:
            surveys = [row.survey() for row in self._rows(model.mean_field)]
        peaks = {
            field: survey.peak for field, survey in zip(model.row_fields, surveys, strict=True)
        }
        sizes = [max(peaks[field] for field in fields) for fields in model.groups.values()]
        given = [size for size in sizes if size > model.at_rest * strongest]
        return min(given, default=strongest)

    @property
    def rescale(self) -> float:
        """Λ as a number."""
        given = self.case.kvn.rescale
        return self.auto_rescale if given == "auto" else given

    @cached_property
    def stencil(self) -> Stencil:
        """The block encoding of H from elementary gates."""
        return Stencil(self.model.lattice, self.case.kvn.order, self.rescale)

    @cached_property
    def few_cell_hamiltonian(self) -> StandInHamiltonian | None:
        """A stand-in for H, built from a few cells, or None unless the coefficients are uniform.

        It has the whole grid's count of states and its norm.
        """
        if not self.model.shape or not self.model.lattice.uniform:
            return None
        points = 2 * int(reach(self.model).max()) + 1  # so that no two sets coincide
        few = self.model.few_cells(points)
        return StandInHamiltonian(few.system, self.model.size, self.case.kvn.order, self.rescale)

    def _unlisted_alpha(self) -> float | None:
        """Find the α of the case's own block encoding, if that needs no list of the variables."""
        qsvt = self.case.qsvt
        few = self.few_cell_hamiltonian if self.model.large else None
        if qsvt.block_encoding == "stencil":
            return self.stencil.alpha
        is_frobenius = qsvt.normalization == "frobenius" and qsvt.block_encoding != "sparse_access"
        if is_frobenius and few and few.terms:
            return few.frobenius_norm
        return None

    @cached_property
    def clock(self) -> Clock:
        """The time grid that a run of the case would have."""
        time = self.case.time
        if time.dt:
            return Clock.of(self.case, time.dt)
        assert time.tau
        alpha = self._unlisted_alpha()
        if alpha is None:
            return self.problem.clock
        return Clock.of(self.case, time.tau / alpha)

    # The initial variables.

    @cached_property
    def _listed(self) -> np.ndarray | None:
        """The initial variables as an array, or None where each `FormulaRow` stands for its own.

        A row is its field times its scale. A model may add a term of second order to that, as
        `plasma.continuity` does. Only a grid that is too large to list does without that term.
        """
        model = self.model
        if isinstance(self._start, np.ndarray):
            return self._start
        if not model.large:
            return model.encoded_state
        if not model.indirect or model.size > MOST_LISTED_VARIABLES:
            return None
        judged = self.small_model or model
        linear = judged.scaled(judged.initial_fields)
        rows_are_exact = (
            abs(judged.initial_state - linear).max() <= NEGLIGIBLE_WAVE * abs(linear).max()
        )
        return None if rows_are_exact else model.encoded_state

    def _rows(self, constants: dict[str, float]) -> list[FormulaRow]:
        """Make the rows, with these scaled `constants` taken out of the fields that they name."""
        return [
            FormulaRow(self.model, row, constants.get(field, 0.0))
            for row, field in enumerate(self.model.row_fields)
        ]

    @cached_property
    def _surveys(self) -> list[Survey]:
        """The size of each row of the initial variables."""
        return [row.survey() for row in self._rows(self.model.background)]

    @cached_property
    def waves(self) -> Waves | None:
        """The initial variables, if they are exactly a few Fourier modes."""
        if self._start is not None:
            return self._start if isinstance(self._start, Waves) else None
        if self._listed is not None:
            return waves_in(self._listed, self.model.shape)
        entries: Coefficients = {}
        for row in self._rows(self.model.background):
            modes = row.modes()
            if modes is None:
                return None
            for mode, value in modes.items():
                entries[row.row, mode] = value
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
        """Approximate the initial variables by a Fourier series that is cut short.

        Args:
            distance: How far, in norm, the series may be from them.
            most: The most waves that it may have.

        Returns:
            The series, or None if so few waves cannot come so near.
        """
        model = self.model
        rms_error = distance / sqrt(model.cells)
        if self._listed is not None:
            listed = self._listed.reshape(-1, *model.shape)
            every_cell = Sight(model.shape, "")
            found = truncated_series(lambda _: listed, model.shape, every_cell, rms_error, most)
            return Waves(found) if found else None

        rows = [row for row in self._rows(model.background) if self._surveys[row.row].nonzero]
        sight = model.sight_of([key for row in rows for key in row.keys])

        def at(cells: np.ndarray) -> np.ndarray:
            return np.stack([row.at(cells) for row in rows])

        found = truncated_series(at, model.shape, sight, rms_error, most) if rows else None
        if not found:
            return None
        # The series indexes only the rows that are not 0, so map its indices back to all rows.
        return Waves({(rows[index].row, mode): value for (index, mode), value in found.items()})

    @cached_property
    def nonzero(self) -> int:
        """How many initial variables are not 0. On a grid too large to list it is an estimate."""
        if self._listed is not None:
            return int(np.count_nonzero(self._listed))
        return sum(survey.nonzero for survey in self._surveys)

    @cached_property
    def norm(self) -> float:
        """‖x‖ at the start. Raises `KvnError` if it is 0, or Λ·‖x‖ is too large for a float."""
        if self.waves:
            norm = self.waves.norm(self.stencil.registers)
        elif self._listed is not None:
            norm = rms(self._listed[None]) * sqrt(self._listed.size)
        else:
            norm = hypot(*(survey.rms for survey in self._surveys)) * sqrt(self.model.cells)
        if not norm:
            raise KvnError("initial: the encoded fields are 0. Give a field that is not.")
        order = min(self.case.kvn.order, HIGHEST_ORDER)
        if order * log10(self.rescale * norm) > MOST_NORM_DIGITS:
            raise KvnError("kvn.rescale: times the fields, is too large for a float. Lower it.")
        return norm
