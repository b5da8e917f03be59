"""The cheapest circuit that meets a goal against the truth, on any model, stencil and grid."""

from collections.abc import Iterator
from math import inf

from kvn_plasma.accuracy.references import References
from kvn_plasma.case.advice import Keys, as_yaml
from kvn_plasma.errors import KvnError
from kvn_plasma.qsvt.preparation import HIGHEST_ORDER
from kvn_plasma.search.circuit_search import FINE_ENOUGH, CircuitSearch
from kvn_plasma.search.ladders import Ladders, joined
from kvn_plasma.support.work import OverAllowanceError

MOST_ORDER = 8
#: The orders that have a price, and the others.
PRICED = range(1, HIGHEST_ORDER + 1)
UNPRICED = range(HIGHEST_ORDER + 1, MOST_ORDER + 1)
#: One run of `rk4` may take this share of what is left of the allowance.
RK4_SHARE = 1 / 3

#: A grid's keys and references under each background.
Grid = list[tuple[Keys, References]]


def with_backgrounds(ladders: Ladders, keys: Keys, search: CircuitSearch) -> Grid:
    """The case with these keys, under each background that differs."""
    found = []
    for name in ("mean", "none") if ladders.truth.model.mean_field else ("none",):
        whole = joined(keys, {"kvn": {"protocol": "coherent", "background": name}})
        allowance = search.allowance.part(RK4_SHARE * search.allowance.left)
        found.append((whole, ladders.references(whole, allowance)))
    return found


class GridSearch:
    """It climbs the `ladders`, and hands each adequate grid to the `search`."""

    def __init__(self, ladders: Ladders, search: CircuitSearch) -> None:
        self._ladders = ladders
        self._search = search
        self._target = search.goal.target
        #: Each grid that was solved on, with the largest of its own errors.
        self._solved: list[tuple[float, Grid]] = []

    def _models(self) -> Iterator[tuple[Keys, float]]:
        """Each that is worth trying, with its own error. If none will do, the truest."""
        errors = []
        for keys in self._ladders.models():
            truth = self._ladders.truth
            model = truth.model.replaced(**keys)
            if not self._ladders.fixed and not isinstance(truth.real, KvnError):
                model = model.on_grid([max(n, 3) for n in truth.real.points])
            error = References(model, truth, self._search.allowance).model_error
            if keys:
                shown = as_yaml(keys["plasma"])
                self._search.say(f"plasma: {shown}: the model's own error is {error.distance:.2g}")
            errors.append((keys, error.most))
            if max(error.most, error.history.max()) < FINE_ENOUGH * self._target:
                break
        errors.sort(key=lambda pair: pair[1])
        yield errors[0]
        yield from (pair for pair in errors[1:] if pair[1] < self._target)

    def _grids(self, keys: Keys) -> Iterator[Grid]:
        for rung in self._ladders.grids(keys):
            try:
                yield with_backgrounds(self._ladders, rung, self._search)
            except OverAllowanceError:
                raise
            except KvnError:  # such as too few points for the stencils
                continue

    def _climb(self, keys: Keys, floor: float) -> None:
        """Try each adequate grid, until a finer one gains nothing. `floor` is the model's error."""
        search = self._search
        for grid in self._grids(keys):
            references = grid[0][1]
            model = references.model
            cheapest = max(model.shape, default=1).bit_count() == 1
            families = list(search.families(grid, PRICED))
            best = search.candidates[:1]
            highest = best[0].family.order if best and not best[0].goal.lucky else inf
            if search.trials and not any(search.can_win(f) for f in families if f.order <= highest):
                if cheapest or not best:
                    return
                continue
            if isinstance(references.states, OverAllowanceError):
                raise references.states
            if isinstance(references.states, KvnError):  # such as a density that is not positive
                continue
            own = references.grid_error
            whole = references.error(references.discrete, references.true)
            if model.shape:
                where = f"{list(model.shape)} points at accuracy {model.case.grid.accuracy}"
                search.say(f"{where}: rk4's error is {whole.distance:.2g}")
            self._solved.append((max(own.most, whole.most, own.history.max()), grid))
            fine = max(own.most, own.history.max()) < FINE_ENOUGH * max(self._target, floor)
            if max(own.most, whole.most) < self._target:
                search.on(families, fine)
            if fine and (cheapest or floor >= self._target):
                return
            # Where the reference's uncertainty alone misses the target, no grid shows a gain.
            if own.history.max() < self._target and own.uncertainty >= self._target:
                return

    def run(self) -> None:
        """Fill the search with trials."""
        search = self._search
        for model, floor in self._models():
            for stencils in self._ladders.stencils():
                keys = joined(model, stencils)
                try:
                    self._climb(keys, floor)
                except OverAllowanceError as reason:
                    accuracy = f" at accuracy {keys['grid']['accuracy']}" if stencils else ""
                    refines = self._ladders.truth.model.shape and not self._ladders.fixed
                    what = "finer grids" if refines else "any order"
                    search.untried.append(f"{what}{accuracy}, as {reason}")
                if floor >= self._target and self._solved:
                    break
        if search.candidates or not self._solved:
            return
        # The smallest grid that leaves half of the target, or else the truest.
        _, grid = min(
            self._solved,
            key=lambda pair: (max(pair[0], self._target / 2), pair[1][0][1].model.size),
        )
        orders = UNPRICED if search.trials else range(1, MOST_ORDER + 1)
        search.on(search.families(grid, orders))
