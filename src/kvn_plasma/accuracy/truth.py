"""The truth: the solution of a problem's real equations, free of any grid's error.

It is a Fourier series with as many modes as it needs, whatever the case's grid is. It is solved to
ever tighter tolerances, and the distance between the last two solutions is its uncertainty.

A model's *limit* is what its stencils converge to on ever finer grids. That differs from the truth
where the model approximates the physics, as the paper's plasma does by freezing its density.
"""

import warnings
from functools import cached_property

import numpy as np

from kvn_plasma.accuracy.error import CLOSE
from kvn_plasma.accuracy.question import NumberQuestion
from kvn_plasma.case.sections import FEWEST_POINTS
from kvn_plasma.core.spectral import TooSlowError
from kvn_plasma.errors import KvnError, KvnWarning
from kvn_plasma.models import Model
from kvn_plasma.models.continuum import converged
from kvn_plasma.models.converged import Converged
from kvn_plasma.support.progress import doing
from kvn_plasma.support.work import Allowance

#: Refining stops at this relative uncertainty, a hundredth of the usual target.
ENOUGH = 1e-4
#: The message that refuses an observable which stays 0 suggests its field's strongest mode. That
#: mode is sought on at most this many points per axis.
SHOWN_POINTS = 33


class Truth:
    """The truth and the limits of one problem, which serve all of its grids and settings.

    Each solution is found when it is first asked for. If it cannot be found, the `KvnError` that
    says why is returned in its place, and not raised.

    Args:
        model: Any model of the problem.
        times: The times at which the solutions are wanted, from 0.
        allowance: What the work is charged to.
        enough: The relative uncertainty at which refining stops.
    """

    def __init__(
        self, model: Model, times: np.ndarray, allowance: Allowance, enough: float = ENOUGH
    ) -> None:
        self.model = model
        self.times = times
        self._allowance = allowance
        self._enough = enough
        #: The limits so far, keyed by `plasma.continuity`: no other setting changes a limit.
        self._limits: dict[bool, Converged | KvnError] = {}

    def _solved(self, model: Model) -> Converged | KvnError:
        quiet = warnings.catch_warnings(action="ignore", category=KvnWarning)
        with quiet, doing("solving by spectral"):
            try:
                return converged(model, self.times, self._allowance, self._is_enough)
            except KvnError as failure:
                return failure

    def _is_enough(self, solved: Converged) -> bool:
        """Tell whether a solution is certain enough to stop refining it."""
        if solved.uncertainty <= self._enough:
            return True
        # Errors are relative to the real observable's peak, `size`, and a limit's own observable
        # may be far weaker. So a limit need only be certain relative to `size`. The test of the
        # model must come first: `size` reads `real`, and would recurse while that is being solved.
        if solved.model is self.model or self.size is None:
            return False
        return solved.number_uncertainty <= self._enough * self.size

    @cached_property
    def real(self) -> Converged | KvnError:
        """The solution of the real equations."""
        return self._solved(self.model)

    def limit(self, model: Model) -> Converged | KvnError:
        """Give the solution that the stencils of a `model` converge to."""
        # A limit costs as much as the real solution. If that was too slow, its error serves both.
        if model.limit is model or isinstance(self.real, TooSlowError):
            return self.real
        continuity = model.case.plasma.continuity
        if continuity not in self._limits:
            self._limits[continuity] = self._solved(model.limit)
        return self._limits[continuity]

    def require_nonzero(self) -> None:
        """Raise `KvnError` if the observable is known to stay 0."""
        if self.model.case.observable is None or isinstance(self.real, KvnError):
            return
        if self.real.number_is_zero:
            points = np.clip(self.real.points, FEWEST_POINTS, SHOWN_POINTS)
            shown = self.model.on_grid(points.tolist())
            raise NumberQuestion(shown).refusal(self.real.fields(shown))

    @cached_property
    def size(self) -> float | None:
        """The peak of the true |observable| over the run, which errors are relative to.

        It is None without an observable or a truth, or if the truth's relative uncertainty is above
        `CLOSE`, so that the peak is not even roughly known.

        Raises:
            KvnError: If the observable stays 0.
        """
        self.require_nonzero()
        if self.model.case.observable is None or isinstance(self.real, KvnError):
            return None
        return self.real.number_size if self.real.uncertainty <= CLOSE else None
