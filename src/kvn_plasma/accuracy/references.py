"""What the runs of one model are measured against, and the one way to measure them."""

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
    """An answer to measure against. It is None if there is none, and `doubt` then says why."""

    answer: np.ndarray | None
    #: In the observable's own units, or else as a share of the worst field.
    uncertainty: float = 0.0
    doubt: str = ""
    #: The distance at each time of any answer on this grid, by what lies between its points.
    missed: np.ndarray | float = 0.0


class References:
    """For a model that is `on_clock`, at its saved steps. Each is found when first asked for.

    `rk4` is charged to the `allowance`, unless its `states` are given.
    """

    def __init__(
        self, model: Model, truth: Truth, allowance: Allowance, states: np.ndarray | None = None
    ) -> None:
        self.model = model
        self.truth = truth
        self.question = question_of(model)
        self._allowance = allowance
        self._given = states

    @cached_property
    def states(self) -> np.ndarray | KvnError:
        """The variables by `rk4`, or why there are none."""
        if self._given is not None:
            return self._given
        try:
            return classical_states(self.model, self._allowance)
        except KvnError as failure:
            return failure

    @cached_property
    def discrete(self) -> Reference:
        """The same equations on the same grid."""
        if isinstance(self.states, KvnError):
            return Reference(None, inf, f"rk4 was not run to the end, as {self.states}")
        answer = self.question.answer(self.states)
        if not isinstance(self.question, NumberQuestion):
            return Reference(answer)
        # It resolves a weak number only down to the rounding of the state, in each saved step.
        rounding = rk4.ROUNDING * np.linalg.norm(self.states[0]) * np.sqrt(len(answer))
        doubt = "the number is too weak beside the fields for rk4 to resolve. Raise the amplitude."
        return Reference(answer, float(rounding) * self.question.number.norm, doubt)

    def _without_grid(self, solved: Converged | KvnError, limit: bool) -> Reference:
        if isinstance(solved, KvnError):
            return Reference(None, inf, str(solved))
        named = self.model.case.observable
        return Reference(
            self.question.true_answer(solved, limit),
            solved.number_uncertainty if named else solved.field_uncertainty,
            solved.doubt,
            self.question.missed(solved),
        )

    @cached_property
    def limit(self) -> Reference:
        """The same equations without a grid."""
        if self.model.limit is self.model:
            return self.true
        return self._without_grid(self.truth.limit(self.model), limit=True)

    @cached_property
    def true(self) -> Reference:
        """The real problem."""
        return self._without_grid(self.truth.real, limit=False)

    @cached_property
    def size(self) -> float | None:
        """What errors are shares of: the observable's largest true size, or where that is not
        known, its largest on this grid. Fields have their own sizes, so without one it is 1.

        Refuses an observable that stays 0.
        """
        if not isinstance(self.question, NumberQuestion):
            return 1.0
        if self.truth.size or isinstance(self.states, KvnError):
            return self.truth.size
        return self.question.size_in(self.states)

    def error(self, found: np.ndarray | Reference, reference: Reference) -> Error:
        """The error of an answer against a reference."""
        if not isinstance(found, Reference):
            found = Reference(found)
        doubt = (found if found.uncertainty > reference.uncertainty else reference).doubt
        if found.answer is None or reference.answer is None:
            return Error.unknown(doubt)
        if self.size is None:
            return Error.unknown(self.true.doubt)
        with np.errstate(all="ignore"):
            distances = self.question.distances(found.answer, reference.answer, self.size)
            # What lies between the points is missed alike by two solutions without a grid.
            distances = np.hypot(distances, reference.missed - found.missed)
        distances = np.nan_to_num(distances, nan=inf, posinf=inf)
        uncertainty = (found.uncertainty + reference.uncertainty) / self.size
        return Error(self.question.overall(distances), uncertainty, doubt, distances)

    @cached_property
    def grid_error(self) -> Error:
        """That of `rk4` against the same equations without a grid."""
        return self.error(self.discrete, self.limit) if self.model.shape else Error(0.0)

    @cached_property
    def model_error(self) -> Error:
        """That of those equations against the real ones."""
        return Error(0.0) if self.model.limit is self.model else self.error(self.limit, self.true)
