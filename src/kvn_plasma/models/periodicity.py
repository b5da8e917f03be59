"""Warnings of a source that does not meet itself at the boundary of the periodic grid."""

import numpy as np

from kvn_plasma.models.case_on_grid import CaseOnGrid

#: Data jump if their step across the boundary is over this many times the largest inside.
DATA_JUMP = 2
#: A formula jumps if it misses its own first value by over this share of its range,
FORMULA_JUMP = 0.01
#: and by more than this share of its size, which is rounding.
JUMP_ROUNDING = 1e-12


def _jumps(model: CaseOnGrid, key: str, axis: int) -> bool:
    cells = model.watched_cells()
    values = np.moveaxis(model.values(key, cells), axis, 0)
    if not isinstance(model.case.sources[key], str):
        largest_inside = abs(np.diff(values, axis=0)).max(initial=0)
        return bool(abs(values[0] - values[-1]).max() > DATA_JUMP * largest_inside)

    # A formula also has values a whole period after the first cells, which should repeat theirs.
    beyond = cells.take([0], axis + 1)
    beyond[axis] += model.shape[axis]
    try:
        values_beyond = np.moveaxis(model.values(key, beyond), axis, 0)[0]
    except ValueError:  # it is not even finite there
        return True
    allowed = FORMULA_JUMP * np.ptp(values) + JUMP_ROUNDING * abs(values).max()
    return bool(abs(values_beyond - values[0]).max() > allowed)


def periodicity_warnings(model: CaseOnGrid) -> list[str]:
    """Warn of each source of a `model`, on each axis along which it is not periodic."""
    return [
        f"{key} is not periodic in {name}, so it jumps at the boundary. Make it periodic, or "
        "lengthen the grid until it has died away."
        for key in model.case.sources
        for axis, name in enumerate(model.axes)
        if _jumps(model, key, axis)
    ]
