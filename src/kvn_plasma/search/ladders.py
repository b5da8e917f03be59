"""The models, stencils and grids that every search tries.

A *ladder* is a list of such choices in the order in which they are tried, and to *climb* it is to
go through them. Each choice is a change to the case file, such as {"grid": {"points": [16]}}.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from kvn_plasma.accuracy.references import References
from kvn_plasma.accuracy.truth import Truth
from kvn_plasma.case.advice import Adviser, Keys, why_fixed
from kvn_plasma.case.sections import FEWEST_POINTS
from kvn_plasma.errors import KvnError
from kvn_plasma.models import Model, model_of
from kvn_plasma.models.sample import reach
from kvn_plasma.models.templates import WEIGHTS
from kvn_plasma.support.work import Allowance

#: The points on an axis: 3, 4, 6, 8, 12 and so on. Powers of two take the fewest gates.
SIZES = sorted(base * 2**doublings for base in (3, 4) for doublings in range(15))
#: Each axis gets points in proportion to its highest mode that has this share of a field's size.
MAIN_WAVES = 0.01
#: More points than any stencil is wide.
WIDER_THAN_STENCILS = 64
#: The work of applying advice to a case, in seconds.
APPLY_SECONDS = 3e-3
#: The work of making the new case's stencils, for each template.
STENCIL_SECONDS = 1e-4


class Candidate(NamedTuple):
    """One change to the user's case, with the references of the case that it makes."""

    keys: Keys
    references: References


def joined(first: Keys, second: Keys) -> Keys:
    """Join two sets of keys, section by section. Where both have a key, the `second` wins."""
    return {name: first.get(name, {}) | second.get(name, {}) for name in first | second}


def on_true_points(model: Model, truth: Truth) -> Model:
    """Put a `model` on as many points as hold all modes of the real solution in `truth`."""
    assert not isinstance(truth.real, KvnError)
    return model.on_grid([max(points, FEWEST_POINTS) for points in truth.real.points])


class Ladders:
    """The ways to solve one problem, each as keys that change the user's case.

    Args:
        adviser: Applies keys to the case, as a user would.
        truth: The problem's solutions without a grid.
        fixed: A clause that says why the case must keep its points, or "" if it need not. By
            default the case is asked.
    """

    def __init__(self, adviser: Adviser, truth: Truth, fixed: str | None = None) -> None:
        self.adviser = adviser
        self.truth = truth
        self.fixed = why_fixed(adviser.case) if fixed is None else fixed
        self._model = truth.model

    def references(self, keys: Keys, allowance: Allowance) -> References:
        """Make the references of a changed case, at the truth's times.

        Args:
            keys: The change.
            allowance: What this work, and any run of `rk4` later, is charged to.

        Raises:
            KvnError: If the changed case is invalid, as with too few points for the stencils.
        """
        allowance.spend(APPLY_SECONDS)
        judged = self._model.case
        changed = self.adviser.applied(keys)
        model = model_of(changed.replaced(time=dict(judged.time), qsvt=dict(judged.qsvt)))
        allowance.charge(STENCIL_SECONDS * len(model.lattice.templates))
        return References(model, self.truth, allowance)

    def models(self) -> list[Keys]:
        """List the models that there are of this problem, the simplest first."""
        simplest: Keys = {"plasma": {"continuity": False}}
        truer = self._model.replaced(**simplest).truer
        return [simplest, truer] if truer else [{}]

    def stencils(self) -> list[Keys]:
        """List the stencils' accuracies, from the widest, which needs the fewest points."""
        if not self._model.shape:
            return [{}]
        return [{"grid": {"accuracy": accuracy}} for accuracy in sorted(WEIGHTS, reverse=True)]

    def _observed_mode(self) -> np.ndarray:
        """Give the size of the observable's mode on each axis, or zeros if it is no mode."""
        observable = self._model.case.observable
        if observable and observable.mode:
            return np.abs(observable.mode)
        return np.zeros(len(self._model.shape), int)

    def _axis_shares(self) -> np.ndarray:
        """Find the points that each axis needs, as a share of those of the finest axis."""
        real = self.truth.real
        assert not isinstance(real, KvnError)
        highest_modes = np.maximum(real.needed_modes(MAIN_WAVES), self._observed_mode())
        # However faint its waves, an axis along which the solution varies is refined too.
        varies = np.array(real.points) > 1
        highest_modes = np.where(varies, np.maximum(highest_modes, 1), highest_modes)
        return highest_modes / max(highest_modes.max(), 1)

    def _with_room(self, keys: Keys, points: list[int], coarse_axes: np.ndarray) -> list[int]:
        """Add points to the `coarse_axes`, which have few waves or none, if stencils need them."""
        if not coarse_axes.any():
            return points
        model = self._model.replaced(**keys)
        with suppress(KvnError):
            _ = model.on_grid(points).lattice  # refuses too few points
            return points
        wide = model.on_grid([WIDER_THAN_STENCILS] * len(points))
        fewest = reach(wide) + 1
        return np.where(coarse_axes, np.maximum(points, fewest), points).tolist()

    def grids(self, keys: Keys) -> Iterator[Keys]:
        """Yield these `keys` with ever more points, and each axis as fine as its waves need."""
        if self.fixed or not self._model.shape:
            yield keys
            return
        shares = self._axis_shares()
        fewest = 2 * self._observed_mode() + 1
        last = None
        for size in SIZES:
            if size < fewest.max():
                continue
            needed = np.maximum(size * shares, fewest)
            points = [min(n for n in SIZES if n >= least) for least in needed]
            points = self._with_room(keys, points, coarse_axes=shares < 1)
            if points != last:
                yield joined({"grid": {"points": points}}, keys)
            last = points

    def climb(self, keys: Keys, allowance: Allowance) -> Iterator[Candidate]:
        """Yield those of the `grids` that make a valid case, and charge them to an `allowance`.

        Raises:
            OverAllowanceError: Once there is no room for another.
        """
        for grid_keys in self.grids(keys):
            allowance.require(APPLY_SECONDS)
            try:
                references = self.references(grid_keys, allowance)
            except KvnError:  # such as too few points for the stencils
                continue
            yield Candidate(grid_keys, references)
