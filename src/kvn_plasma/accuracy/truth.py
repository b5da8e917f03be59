"""The truth: a problem's converged solution, on its own modes, with its own uncertainty."""

import warnings
from functools import cached_property

import numpy as np

from kvn_plasma.accuracy.error import CLOSE
from kvn_plasma.accuracy.question import NumberQuestion
from kvn_plasma.core.spectral import TooSlowError
from kvn_plasma.errors import KvnError, KvnWarning
from kvn_plasma.models import Model
from kvn_plasma.models.continuum import converged
from kvn_plasma.models.converged import Converged
from kvn_plasma.support.progress import doing
from kvn_plasma.support.work import Allowance

#: Refining stops at this uncertainty, unless a smaller one is asked for.
ENOUGH = 1e-4
#: A number that is 0 is refused with a look at its field on at most this many points an axis.
SHOWN_POINTS = 33


class Truth:
    """Of a model's problem at these times, for all grids and settings.

    Each solution is found when it is first asked for. In place of one that cannot be found stands
    the error that says why.
    """

    def __init__(
        self, model: Model, times: np.ndarray, allowance: Allowance, enough: float = ENOUGH
    ) -> None:
        self.model = model
        self.times = times
        self._allowance = allowance
        self._enough = enough
        self._limits: dict[bool, Converged | KvnError] = {}

    def _solved(self, model: Model, allowance: Allowance) -> Converged | KvnError:
        def enough(found: Converged) -> bool:
            return found.uncertainty <= self._enough or self._is_negligible(found)

        quiet = warnings.catch_warnings(action="ignore", category=KvnWarning)
        with quiet, doing("solving by spectral"):
            try:
                return converged(model, self.times, allowance, enough)
            except KvnError as failure:
                return failure

    def _is_negligible(self, found: Converged) -> bool:
        """Whether a model's own number, which may be far below the real one, is certain enough."""
        if found.model is self.model or self.size is None:
            return False
        return found.number_uncertainty <= self._enough * self.size

    @cached_property
    def real(self) -> Converged | KvnError:
        """The solution of the real equations."""
        return self._solved(self.model, self._allowance)

    def limit(self, model: Model) -> Converged | KvnError:
        """The solution that a model's stencils converge to."""
        if model.limit is model or isinstance(self.real, TooSlowError):  # they cost as much
            return self.real
        continuity = model.case.plasma.continuity
        if continuity not in self._limits:
            self._limits[continuity] = self._solved(model.limit, self._allowance)
        return self._limits[continuity]

    @cached_property
    def size(self) -> float | None:
        """The largest size that the observable reaches, if there is one and that is known.

        Refuses one that stays 0.
        """
        if self.model.case.observable is None or isinstance(self.real, KvnError):
            return None
        if self.real.number_is_zero:
            shown = self.model.on_grid(np.clip(self.real.points, 3, SHOWN_POINTS).tolist())
            raise NumberQuestion(shown).refusal(self.real.fields(shown))
        return self.real.number_size if self.real.uncertainty <= CLOSE else None
