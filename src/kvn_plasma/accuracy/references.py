"""What the runs of one model are measured against, and the one way to measure them.

There are three references, each a step nearer the real problem:

    a run  --algorithm-->  `discrete`  --grid-->  `limit`  --model-->  `true`

`discrete` is `rk4` on the run's own grid. `limit` is what that converges to on ever finer grids.
`true` solves the real equations, without the model's approximations, such as a frozen density.
Each arrow is one part of the error budget.
"""

from __future__ import annotations

from functools import cached_property
from math import inf
from typing import NamedTuple

import numpy as np

from kvn_plasma.accuracy.error import Error
from kvn_plasma.accuracy.question import NumberQuestion, question_of
from kvn_plasma.accuracy.runs import classical_states
from kvn_plasma.accuracy.truth import Truth
from kvn_plasma.core import rk4
from kvn_plasma.errors import KvnError
from kvn_plasma.models import Model
from kvn_plasma.models.converged import Converged
from kvn_plasma.support.work import Allowance


class Reference(NamedTuple):
    """An answer with its own uncertainty, so that it can be measured, or measured against."""

    #: None if there is none, and `doubt` then says why.
    answer: np.ndarray | None
    #: In the observable's own units, or else as a share of the worst field.
    uncertainty: float = 0.0
    #: A clause that says why the uncertainty is no smaller.
    doubt: str = ""
    #: At each time, the relative error from this answer's waves that are too short for the grid.
    #: It is 0 for an observable, and for an answer that was computed on the grid.
    missed: np.ndarray | float = 0.0


class References:
    """The references of one model at its saved steps. Each is found when it is first asked for.

    Args:
        model: A model whose time steps `runs.on_clock` has fixed.
        truth: The solutions without a grid, at the same times.
        allowance: The work that `rk4` may take.
        states: The variables by `rk4`, if they are at hand.
    """

    def __init__(
        self, model: Model, truth: Truth, allowance: Allowance, states: np.ndarray | None = None
    ) -> None:
        self.model = model
        self.truth = truth
        self.question = question_of(model)
        self._allowance = allowance
        self._given_states = states

    @cached_property
    def states(self) -> np.ndarray | KvnError:
        """The variables by `rk4`, or the error that says why there are none."""
        if self._given_states is not None:
            return self._given_states
        try:
            return classical_states(self.model, self._allowance)
        except KvnError as failure:
            return failure

    @cached_property
    def discrete(self) -> Reference:
        """The answer of the same equations on the same grid, by `rk4`."""
        if isinstance(self.states, KvnError):
            return Reference(None, inf, f"rk4 was not run to the end, as {self.states}")
        answer = self.question.answer(self.states)
        if not isinstance(self.question, NumberQuestion):
            return Reference(answer)
        # Each saved step rounds the state, and those errors add in quadrature. A weak observable is
        # therefore uncertain by ‖w‖·‖x‖·STATE_ROUNDING·√(saved steps), where w is its weights.
        rounding = rk4.STATE_ROUNDING * np.linalg.norm(self.states[0]) * np.sqrt(len(answer))
        uncertainty = float(rounding) * self.question.number.norm
        doubt = "the number is too weak beside the fields for rk4 to resolve. Raise the amplitude."
        return Reference(answer, uncertainty, doubt)

    def _without_grid(self, solved: Converged | KvnError, limit: bool) -> Reference:
        if isinstance(solved, KvnError):
            return Reference(None, inf, str(solved))
        has_observable = self.model.case.observable is not None
        return Reference(
            answer=self.question.true_answer(solved, limit),
            uncertainty=solved.number_uncertainty if has_observable else solved.field_uncertainty,
            doubt=solved.doubt,
            missed=self.question.missed(solved),
        )

    @cached_property
    def limit(self) -> Reference:
        """The answer of the same equations without a grid."""
        if self.model.limit is self.model:
            return self.true
        return self._without_grid(self.truth.limit(self.model), limit=True)

    @cached_property
    def true(self) -> Reference:
        """The answer of the real problem."""
        return self._without_grid(self.truth.real, limit=False)

    @cached_property
    def size(self) -> float | None:
        """What an observable's errors are divided by, or None if that is not known.

        That is the peak of |observable| in the truth, or failing that in `rk4` on this grid.
        Without an observable it is 1, since the distances of fields are relative already.

        Raises:
            KvnError: If the observable stays 0.
        """
        if not isinstance(self.question, NumberQuestion):
            return 1.0
        if self.truth.size or isinstance(self.states, KvnError):
            return self.truth.size
        return self.question.size_in(self.states)

    def error(self, found: np.ndarray | Reference, reference: Reference) -> Error:
        """Measure an error. Every error of the library is measured here.

        Args:
            found: The answer that is judged, with its own uncertainty if it has one.
            reference: What it is judged against.

        Returns:
            The distance between the two, and the sum of their uncertainties, relative to `size`.
        """
        if not isinstance(found, Reference):
            found = Reference(found)
        less_certain = found if found.uncertainty > reference.uncertainty else reference
        if found.answer is None or reference.answer is None:
            return Error.unknown(less_certain.doubt)
        if self.size is None:
            return Error.unknown(self.true.doubt)
        with np.errstate(all="ignore"):
            at_points = self.question.distances(found.answer, reference.answer, self.size)
            # Waves too short for the grid add in quadrature. Where both answers have them, as the
            # limit and the truth do, only the difference counts.
            between_points = reference.missed - found.missed
            distances = np.hypot(at_points, between_points)
        distances = np.nan_to_num(distances, nan=inf, posinf=inf)
        uncertainty = (found.uncertainty + reference.uncertainty) / self.size
        return Error(self.question.overall(distances), uncertainty, less_certain.doubt, distances)

    @cached_property
    def grid_error(self) -> Error:
        """The error of `rk4` against the same equations without a grid."""
        if not self.model.shape:
            return Error(0.0)
        return self.error(self.discrete, self.limit)

    @cached_property
    def model_error(self) -> Error:
        """The error of those equations against the real ones."""
        if self.model.limit is self.model:
            return Error(0.0)
        return self.error(self.limit, self.true)

    @cached_property
    def classical_error(self) -> Error:
        """The error of `rk4` against the real problem: the grid's and the model's together."""
        return self.error(self.discrete, self.true)
