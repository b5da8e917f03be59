"""Warnings, before a run and after it, that the encoding spoils it. Each names its remedy.

An *interval* is the time t from one encoding to the next. Over it, the evolution is exact to
order m - 1 in t. So a nonlinear term of rate r leaves an error of about (r·t)^m/m!, and each
interval adds its own.

The *zero-point spread* is the width of each oscillator's ground state, about 1/Λ in units of x. The
nonlinear terms act on it as they would on a field of that size.
"""

from math import factorial

import numpy as np

from kvn_plasma.case.settings import KVN_METHODS, Kvn
from kvn_plasma.routes.problem import Problem

#: The estimated relative error that is worth a warning.
UNSAFE_ERROR = 0.02
#: The relative change of ‖x‖ that is worth a warning.
UNSAFE_DRIFT = 0.1
#: A zero-point spread, 1/Λ, below this share of the weakest field is harmless.
HARMLESS_SPREAD = 0.1
#: A field below this share of the zero-point spread is lost in it.
SWAMPED = 0.01
#: A rate times a time is cut at this, so that the product of m of them stays a float.
LARGEST_PHASE = 1e6


def _estimated_error(problem: Problem, rates: list[float], longest: float = np.inf) -> float:
    """Estimate the algorithm's error over the run, from the first term that order m drops.

    Args:
        problem: The run.
        rates: The m rates whose product makes that term.
        longest: The time for which all but one of them act, if that is less than an interval.
    """
    clock = problem.clock
    acting = min(clock.dt * clock.interval, longest)
    phases = np.minimum(np.array(rates) * acting, LARGEST_PHASE)
    term = float(phases.prod()) / factorial(len(rates))
    return term * clock.duration / acting


def _mean_field_warnings(problem: Problem) -> list[str]:
    """Warn of a strong conserved mean that is encoded with the variables."""
    model = problem.model
    if model.background or not model.mean_field:
        return []
    rates = [model.mean_rate] * problem.settings.kvn.order
    if _estimated_error(problem, rates) < UNSAFE_ERROR:
        return []
    return [
        f"{model.mean_name} is encoded as a variable, so its action is truncated like a "
        "nonlinear term. Set kvn.background: mean."
    ]


def _spread_error(problem: Problem, spread: float) -> float:
    """Estimate the error that a zero-point `spread` adds.

    In the first term that is dropped, the spread takes the fields' place in 2, 4, … of the m
    factors. The largest of those estimates counts.
    """
    system = problem.system
    order = problem.settings.kvn.order
    spread_rate = system.nonlinear_rate(spread)
    field_rate = system.nonlinear_rate(problem.amplitude)
    # A linear oscillation undoes what a weak term builds up, so the term adds up only for about
    # 1/ω of the slowest one.
    frequencies = abs(system.jacobian(np.zeros(system.size)).data)
    period = 1 / frequencies[frequencies > 0].min() if frequencies.any() else np.inf
    errors = []
    for paired in range(2, order + 1, 2):
        rates = [spread_rate] * paired + [field_rate] * (order - paired)
        errors.append(_estimated_error(problem, rates, period))
    return max(errors)


def _weak_field_warnings(problem: Problem) -> list[str]:
    """Warn of a field that is weak beside the zero-point spread, 1/Λ."""
    kvn = problem.settings.kvn
    spread = 1 / problem.rescale
    weakest = problem.weakest
    if not (weakest and problem.hamiltonian.nonlinear) or spread < HARMLESS_SPREAD * weakest:
        return []
    # The estimate below can be a hundred times too high, so it must not overrule a Λ that
    # `kvn tune` may have measured. The default Λ counts as not chosen, since a stored case does not
    # show whether its user wrote it.
    rescale_was_chosen = kvn.protocol == "coherent" and kvn.rescale not in ("auto", Kvn().rescale)
    field_that_matters = problem.amplitude if problem.settings.observable else weakest
    if rescale_was_chosen and field_that_matters >= SWAMPED * spread:
        return []
    # Where all fields are far weaker than the spread, the spread makes nearly all of the error.
    all_swamped = problem.amplitude < SWAMPED * spread
    unsafe = UNSAFE_ERROR / 10 if all_swamped else UNSAFE_ERROR
    if _spread_error(problem, spread) < unsafe:
        return []
    if kvn.rescale == "auto":
        remedy = "The circuit's rounding allows no larger Λ. Set qsvt.engine: polynomial."
    else:
        needed = max(1 / weakest, 10 / spread)
        power_of_ten = 10 ** np.round(np.log10(needed))
        remedy = f"Set kvn.rescale near {power_of_ten:.0e} or above, or to 'auto'."
    return [
        f"a field is weak beside the encoding's zero-point spread, which may add error. {remedy}"
    ]


def cautions(problem: Problem, method: str) -> list[str]:
    """List the warnings on the encoding of `problem` that are known before `method` runs."""
    messages = _mean_field_warnings(problem)
    if method != "carleman":  # which has no zero-point spread
        messages += _weak_field_warnings(problem)
    return messages


def norm_drift(states: np.ndarray) -> float:
    """Measure the largest relative change of ‖x‖ in a run.

    Args:
        states: The variables over (time, variable). They leave out any background, which would
            hide what happens to a weak wave.
    """
    norms = np.linalg.norm(states, axis=1)
    if not norms[0]:
        return 0.0
    return float(abs(norms - norms[0]).max() / norms[0])


def drift_warnings(drift: float, method: str) -> list[str]:
    """Warn if the `drift` of the norm, in a run by `method`, is large."""
    if drift <= UNSAFE_DRIFT:
        return []
    if method in KVN_METHODS:
        remedy = "Raise kvn.order, or let `kvn tune` (in Python, `tune_case`) find settings."
    else:
        remedy = "The scheme is diffusive: add grid.points."
    return [
        f"under {method} the norm, which the equations conserve, drifts by {drift:.0%}. {remedy}"
    ]
