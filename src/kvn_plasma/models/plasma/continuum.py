"""The fluid's equations before a grid: the true ones, and those that the stencils converge to.

Each term is written for all three components and axes. Those that a case lacks are then dropped.
"""

from collections.abc import Callable, Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from kvn_plasma.case.model import Case
from kvn_plasma.case.sections import AXES
from kvn_plasma.core.polynomial import Factor, Polynomial, collected
from kvn_plasma.models.plasma.stencil import gauss_factor, levi_civita

#: The functions of the ions' density n₀ that the equations name.
PROFILES: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "density": np.positive,
    "log density": np.log,
    "inverse density": np.reciprocal,
}


class _Term(NamedTuple):
    """One term of the rate of a `field`: a coefficient times a product."""

    field: str
    #: Fields and `PROFILES` by name. The factor "E_x/y" is ∂E_x/∂y.
    factors: tuple[str, ...]
    coefficient: float


def _factor(text: str, case: Case) -> Factor | None:
    """Read a factor of a `_Term`. It is None if the case lacks its field or its axis."""
    axes = AXES[: len(case.grid.points)]
    name, _, along = text.partition("/")
    if name not in (*case.fields, *PROFILES) or (along and along not in axes):
        return None
    orders = tuple(1 if axis == along else 0 for axis in axes)
    return Factor(name, orders)


def _polynomials(case: Case, names: tuple[str, ...], terms: list[_Term]) -> dict[str, Polynomial]:
    """Collect the terms of the quantities with these `names`, as far as the case has them."""
    kept: dict[str, list[tuple[list[Factor], float]]] = {name: [] for name in names}
    for term in terms:
        if term.field not in kept:
            continue
        factors = [_factor(text, case) for text in term.factors]
        present = [factor for factor in factors if factor is not None]
        if len(present) == len(factors):
            kept[term.field].append((present, term.coefficient))
    return {name: collected(own_terms) for name, own_terms in kept.items()}


def _frozen_terms(case: Case) -> Iterator[_Term]:
    """Yield the terms of the package's equations with n = n₀, each with its factor of `terms`."""
    plasma = case.plasma
    terms = case.terms
    force = terms.electric * plasma.charge / plasma.mass
    current = -terms.electric * plasma.charge / plasma.permittivity
    for i in AXES:
        yield _Term(f"u_{i}", (f"E_{i}",), force)
        yield _Term(f"E_{i}", ("density", f"u_{i}"), current)
        for j in AXES:
            yield _Term(f"u_{i}", (f"u_{j}", f"u_{i}/{j}"), -terms.advection)
    lorentz = terms.lorentz * plasma.charge / plasma.mass
    light_squared = terms.curl / (plasma.permittivity * plasma.permeability)
    for i, j, k, sign in levi_civita():
        yield _Term(f"u_{i}", (f"u_{j}", f"B_{k}"), sign * lorentz)
        yield _Term(f"E_{i}", (f"B_{k}/{j}",), sign * light_squared)
        yield _Term(f"B_{i}", (f"E_{k}/{j}",), -sign * terms.curl)


def _bunched_current(case: Case, share: float) -> Iterator[_Term]:
    """Yield a `share` of -(q/ε₀)·(n - n₀)·u, the current of the density that Gauss's law adds."""
    current = -case.terms.electric * case.plasma.charge / case.plasma.permittivity
    for i, j in product(AXES, AXES):
        yield _Term(f"E_{i}", (f"u_{i}", f"E_{j}/{j}"), share * current * gauss_factor(case))


def true_fluid(case: Case) -> dict[str, Polynomial]:
    """Give each field's rate in the real fluid of a `case`, whose n is from Gauss's law."""
    return _polynomials(case, case.fields, [*_frozen_terms(case), *_bunched_current(case, 1.0)])


def true_density(case: Case) -> dict[str, Polynomial]:
    """Give n = n₀ + ε₀∇·E/q for a `case`, under the name "n"."""
    terms = [_Term("n", ("density",), 1.0)]
    terms += [_Term("n", (f"E_{j}/{j}",), gauss_factor(case)) for j in AXES]
    return _polynomials(case, ("n",), terms)


def modelled_fluid(case: Case) -> dict[str, Polynomial]:
    """Give each field's rate in the equations that the stencils of a `case` converge to.

    Here u stands for the scaled velocity divided by √n₀. To the equations with n = n₀ they add

        ∂u/∂t += -½·u·∇·(n₀u)/n₀,

    which makes the advection conserve the energy. With `plasma.continuity` they also add the first
    order of √n in the force and in the current:

        ∂u/∂t += ½·(q/m)·E·(n - n₀)/n₀,    ∂E/∂t += -½·(q/ε₀)·(n - n₀)·u.
    """
    terms = list(_frozen_terms(case))
    compression = -case.terms.advection / 2
    force = case.terms.electric * case.plasma.charge / case.plasma.mass * gauss_factor(case) / 2
    for i, j in product(AXES, AXES):
        terms.append(_Term(f"u_{i}", (f"u_{i}", f"u_{j}/{j}"), compression))
        terms.append(_Term(f"u_{i}", (f"u_{i}", f"u_{j}", f"log density/{j}"), compression))
        if case.plasma.continuity:
            terms.append(_Term(f"u_{i}", ("inverse density", f"E_{i}", f"E_{j}/{j}"), force))
    if case.plasma.continuity:
        terms += _bunched_current(case, 0.5)
    return _polynomials(case, case.fields, terms)
