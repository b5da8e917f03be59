"""The search of `kvn tune --total` through the models, the stencils and the grids.

Each grid is first solved by `rk4`. Circuits are tried only where its error is below the target.
"""

from collections.abc import Iterator
from typing import NamedTuple

from kvn_plasma.accuracy.references import References
from kvn_plasma.case.advice import Keys, as_yaml
from kvn_plasma.errors import KvnError
from kvn_plasma.models import Model
from kvn_plasma.qsvt.preparation import HIGHEST_ORDER
from kvn_plasma.search.circuit_search import FINE_ENOUGH, CircuitSearch
from kvn_plasma.search.ladders import Candidate, Ladders, joined, on_true_points
from kvn_plasma.support.work import Allowance, OverAllowanceError

#: The highest order that is tried at all.
MOST_ORDER = 8
#: The orders that have a circuit of elementary gates, and so a price.
PRICED_ORDERS = range(1, HIGHEST_ORDER + 1)
#: The others, which are tried only if none of those meets the goal.
UNPRICED_ORDERS = range(HIGHEST_ORDER + 1, MOST_ORDER + 1)
#: One run of `rk4` may take this share of what is left of the allowance.
GRID_SHARE = 1 / 3


class _ModelChoice(NamedTuple):
    keys: Keys
    #: An upper bound on the model's own error, which no grid and no circuit can lessen.
    error: float


class _SolvedGrid(NamedTuple):
    backgrounds: list[Candidate]
    #: The largest of the errors that `rk4` has on it.
    error: float


def with_backgrounds(ladders: Ladders, keys: Keys, allowance: Allowance) -> list[Candidate]:
    """Make the coherent cases of one grid: with the mean taken out, if there is one, and without.

    Args:
        ladders: The ladders of the user's case.
        keys: The change to that case which gives the grid.
        allowance: What each case's run of `rk4` takes a share of.
    """
    backgrounds = ("mean", "none") if ladders.truth.model.mean_field else ("none",)
    candidates = []
    for background in backgrounds:
        all_keys = joined(keys, {"kvn": {"protocol": "coherent", "background": background}})
        share = allowance.part(GRID_SHARE * allowance.left)
        candidates.append(Candidate(all_keys, ladders.references(all_keys, share)))
    return candidates


def _is_power_of_two(model: Model) -> bool:
    """Tell whether a model's finest axis has 2^k points, whose circuits take the fewest gates."""
    return max(model.shape, default=1).bit_count() == 1


class GridSearch:
    """A climb up the `ladders`, which hands each adequate grid to the `search` for a circuit."""

    def __init__(self, ladders: Ladders, search: CircuitSearch) -> None:
        self._ladders = ladders
        self._search = search
        self._target = search.goal.target
        self._solved: list[_SolvedGrid] = []

    def run(self) -> None:
        """Fill the search with trials."""
        for model in self._models():
            for stencils in self._ladders.stencils():
                keys = joined(model.keys, stencils)
                try:
                    self._climb(keys, model.error)
                except OverAllowanceError as reason:
                    self._note_untried(stencils, reason)
                if model.error >= self._target and self._solved:  # no other stencil helps either
                    break
        if self._solved and not self._search.candidates:
            self._last_resort()

    def _note_untried(self, stencils: Keys, reason: OverAllowanceError) -> None:
        refines = self._ladders.truth.model.shape and not self._ladders.fixed
        what = "finer grids" if refines else "any order"
        if stencils:
            what += f" at accuracy {stencils['grid']['accuracy']}"
        self._search.untried.append(f"{what}, as {reason}")

    def _models(self) -> list[_ModelChoice]:
        """List the models to try: the truest, and then others whose own error meets the target."""
        truth = self._ladders.truth
        choices = []
        for keys in self._ladders.models():
            model = truth.model.replaced(**keys)
            if not self._ladders.fixed and not isinstance(truth.real, KvnError):
                model = on_true_points(model, truth)
            error = References(model, truth, self._search.allowance).model_error
            if keys:
                shown = as_yaml(keys["plasma"])
                self._search.say(f"plasma: {shown}: the model's own error is {error.distance:.2g}")
            choices.append(_ModelChoice(keys, error.most))
            if max(error.most, error.history.max()) < FINE_ENOUGH * self._target:
                break
        truest, *others = sorted(choices, key=lambda choice: choice.error)
        return [truest, *(choice for choice in others if choice.error < self._target)]

    def _grids(self, keys: Keys) -> Iterator[list[Candidate]]:
        """Yield ever finer grids, each under its backgrounds."""
        for grid_keys in self._ladders.grids(keys):
            try:
                yield with_backgrounds(self._ladders, grid_keys, self._search.allowance)
            except OverAllowanceError:
                raise
            except KvnError:  # such as too few points for the stencils
                continue

    def _climb(self, keys: Keys, model_error: float) -> None:
        """Try each adequate grid of one model and stencil, until a finer one gains nothing."""
        search = self._search
        for backgrounds in self._grids(keys):
            references = backgrounds[0].references
            # A grid of 12 points may take more gates than one of 16. So, as a rule, only a power of
            # two shows that finer grids are no cheaper, and ends the climb.
            is_cheap_size = _is_power_of_two(references.model)
            families = list(search.families(backgrounds, PRICED_ORDERS))
            rivals = [family for family in families if family.order <= search.best_order]
            if search.trials and not any(map(search.can_win, rivals)):
                if is_cheap_size or search.best is None:
                    return
                continue

            if isinstance(references.states, OverAllowanceError):
                raise references.states
            if isinstance(references.states, KvnError):  # such as a density that is not positive
                continue
            self._note_solved(backgrounds)

            error = references.grid_error
            worst_in_time = error.history.max()
            fine = max(error.most, worst_in_time) < FINE_ENOUGH * max(self._target, model_error)
            if max(error.most, references.classical_error.most) < self._target:
                search.try_in_turn(families, fine)
            if fine and (is_cheap_size or model_error >= self._target):
                return
            # Where the reference's uncertainty alone misses the target, no grid shows a gain.
            if worst_in_time < self._target and error.uncertainty >= self._target:
                return

    def _note_solved(self, backgrounds: list[Candidate]) -> None:
        references = backgrounds[0].references
        model = references.model
        own = references.grid_error
        whole = references.classical_error
        if model.shape:
            where = f"{list(model.shape)} points at accuracy {model.case.grid.accuracy}"
            self._search.say(f"{where}: rk4's error is {whole.distance:.2g}")
        self._solved.append(_SolvedGrid(backgrounds, max(own.most, whole.most, own.history.max())))

    def _last_resort(self) -> None:
        """Try the orders that are still untried, on one grid, since no trial has met the goal.

        That is the smallest grid whose own error is within half the target, or else the most
        accurate one.
        """

        def rank(grid: _SolvedGrid) -> tuple[float, int]:
            variables = grid.backgrounds[0].references.model.size
            return max(grid.error, self._target / 2), variables

        search = self._search
        grid = min(self._solved, key=rank)
        orders = UNPRICED_ORDERS if search.trials else range(1, MOST_ORDER + 1)
        search.try_in_turn(search.families(grid.backgrounds, orders))
