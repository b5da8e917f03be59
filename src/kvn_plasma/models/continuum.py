"""Any model's equations before a grid, solved ever more tightly until two runs agree.

They must agree in what is asked for: the observable over its own size, however weak it is beside
the fields, and each group of fields over its own. Their distance is the solution's uncertainty.
"""

from collections.abc import Callable, Collection
from contextlib import suppress

import numpy as np

from kvn_plasma.case.model import DataFile
from kvn_plasma.core import fourier
from kvn_plasma.core.polynomial import Factor, Polynomial, collected
from kvn_plasma.core.spectral import Continuum, NotConvergedError, Solver
from kvn_plasma.errors import KvnError, warn
from kvn_plasma.models.base import Model
from kvn_plasma.models.converged import Converged
from kvn_plasma.support.work import Allowance

#: Data with more than the first share of their variation in the grid's top third of modes are
#: rough. With more than the second, they do not say what lies between their points.
ROUGH, UNRESOLVED = 1e-3, 0.03
#: The error in one step that each run allows, down to the rounding of a float.
TOLERANCES = (3e-5, 1e-7, 3e-10, 1e-12, 3e-14, 1e-15)
#: Where only the first of those can be met, that run is compared with one to this.
LOOSEST = 1e-3
#: By default, refining stops at this uncertainty.
CONVERGED = 1e-6
#: From this uncertainty on, further digits are worth only so many times the work so far, or so
#: many seconds.
USABLE = 1e-2
FURTHER_WORK = 8
FURTHER_SECONDS = 3.0

#: The names of the profiles that each product is made of, by its own name.
Products = dict[str, list[str]]


def _check_data(model: Model) -> None:
    for key, source in model.case.sources.items():
        if not isinstance(source, DataFile) or not model.shape:
            continue
        values = model.values(key, np.indices(model.shape))
        spectra = fourier.spectra_of(values[None] - values.mean())
        modes = fourier.modes_of(spectra)
        smooth = fourier.resized(fourier.resized(spectra, tuple(k - k // 3 for k in modes)), modes)
        top, whole = fourier.norms(np.r_[spectra - smooth, spectra])
        if top > ROUGH * whole + 1e-13 * abs(values).max():
            found = f"{key} has {top / whole:.1%} of its variation in the grid's shortest waves"
            remedy = "Smooth the data, or give them on more points."
            if top > UNRESOLVED * whole:
                raise NotConvergedError(
                    f"spectral does not converge: {found}, as with a jump or noise, so what lies "
                    f"between its points is unknown. {remedy}"
                )
            warn(f"{found}. spectral starts from its Fourier series. {remedy}", model.case.source)


def _number_of(model: Model) -> Callable[[np.ndarray], np.ndarray] | None:
    """The observable as a function of spectra over (time, field, *modes)."""
    wanted = model.case.observable
    if wanted is None:
        return None
    row = model.fields.index(wanted.field)
    grid = model.case.grid
    if wanted.mode is None:
        shares = np.divide(grid.cells_at(wanted.point or []), model.shape).tolist()
        return lambda spectra: fourier.value_at(spectra[:, row], shares or [0])
    mode = wanted.mode
    return lambda spectra: fourier.coefficient(spectra[:, row], mode) * grid.phase_of(mode)


def _with_products(rate: Polynomial, fields: Collection[str]) -> tuple[Polynomial, Products]:
    """With one profile for each term's product of them, which may be periodic though x is not."""
    terms = []
    products: Products = {}
    for term, coefficient in rate.items():
        plain = [f for f in term if f.name not in fields and not any(f.orders)]
        others = [factor for factor in term if factor not in plain]
        products |= {f.name: [f.name] for f in others if f.name not in fields}
        if plain:
            name = "*".join(factor.name for factor in plain)
            products[name] = [factor.name for factor in plain]
            others.append(Factor(name, plain[0].orders))
        terms.append((others, coefficient))
    return collected(terms), products


def continuum_of(model: Model) -> Continuum:
    """Raises `NotConvergedError` if the fields between the grid's points are not known."""
    _check_data(model)
    points, hidden = model.sight
    if hidden:
        raise NotConvergedError(f"spectral does not converge: {hidden}. Widen it.")
    listed = model.on_grid(np.maximum(points, 3).tolist()) if model.large else model
    scales = listed.scales.reshape(-1, listed.cells).mean(axis=1)[: len(model.fields)]
    rates = listed.continuum
    equations = {}
    products: Products = {}
    for name, rate in (rates | listed.derived).items():
        equations[name], own = _with_products(rate, model.fields)
        products |= own

    def sample(points: tuple[int, ...]) -> dict[str, np.ndarray]:
        other = model.on_grid(points)
        cells = np.indices(points)
        profiles = other.profiles
        try:
            given = dict(zip(model.fields, other.initial_fields, strict=True))
            for name, factors in products.items():
                given[name] = np.prod([profiles[factor](cells) for factor in factors], axis=0)
        except KvnError as error:
            raise NotConvergedError(
                f"spectral needs values between the grid's points, where {error}"
            ) from None
        return given

    equations = {field: equations[field] for field in model.fields}
    lengths = tuple(model.case.grid.lengths)
    return Continuum(equations, lengths, scales, sample, points, _number_of(model))


def converged(
    model: Model,
    times: np.ndarray,
    allowance: Allowance | None = None,
    enough: Callable[[Converged], bool] = lambda found: found.uncertainty <= CONVERGED,
) -> Converged:
    """The best solution that there is room for, or the first that is `enough`, at `times` from 0.

    Raises `NotConvergedError` if not even the first run can be made.
    """
    allowance = allowance or Allowance()
    continuum = continuum_of(model)
    spent = allowance.spent
    # One run is of no use without another.
    solver = Solver(continuum, allowance.part(0.7 * allowance.left))
    found = Converged(model, continuum, solver.run(times, TOLERANCES[0]), None)
    for tolerance in TOLERANCES[1:]:
        solver.allowance = allowance.part(0.8 * allowance.left)
        if found.field_uncertainty <= USABLE:
            further = max(FURTHER_SECONDS, FURTHER_WORK * (allowance.spent - spent))
            solver.allowance = allowance.part(further)
        try:
            found = Converged(model, continuum, solver.run(times, tolerance), found.solution)
        except NotConvergedError as failure:
            if tolerance == TOLERANCES[1]:
                solver.allowance = allowance
                with suppress(NotConvergedError):
                    found = Converged(model, continuum, found.solution, solver.run(times, LOOSEST))
            found.obstacle = str(failure)
            break
        if enough(found):
            break
    return found


def solved_once(
    model: Model, times: np.ndarray, tolerance: float, allowance: Allowance
) -> Converged:
    """One run to this tolerance, whose uncertainty is not known."""
    continuum = continuum_of(model)
    return Converged(model, continuum, Solver(continuum, allowance).run(times, tolerance), None)
