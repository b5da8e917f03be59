"""The cheapest circuit and the cheapest classical method that meet an error against the true
solution. Each side chooses its own grid, accuracy and model."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from math import ceil
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from kvn_plasma.accuracy.references import References
from kvn_plasma.accuracy.runs import Budget, OverBudgetError, error_of
from kvn_plasma.case.formula import names_in
from kvn_plasma.core import fourier, rk4
from kvn_plasma.errors import KvnError
from kvn_plasma.models import Model
from kvn_plasma.models.continuum import converged
from kvn_plasma.models.sample import reach, waves_of
from kvn_plasma.models.templates import WEIGHTS
from kvn_plasma.routes.clock import Clock
from kvn_plasma.search.circuit_search import CircuitSearch, Target, describe
from kvn_plasma.trajectory import trajectory_of

if TYPE_CHECKING:
    import xarray as xr

#: Powers of two, which take the fewest gates, and the sizes halfway between.
SIZES = sorted(n << k for n in (3, 4) for k in range(15))
#: Of the target: the most that may lie between a grid's points, and the grid's error below which
#: no finer one is tried.
FINE_ENOUGH = 0.2
#: The longest step of `rk4` that is stable, times the fastest rate.
STABLE = 2.8
#: The tolerances of `spectral` that are tried, as shares of the target.
TOLERANCES = (0.3, 0.1, 0.03, 1e-2, 1e-3, 1e-4, 1e-5)


def _resampled(fields: dict[str, np.ndarray], shape: tuple[int, ...]) -> dict[str, np.ndarray]:
    return {name: fourier.values(fourier.spectra_of(f), shape) for name, f in fields.items()}


class Truth:
    """The converged solution of a model's true problem, on any grid. The model has a fixed step."""

    def __init__(self, model: Model, error: float, seconds: float) -> None:
        self.clock = Clock.of(model.case, model.case.time.dt or 0)
        self.error, self._seconds = error, seconds
        self._classical: dict[str, xr.Dataset] = {}
        waves = waves_of(model, error) if model.shape else []
        self._tops = np.array([max(numbers, default=0) for numbers in waves], int)
        # Solved again if need be, on points that hold every mode, so that it can be interpolated.
        self.model, points = model, tuple(np.maximum(8 * self._tops, 3).tolist())
        while True:
            fine = model.on_grid(points)
            self._fields, needed = self.solved(fine, enough=error / 100)
            if all(n <= held for n, held in zip(needed, points, strict=True)):
                break
            points = tuple(max(3, ceil(1.2 * n)) for n in needed)
        # However faint its waves, an axis along which the solution varies is refined too.
        self._tops = np.maximum(self._tops, np.array(needed, int) > 1)
        self.fine_model, self.fine = fine, self.trajectory(fine, self._fields)

    def solved(
        self, model: Model, **limits: float
    ) -> tuple[dict[str, np.ndarray], tuple[int, ...]]:
        times = self.clock.method_saved * self.clock.dt
        fields, solution = converged(model, times, seconds=self._seconds, **limits)
        return fields, solution.points

    def trajectory(self, model: Model, values: np.ndarray | dict[str, np.ndarray]) -> xr.Dataset:
        return trajectory_of(model, values, self.clock.saved, {"dt": self.clock.dt})

    def on(self, model: Model) -> list[xr.Dataset]:
        """At a model's points. On few of them, other waves pass for an observable's, so then the
        solution on fine ones follows."""
        if not model.shape:
            return [self.fine]
        fields = _resampled(self._fields, model.shape)
        return [self.trajectory(model, fields), *[self.fine] * bool(model.case.observable)]

    def error_of(self, model: Model, run: xr.Dataset) -> float:
        with np.errstate(all="ignore"):
            errors = [error_of(run, truth, model) for truth in self.on(model)]
        return float(np.nan_to_num(np.max(errors), nan=np.inf))

    def classical(self, model: Model, budget: Budget) -> xr.Dataset:
        """A model's own solution on its grid."""
        if model.key not in self._classical:
            budget.route(model, "rk4")
            self._classical[model.key] = References(model, self.fine).roughly(model)
        return self._classical[model.key]

    def target(self, model: Model, budget: Budget) -> Target:
        return Target(self.on(model), self.classical(model, budget))

    def variants(self) -> list[Model]:
        """The models that there are of this problem, the truest first."""
        plain = self.model.replaced(plasma={"continuity": False})
        return [plain.replaced(**plain.truer), plain] if plain.truer else [plain]

    def _held_by(self, shape: tuple[int, ...]) -> bool:
        """Fields are compared at a grid's points, which would hide a wave that is 0 at them all."""
        if not shape or self.model.case.observable:
            return True
        fine = self.fine_model
        seen = _resampled(_resampled(self._fields, shape), fine.shape)
        return error_of(self.trajectory(fine, seen), self.fine, fine) < FINE_ENOUGH * self.error

    def grids(self, model: Model) -> Iterator[Model]:
        """From the coarsest that holds the fields, with each axis as fine as its waves need."""
        tops = self._tops
        for size in (n for n in SIZES if n > 2 * tops.max(initial=0)):
            wanted = np.maximum(size * tops / max(tops.max(initial=0), 1), 3)
            points = [min(n for n in SIZES if n >= least) for least in wanted]
            with suppress(KvnError):  # the stencils do not fit
                if self._held_by((other := _roomy(model, points, tops)).shape):
                    yield other
            if not tops.any():
                break


def _roomy(model: Model, points: list[int], tops: np.ndarray) -> Model:
    """With room for the stencils on the axes that have few waves or none."""
    with suppress(KvnError):
        if (other := model.on_grid(points)).lattice:
            return other
    wide = model.on_grid([64] * len(points))
    spare = (tops < tops.max()) | (tops == 0)
    other = model.on_grid(np.maximum(points, spare * (reach(wide) + 1)).tolist())
    _ = other.lattice
    return other


def keeps_its_grid(model: Model) -> bool:
    """Whether other points would make the case file another problem."""
    case = model.case
    formulas = [*case.sources.values(), *(case.equations or {}).values()]
    counts = [f"N{axis}" for axis in model.axes]
    return bool(case.data_files) or any(names_in(str(text), counts) for text in formulas)


def _accuracies(model: Model) -> Iterator[Model]:
    for accuracy in sorted(WEIGHTS, reverse=True) if model.shape else [model.case.grid.accuracy]:
        yield model.replaced(grid={"accuracy": accuracy})


def _model_error(truth: Truth, model: Model) -> float:
    if model.limit is model:
        return 0.0
    fine = model.on_grid(truth.fine_model.shape)
    try:
        fields, _ = truth.solved(fine.limit, tolerance=truth.error / 1e3)
    except KvnError:
        return np.inf
    return truth.error_of(fine, truth.trajectory(fine, fields))


def _climb(search: CircuitSearch, truth: Truth, stencils: Model, floor: float) -> None:
    """Try each adequate grid, until a finer one can gain nothing. `floor` is the model's error."""
    # If the model will not do, it still shows how near it comes.
    enough, fixed = truth.error if floor < truth.error else 1.2 * floor, keeps_its_grid(stencils)
    for model in [stencils] if fixed else truth.grids(stencils):
        grid = f"{list(model.shape)} points at accuracy {model.case.grid.accuracy}"
        try:
            if search.too_dear(model):
                return
            found = truth.error_of(model, truth.classical(model, search.budget))
        except OverBudgetError as reason:
            search.untried.append(f"{grid} and finer grids, as {reason}")
            return
        except KvnError:  # such as a density that is not positive on so few points
            continue
        if model.shape:
            search.say(f"{grid}: rk4's error is {found:.2g}")
        if found < enough or fixed:
            fine = found < floor + FINE_ENOUGH * truth.error
            search.on(model, partial(truth.target, budget=search.budget), fine)
            if floor >= truth.error or (fine and max(model.shape, default=1).bit_count() == 1):
                return


def cheapest_circuit(
    truth: Truth, budget: Budget, say: Callable[[str], None] = lambda _: None
) -> CircuitSearch:
    """The search, whose `choice` meets the error, with the readout's share, if any can."""
    search = CircuitSearch(truth.error, budget, say, shared=True)
    for variant in truth.variants():
        if floor := _model_error(truth, variant):
            keys = describe({"continuity": variant.case.plasma.continuity})
            say(f"plasma: {keys}: the model's own error is {floor:.2g}")
        for stencils in _accuracies(variant):
            if floor < truth.error or not search.trials:
                _climb(search, truth, stencils, floor)
    search.verify(partial(truth.target, budget=budget))
    return search


class Classical(NamedTuple):
    method: str
    points: list[int]
    #: CPU time, measured, with the set-up.
    seconds: float
    error: float
    #: What else it ran with.
    settings: dict[str, Any]


def _timed(work: Callable[[], Any]) -> tuple[Any, float]:
    start = time.process_time()
    with np.errstate(all="ignore"):
        return work(), time.process_time() - start


def _by_spectral(truth: Truth, model: Model) -> Iterator[Classical]:
    for tolerance in (share * truth.error for share in TOLERANCES):
        with suppress(KvnError):
            (fields, points), seconds = _timed(partial(truth.solved, model, tolerance=tolerance))
            error = truth.error_of(model, truth.trajectory(model, fields))
            yield Classical("spectral", list(points), seconds, error, {"tolerance": tolerance})


def _by_steps(truth: Truth, model: Model, method: str, longest: float) -> Iterator[Classical]:
    """`upwind` once, or `rk4` with ever shorter steps, until those no longer help."""
    clock, before = truth.clock, np.inf
    saved = clock.method_saved

    def states(step: float) -> np.ndarray:
        fresh = model.replaced()
        if method == "upwind":
            steps = fresh.upwind(clock.dt, clock.method_steps)
            return np.array([fresh.initial_state, *(x for n, x in steps if n in saved)])
        rows = [fresh.encoded_state]
        for span in np.diff(saved) * clock.dt:
            rows.append(rk4.integrate(fresh.system.rhs, rows[-1], span, ceil(span / step)))
        return np.array(rows) + fresh.uniform(fresh.background)

    step = min(STABLE / (model.probe.rate or 1), int(np.diff(saved).max()) * clock.dt)
    settings = {"accuracy": model.case.grid.accuracy, "continuity": model.case.plasma.continuity}
    while True:
        values, seconds = _timed(partial(states, step))
        error = truth.error_of(model, truth.trajectory(model, values))
        own = settings | {"step": step} if method == "rk4" else {}
        yield Classical(method, list(model.shape), seconds, error, own)
        if method == "upwind" or seconds > longest / 2 or 0.8 * before < error < 1:
            return
        step, before = step / 2, error


def cheapest_classical(truth: Truth, seconds: float) -> Classical | None:
    """Of `spectral`, `rk4` and `upwind`, each as coarse and loose as the error allows.

    A method is given up once a run of it takes longer than the best so far, or these `seconds`.
    """
    coarsest = next(truth.grids(truth.model), truth.model)
    best = next((run for run in _by_spectral(truth, coarsest) if run.error <= truth.error), None)
    for variant in truth.variants():
        methods = [("rk4", stencils) for stencils in _accuracies(variant)]
        methods += [("upwind", variant)] * (not variant.declines("upwind"))
        for method, stencils in methods:
            for model in truth.grids(stencils):
                longest, runs = best.seconds if best else seconds, []
                with suppress(KvnError):
                    for run in _by_steps(truth, model, method, longest):
                        runs.append(run)
                        if run.error <= truth.error:
                            best = run if run.seconds < longest else best
                            break
                if runs and (runs[-1].error <= truth.error or runs[0].seconds > longest):
                    break
    return best
