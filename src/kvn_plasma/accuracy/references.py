"""The solutions that a run is measured against, from its own grid to the true problem."""

from __future__ import annotations

import warnings
from functools import cached_property
from math import ceil
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from kvn_plasma.case.model import Case
from kvn_plasma.core import fourier, rk4
from kvn_plasma.core.spectral import TooSlowError
from kvn_plasma.errors import KvnError, KvnWarning
from kvn_plasma.models import Model, model_of
from kvn_plasma.models.continuum import converged
from kvn_plasma.routes.problem import Problem
from kvn_plasma.routes.rk4 import Rk4Route
from kvn_plasma.simulate import simulate
from kvn_plasma.trajectory import trajectory_of

if TYPE_CHECKING:
    import xarray as xr

#: The work that a converged solution may always take, in seconds.
PATIENCE = 8.0
#: Two runs of `spectral` that agree to this leave an error below 1e-6, which no budget shows.
AGREEMENT = 1e-4
#: How much looser than `rk4` a trial on another grid is integrated.
ROUGH = 1e3


class Reference(NamedTuple):
    """None if there is not even an estimate. `doubt` says why it is one."""

    trajectory: xr.Dataset | None
    doubt: str = ""


class References:
    """For all runs of one problem at the times of `like`. Each is solved when first asked for.

    A converged one gets about so many `seconds`. `rk4` and `spectral` are any that exist already.
    """

    def __init__(
        self,
        case: Case | Model,
        like: xr.Dataset,
        *,
        rk4: xr.Dataset | None = None,
        spectral: xr.Dataset | None = None,
        seconds: float = 0.0,
    ) -> None:
        self.model = case if isinstance(case, Model) else model_of(case)
        self.like, self.seconds = like, max(seconds, PATIENCE)
        self._given = {"rk4": rk4, "spectral": spectral, like.attrs.get("method"): like}
        self._steps = like["step"].values * self.model.case.time.stretch

    def _trajectory(self, model: Model, values: np.ndarray | dict[str, np.ndarray]) -> xr.Dataset:
        return trajectory_of(model, values, self.like["step"].values, {"dt": self.like.attrs["dt"]})

    def roughly(self, model: Model) -> xr.Dataset:
        """A model's own solution on its grid, to about five digits."""
        problem = Problem(model)
        dt, share = self.like.attrs["dt"], ROUGH * Rk4Route(problem, "rk4").share
        steps = rk4.converged(model.system.rhs, problem.initial, dt, self._steps, share)
        with np.errstate(all="ignore"):
            states = np.array([problem.initial, *(x for _, x in steps)])
        return self._trajectory(model, states + model.uniform(model.background))

    def solved(self, model: Model) -> xr.Dataset:
        """A model's `continuum`, converged."""
        times = self._steps * self.like.attrs["dt"]
        with warnings.catch_warnings(action="ignore", category=KvnWarning):
            fields, _ = converged(model, times, seconds=self.seconds, enough=AGREEMENT)
        return self._trajectory(model, fields)

    def _finer(self, **sections: dict) -> xr.Dataset:
        """By wider stencils, or else by more points, at the grid's own points."""
        model = self.model
        points = list(model.shape)
        if model.case.grid.accuracy == 6:
            points = [ceil(1.5 * n) for n in model.shape]
        finer = self.roughly(model.replaced(grid={"accuracy": 6}, **sections).on_grid(points))
        fields = {field: finer[field].values for field in model.fields}
        if tuple(points) != model.shape:
            fields = {
                name: fourier.values(fourier.spectra_of(f), model.shape)
                for name, f in fields.items()
            }
        return self._trajectory(model, fields)

    def _estimate(self, failure: KvnError, **sections: dict) -> Reference:
        doubt = str(failure)
        try:
            return Reference(self._finer(**sections) if self.model.shape else self.discrete, doubt)
        except KvnError:
            return Reference(None, doubt)

    @cached_property
    def discrete(self) -> xr.Dataset:
        """`rk4`: the same equations on the same grid."""
        if (given := self._given["rk4"]) is not None:
            return given
        with warnings.catch_warnings(action="ignore", category=KvnWarning):
            return simulate(self.model.case, "rk4")

    @cached_property
    def _spectral(self) -> xr.Dataset | KvnError:
        try:
            given = self._given["spectral"]
            return self.solved(self.model) if given is None else given
        except KvnError as failure:
            return failure

    @cached_property
    def limit(self) -> Reference:
        """The same equations without a grid."""
        model, true = self.model, self._spectral
        if model.limit is model:
            return self._estimate(true) if isinstance(true, KvnError) else Reference(true)
        try:
            if isinstance(true, TooSlowError):
                raise true  # these equations cost as much
            return Reference(self.solved(model.limit))
        except KvnError as failure:
            return self._estimate(failure)

    @cached_property
    def true(self) -> Reference:
        """The real problem."""
        if self.model.limit is self.model:
            return self.limit
        if not isinstance(true := self._spectral, KvnError):
            return Reference(true)
        if self.model.truer:
            return self._estimate(true, **self.model.truer)
        return Reference(None, self.limit.doubt or str(true))
