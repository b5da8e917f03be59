"""Solves any model's equations without a grid, to ever tighter tolerances until two runs agree.

They must agree in what is asked for. That is the observable, relative to its own peak however weak
it is beside the fields, or else each group of fields, relative to its own RMS. The distance between
the runs is the solution's uncertainty.
"""

from collections.abc import Callable, Collection
from contextlib import suppress

import numpy as np

from kvn_plasma.case.sections import FEWEST_POINTS, DataFile
from kvn_plasma.core import fourier
from kvn_plasma.core.polynomial import Factor, Polynomial, collected
from kvn_plasma.core.spectral import Continuum, NotConvergedError, Solver
from kvn_plasma.errors import KvnError, warn
from kvn_plasma.models.base import Model
from kvn_plasma.models.converged import Converged
from kvn_plasma.support.work import Allowance

#: Data with more than this share of their variation in the grid's top third of modes are rough.
ROUGH_DATA = 1e-3
#: With more than this share there, they do not say what lies between their points.
UNRESOLVED_DATA = 0.03
#: Variation below this share of the data's size is rounding.
DATA_ROUNDING = 1e-13

#: The error in one step that each run allows in turn, down to the rounding of a float.
TOLERANCES = (3e-5, 1e-7, 3e-10, 1e-12, 3e-14, 1e-15)
#: If only the first of those can be met, that run is compared with a run to this looser tolerance.
FALLBACK_TOLERANCE = 1e-3
#: By default, refining stops at this relative uncertainty.
CONVERGED = 1e-6
#: A solution with at most this relative uncertainty is of use.
USABLE = 1e-2
#: Further digits of a usable solution are worth only this many times the work so far,
FURTHER_WORK = 8
#: or this many seconds, if that is more.
FURTHER_SECONDS = 3.0
#: The share of the allowance that the first run may take. Its uncertainty needs a second run.
FIRST_RUN_SHARE = 0.7
#: The share of what is left that each later run may take, which leaves room for the fallback.
LATER_RUN_SHARE = 0.8

#: The names of the profiles that each product of profiles is made of, by its own name.
Products = dict[str, list[str]]


def _check_data(model: Model, key: str) -> None:
    """Warn of data that are rough on their grid, and refuse those that it does not resolve."""
    values = model.listed(key)
    spectra = fourier.spectra_of(values[None] - values.mean())
    modes = fourier.modes_of(spectra)
    lower_modes = tuple(highest - highest // 3 for highest in modes)
    smooth = fourier.resized(fourier.resized(spectra, lower_modes), modes)
    top, whole = fourier.norms(np.concatenate([spectra - smooth, spectra]))
    if top <= ROUGH_DATA * whole + DATA_ROUNDING * abs(values).max():
        return
    found = f"{key} has {top / whole:.1%} of its variation in the grid's shortest waves"
    remedy = "Smooth the data, or give them on more points."
    if top > UNRESOLVED_DATA * whole:
        raise NotConvergedError(
            f"spectral does not converge: {found}, as with a jump or noise, so what lies "
            f"between its points is unknown. {remedy}"
        )
    warn(f"{found}. spectral starts from its Fourier series. {remedy}", model.case.source)


def _number_of(model: Model) -> Callable[[np.ndarray], np.ndarray] | None:
    """Make the observable into a function of spectra over (time, field, *modes)."""
    observable = model.case.observable
    if observable is None:
        return None
    row = model.fields.index(observable.field)
    grid = model.case.grid
    mode = observable.mode
    if mode is not None:
        return lambda spectra: fourier.coefficient(spectra[:, row], mode) * grid.phase_of(mode)
    cell = grid.cells_at(observable.point or [])
    # Without a grid, the solver has one axis of one point.
    shares_of_box = np.divide(cell, model.shape).tolist() or [0]
    return lambda spectra: fourier.value_at(spectra[:, row], shares_of_box)


def _with_products(rate: Polynomial, fields: Collection[str]) -> tuple[Polynomial, Products]:
    """Rewrite a rate with one profile in place of each term's product of profiles.

    A product may be periodic though its factors are not, as in x·exp(-x²). A profile under a
    derivative stays a factor of its own.
    """
    terms = []
    products: Products = {}
    for term, coefficient in rate.items():
        plain = [factor for factor in term if factor.name not in fields and not any(factor.orders)]
        kept = [factor for factor in term if factor not in plain]
        for factor in kept:
            if factor.name not in fields:
                products[factor.name] = [factor.name]
        if plain:
            names = [factor.name for factor in plain]
            product = "*".join(names)
            products[product] = names
            kept.append(Factor(product, plain[0].orders))
        terms.append((kept, coefficient))
    return collected(terms), products


def continuum_of(model: Model) -> Continuum:
    """Put the true equations of a `model` into the form that the spectral solver takes.

    Raises:
        NotConvergedError: If the fields between the grid's points are not known.
    """
    for key, source in model.case.sources.items():
        if isinstance(source, DataFile) and model.shape:
            _check_data(model, key)
    sight = model.sight
    if sight.hidden:
        raise NotConvergedError(f"spectral does not converge: {sight.hidden}. Widen it.")

    listed = model
    if model.large:
        listed = model.on_grid(np.maximum(sight.points, FEWEST_POINTS).tolist())
    mean_scales = listed.scales.reshape(-1, listed.cells).mean(axis=1)
    field_scales = mean_scales[: len(model.fields)]  # twins are left out

    # The `derived` quantities are not evolved, but their profiles must be sampled too.
    polynomials = {}
    products: Products = {}
    for name, polynomial in (listed.continuum | listed.derived).items():
        polynomials[name], own_products = _with_products(polynomial, model.fields)
        products |= own_products
    rates = {field: polynomials[field] for field in model.fields}

    def sample(points: tuple[int, ...]) -> dict[str, np.ndarray]:
        """Evaluate the initial fields and the products of profiles on so many points."""
        other = model.on_grid(points)
        cells = np.indices(points)
        profiles = other.profiles
        try:
            values = dict(zip(model.fields, other.initial_fields, strict=True))
            for name, factors in products.items():
                values[name] = np.prod([profiles[factor](cells) for factor in factors], axis=0)
        except KvnError as error:
            raise NotConvergedError(
                f"spectral needs values between the grid's points, where {error}"
            ) from None
        return values

    lengths = tuple(model.case.grid.lengths)
    return Continuum(rates, lengths, field_scales, sample, sight.points, _number_of(model))


def _is_converged(solved: Converged) -> bool:
    return solved.uncertainty <= CONVERGED


def converged(
    model: Model,
    times: np.ndarray,
    allowance: Allowance | None = None,
    enough: Callable[[Converged], bool] = _is_converged,
) -> Converged:
    """Solve a model's true equations to each of the `TOLERANCES` in turn.

    Args:
        model: The model.
        times: The times at which the solution is wanted, from 0.
        allowance: What the work is charged to. By default there is no limit.
        enough: Tells whether a solution is certain enough.

    Returns:
        The first solution that is enough, or else the best that could be had.

    Raises:
        NotConvergedError: If not even the first run can be made.
    """
    allowance = allowance or Allowance()
    continuum = continuum_of(model)
    spent_before = allowance.spent
    solver = Solver(continuum, allowance.part(FIRST_RUN_SHARE * allowance.left))
    solution = solver.run(times, TOLERANCES[0])
    looser = None
    best = Converged(model, continuum, solution, looser)
    for tolerance in TOLERANCES[1:]:
        if best.field_uncertainty <= USABLE:
            seconds = max(FURTHER_SECONDS, FURTHER_WORK * (allowance.spent - spent_before))
        else:
            seconds = LATER_RUN_SHARE * allowance.left
        try:
            tighter = solver.run(times, tolerance, allowance.part(seconds))
        except NotConvergedError as failure:
            if looser is None:
                with suppress(NotConvergedError):
                    looser = solver.run(times, FALLBACK_TOLERANCE, allowance)
            return Converged(model, continuum, solution, looser, obstacle=str(failure))
        looser = solution
        solution = tighter
        best = Converged(model, continuum, solution, looser)
        if enough(best):
            break
    return best


def solved_once(
    model: Model, times: np.ndarray, tolerance: float, allowance: Allowance
) -> Converged:
    """Make one run to a `tolerance`, whose uncertainty is not known. The rest is as `converged`."""
    continuum = continuum_of(model)
    solution = Solver(continuum, allowance).run(times, tolerance)
    return Converged(model, continuum, solution, looser=None)
