"""Signs, before a run and after it, that the encoding spoils it. Each names its remedy.

A coherent stretch of length t is exact to order m - 1 in time, so a term of rate r that is not
linear leaves an error of about (r·t)^m/m!, and each stretch adds its own.
"""

from math import factorial

import numpy as np

from kvn_plasma.case.settings import KVN_METHODS, Kvn
from kvn_plasma.routes.problem import Problem

#: The estimated relative error that is worth a warning.
UNSAFE = 0.02
#: The `norm_drift` that is worth one.
DRIFT = 0.1
#: A field below this share of the zero-point spread is lost in it.
SWAMPED = 0.01


def _truncation_error(problem: Problem, rates: list[float], longest: float = np.inf) -> float:
    """Of the term with these m rates. All but one of them act for at most `longest`."""
    clock = problem.clock
    stretch = clock.dt * clock.interval
    factors = np.array(rates) * min(stretch, longest)
    term = float(np.minimum(factors, 1e6).prod()) / factorial(len(rates))
    return term * clock.duration / min(stretch, longest)


def _mean_field(problem: Problem) -> list[str]:
    model = problem.model
    if model.background or not model.mean_field:
        return []
    if _truncation_error(problem, [model.mean_rate] * problem.settings.kvn.order) < UNSAFE:
        return []
    return [
        f"{model.mean_name} is encoded as a variable, so its action is truncated like a "
        "nonlinear term. Set kvn.background: mean."
    ]


def _weak_field(problem: Problem) -> list[str]:
    spread, weakest = 1 / problem.rescale, problem.weakest
    if not (weakest and problem.hamiltonian.nonlinear) or spread < 0.1 * weakest:
        return []
    system, kvn = problem.system, problem.settings.kvn
    # The estimate below can be a hundred times too high, so it must not overrule a Λ that
    # `kvn tune` may have measured. A stored case does not show whether the default was written.
    chosen = kvn.protocol == "coherent" and kvn.rescale not in ("auto", Kvn().rescale)
    heeded = problem.amplitude if problem.settings.observable else weakest
    if chosen and heeded >= SWAMPED * spread:
        return []
    own, other = map(system.nonlinear_rate, (spread, problem.amplitude))
    # Linear oscillations undo what a weak term builds up, each within its period.
    linear = abs(system.jacobian(np.zeros(system.size)).data)
    period = 1 / linear[linear > 0].min() if linear.any() else np.inf
    # The zero-point spread acts as a field of its own, in pairs.
    error = max(
        _truncation_error(problem, [own] * k + [other] * (kvn.order - k), period)
        for k in range(2, kvn.order + 1, 2)
    )
    # Where all fields are far weaker than the spread, it is nearly all of the error.
    if error < (UNSAFE / 10 if problem.amplitude < SWAMPED * spread else UNSAFE):
        return []
    enough = 10 ** np.round(np.log10(max(1 / weakest, 10 / spread)))
    remedy = f"Set kvn.rescale near {enough:.0e} or above, or to 'auto'."
    if kvn.rescale == "auto":
        remedy = "The circuit's rounding allows no larger Λ. Set qsvt.engine: polynomial."
    return [
        f"a field is weak beside the encoding's zero-point spread, which may add error. {remedy}"
    ]


def cautions(problem: Problem, method: str) -> list[str]:
    return _mean_field(problem) + (_weak_field(problem) if method != "carleman" else [])


def norm_drift(states: np.ndarray) -> float:
    """The largest relative change of ‖x‖, for states over (time, variable). They leave out any
    background, which would hide what happens to a weak wave."""
    norms = np.linalg.norm(states, axis=1)
    return float(abs(norms - norms[0]).max() / norms[0]) if norms[0] else 0.0


def drift_warnings(drift: float, method: str) -> list[str]:
    if drift <= DRIFT:
        return []
    remedy = "Raise kvn.order, or let `kvn tune` (in Python, `tune_case`) find settings."
    if method not in KVN_METHODS:
        remedy = "The scheme is diffusive: add grid.points."
    return [
        f"under {method} the norm, which the equations conserve, drifts by {drift:.0%}. {remedy}"
    ]
