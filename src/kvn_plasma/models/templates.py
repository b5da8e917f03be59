"""A model's templates: stencils of a higher accuracy, and the sets that they make on a grid."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from math import prod

import numpy as np
from numpy.typing import ArrayLike

from kvn_plasma.case.sections import Grid
from kvn_plasma.core.lattice import Lattice, Template
from kvn_plasma.core.polynomial import ROUNDING
from kvn_plasma.core.system import Sets
from kvn_plasma.errors import KvnError

#: For each accuracy, the weights of the second-order stencils at the spacings Δx, 2Δx and 3Δx.
WEIGHTS = {2: (1.0,), 4: (4 / 3, -1 / 3), 6: (1.5, -0.6, 0.1)}


class _TooShortError(Exception):
    """The grid is too short for a stencil."""


def shifted(cells: np.ndarray, offset: ArrayLike, shape: tuple[int, ...]) -> np.ndarray:
    """Move `cells`, over (axis, cell), by an `offset` on a periodic grid of this `shape`."""
    moved = cells + np.array(offset, int)[:, None]
    return moved % np.array(shape, int)[:, None]


def sets_at(template: Template, cells: np.ndarray, shape: tuple[int, ...]) -> Sets:
    """List the sets of a `template` at some `cells`, over (axis, cell), of a grid's `shape`."""
    strides = np.array([prod(shape[axis + 1 :]) for axis in range(len(shape))], int)
    members = []
    for field, offset in zip(template.fields, template.offsets, strict=True):
        flat_cells = strides @ shifted(cells, offset, shape)
        members.append(field * prod(shape) + flat_cells)
    factor = template.profile.at(cells) if template.profile else np.ones(cells.shape[1])
    return Sets(np.stack(members, axis=1), np.outer(factor, template.couplings))


def largest_quadratic_coupling(lattice: Lattice) -> float:
    """Find the largest coupling among the sets of three variables in a `lattice`, or else 0."""
    triples = [template for template in lattice.templates if len(template.fields) == 3]
    return max((abs(coupling) for triple in triples for coupling in triple.couplings), default=0.0)


def _vanishes_by_wrapping(template: Template, shape: tuple[int, ...]) -> bool:
    """Tell whether a short grid puts members on one variable, and their couplings then cancel.

    Raises:
        _TooShortError: If they fall on one variable, and do not cancel.
    """
    totals: dict[tuple[int, ...], float] = defaultdict(float)
    members = zip(template.fields, template.offsets, template.couplings, strict=True)
    for field, offset, coupling in members:
        cell = [shift % points for shift, points in zip(offset, shape, strict=True)]
        totals[field, *cell] += coupling
    if len(totals) == len(template.fields):
        return False
    if any(totals.values()):
        raise _TooShortError
    return True


def _summed(parts: list[np.ndarray]) -> tuple[float, ...]:
    """Add up couplings. What cancels is exactly 0, since a circuit pays for each that is not."""
    total = np.sum(parts, axis=0)
    total[abs(total) < ROUNDING * np.abs(parts).max()] = 0
    return tuple(total.tolist())


def extrapolated(
    templates: Callable[[list[float]], Iterable[Template]], grid: Grid
) -> list[Template]:
    """Make stencils of the grid's accuracy: a sum of the second-order ones on every h-th point.

    A centred stencil's error is even in h, so the weights cancel its first terms (Richardson). At
    accuracy 4 the sum is (4·D(Δx) - D(2Δx))/3. Each part conserves the norm, so the sum does too.

    Args:
        templates: Makes the stencils of second order for any spacing.
        grid: The grid.

    Raises:
        KvnError: If the grid has too few points for the stencils.
    """
    parts: dict[Template, list[np.ndarray]] = defaultdict(list)
    for h, weight in enumerate(WEIGHTS[grid.accuracy], 1):
        for template in templates([h * step for step in grid.steps]):
            offsets = tuple(tuple(h * n for n in offset) for offset in template.offsets)
            place = template._replace(offsets=offsets, couplings=())
            parts[place].append(weight * np.array(template.couplings))
    summed = [place._replace(couplings=_summed(couplings)) for place, couplings in parts.items()]
    shape = tuple(grid.points)
    try:
        return [template for template in summed if not _vanishes_by_wrapping(template, shape)]
    except _TooShortError:
        reach = np.max([np.ptp(template.offsets, axis=0) for template in summed], axis=0)
        remedy = ", or lower grid.accuracy" if grid.accuracy > 2 else ""
        raise KvnError(
            f"grid.points: {grid.points} is too few for the stencils, which wrap onto themselves. "
            f"Use {np.maximum(reach + 1, grid.points).tolist()}{remedy}."
        ) from None
