"""The models, stencils and grids that every search climbs, from the cheapest on."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from kvn_plasma.accuracy.references import References
from kvn_plasma.accuracy.truth import Truth
from kvn_plasma.case.advice import Adviser, Keys, why_fixed
from kvn_plasma.errors import KvnError
from kvn_plasma.models import model_of
from kvn_plasma.models.sample import reach
from kvn_plasma.models.templates import WEIGHTS
from kvn_plasma.support.work import Allowance

#: Powers of two, which take the fewest gates, and the sizes halfway between.
SIZES = sorted(n << k for n in (3, 4) for k in range(15))
#: The axes get points in proportion to the shortest wave that has this share of a field.
MAIN_WAVES = 0.01
#: No stencil is as wide as this.
WIDE = 64
#: The work of applying advice, and of making its stencils for each template.
APPLY_SECONDS, TEMPLATE_SECONDS = 3e-3, 1e-4


def joined(first: Keys, second: Keys) -> Keys:
    """The keys of both, by section. The second's win."""
    return {name: first.get(name, {}) | second.get(name, {}) for name in first | second}


class Ladders:
    """For the problem of a `Truth`. `fixed` says why it must keep its points, if it must."""

    def __init__(self, adviser: Adviser, truth: Truth, fixed: str | None = None) -> None:
        self.adviser = adviser
        self.truth = truth
        self.fixed = why_fixed(adviser.case) if fixed is None else fixed
        self._model = truth.model

    def references(self, keys: Keys, allowance: Allowance) -> References:
        """Of the case with these keys, at the truth's times. Raises `KvnError` on bad keys."""
        allowance.spend(APPLY_SECONDS)
        own = self._model.case
        model = model_of(
            self.adviser.applied(keys).replaced(time=dict(own.time), qsvt=dict(own.qsvt))
        )
        allowance.charge(TEMPLATE_SECONDS * len(model.lattice.templates))
        return References(model, self.truth, allowance)

    def models(self) -> list[Keys]:
        """The models that there are of this problem, the simplest first."""
        truer = self._model.replaced(plasma={"continuity": False}).truer
        return [{"plasma": {"continuity": False}}, truer] if truer else [{}]

    def stencils(self) -> list[Keys]:
        """The widest first, which need the fewest points."""
        if not self._model.shape:
            return [{}]
        return [{"grid": {"accuracy": accuracy}} for accuracy in sorted(WEIGHTS, reverse=True)]

    def _highest_modes(self) -> np.ndarray:
        """On each axis, the one that sets its share of the points."""
        real = self.truth.real
        assert not isinstance(real, KvnError)
        wanted = self._model.case.observable
        named = np.abs(wanted.mode) if wanted and wanted.mode else 0
        # However faint its waves, an axis along which the solution varies is refined too.
        varies = np.array(real.points) > 1
        return np.maximum(np.maximum(real.needed_modes(MAIN_WAVES), named), varies)

    def _roomy(self, keys: Keys, points: list[int], spare: np.ndarray) -> list[int]:
        """With room for the stencils on the `spare` axes, which have few waves or none."""
        if not spare.any():
            return points
        model = self._model.replaced(**keys)
        with suppress(KvnError):
            _ = model.on_grid(points).lattice
            return points
        fewest = reach(model.on_grid([WIDE] * len(points))) + 1
        return np.where(spare, np.maximum(points, fewest), points).tolist()

    def grids(self, keys: Keys) -> Iterator[Keys]:
        """These keys on ever more points, with each axis as fine as its waves need."""
        if self.fixed or not self._model.shape:
            yield keys
            return
        highest = self._highest_modes()
        shares = highest / max(highest.max(), 1)
        wanted = self._model.case.observable
        fewest = 2 * np.abs(wanted.mode) + 1 if wanted and wanted.mode else np.zeros_like(highest)
        last = None
        for size in SIZES:
            if size < fewest.max():
                continue
            least = np.maximum(size * shares, fewest)
            points = [min(n for n in SIZES if n >= needed) for needed in least]
            points = self._roomy(keys, points, shares < 1)
            if points != last:
                yield joined({"grid": {"points": points}}, keys)
            last = points

    def climb(self, keys: Keys, allowance: Allowance) -> Iterator[tuple[Keys, References]]:
        """The `grids` on which the keys hold, with their references.

        Raises `OverAllowanceError` once the allowance has no room for another.
        """
        for rung in self.grids(keys):
            allowance.require(APPLY_SECONDS)
            try:
                references = self.references(rung, allowance)
            except KvnError:  # such as too few points for the stencils
                continue
            yield rung, references
