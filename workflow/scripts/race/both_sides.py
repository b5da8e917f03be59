"""Runs both sides of the race at one size, for a uniform and a varying density."""

from time import process_time
from typing import NotRequired, TypedDict

from scripts.analysis.facts import Facts, prefixed
from scripts.race import circuit, classical
from scripts.race.problem import Flow, rms

#: The names of the two problems of each size.
DENSITIES = ("uniform", "varying")
#: The truth is checked by a run with this many points per shortest wavelength, and half the step.
FINER_POINTS = 7


class RaceSettings(TypedDict):
    """The settings that one size of the race reads, from `race` in config.yaml."""

    #: The RMS speed, times the largest k, times the duration.
    strength: float
    #: The amplitude of the varying density's cosine.
    contrast: float
    #: The target, as a share of the answers' nonlinear part.
    error: float
    #: Whether this size is among the `checked_sizes`. Only a measured run reads it.
    checked: NotRequired[bool]


def _cpu_seconds(entry: classical.Entry) -> float:
    """Time one run of an entry."""
    start = process_time()
    entry.run()
    return process_time() - start


def _classical_facts(flow: Flow, target: float, measured: bool) -> Facts:
    """Give each method's grid, work and error. If `measured`, time those that meet the target."""
    facts: Facts = {}
    for method, result in classical.results(flow, target).items():
        facts[f"{method}.points"] = result.entry.points
        facts[f"{method}.operations"] = result.entry.operations
        facts[f"{method}.error"] = result.error
        if measured and result.error <= target:
            # The sum over pairs finds the answers one by one, and only one is asked for.
            repeats = len(flow.wanted) if method == "pairs" else 1
            facts[f"{method}.cpu_seconds"] = _cpu_seconds(result.entry) / repeats
    return facts


def _circuit_facts(flow: Flow, target: float, measured: bool) -> Facts:
    """Give the circuit's cheapest settings, and their price with and without the preparation."""
    choice = circuit.cheapest(flow, target)
    prepared = circuit.price(flow, choice, prepared=True)
    free = circuit.price(flow, choice, prepared=False)
    facts = {
        **choice._asdict(),
        "seconds": prepared.seconds,
        "physical_qubits": prepared.physical_qubits,
        "repetitions": float(prepared.repetitions),
        "free_seconds": free.seconds,
    }
    if not measured and not flow.contrast:
        # The best that m = 3 could do: the same Λ, and the whole target for the readout.
        without_error = choice._replace(readout=target)
        third_order = circuit.price(flow, without_error, prepared=False, order=3)
        facts["third_order"] = third_order.seconds / free.seconds
    return facts


def _checks(flow: Flow, target: float) -> Facts:
    """Check the circuit's predicted answers by a real run, and the truth by a finer one."""
    choice = circuit.cheapest(flow, target)
    real = circuit.by_kvn(flow, choice.points, choice.accuracy, choice.rescale)
    real_effect = rms(real - circuit.limit(flow, choice.points, choice.accuracy))
    predicted_effect = rms(circuit.rescale_effect(flow, choice.accuracy))
    predicted_effect *= (choice.points / flow.length / choice.rescale) ** 2
    finer_truth = flow.spectral(FINER_POINTS * flow.size, 2 * flow.fine_steps)
    return {
        "expm.error": flow.error(real),
        "expm.over_predicted": real_effect / predicted_effect,
        "truth.error": flow.error(finer_truth[-1]),
    }


def race_at_size(size: int, settings: RaceSettings, measured: bool = False) -> Facts:
    """Run the race at one size.

    Args:
        size: K, the number of the shortest waves a side of the cube.
        settings: The problem's other settings, and the target.
        measured: Whether to add CPU times, which differ from run to run, and for a `checked` size
            the slow checks. Such a run leaves out the price of m = 3.

    Returns:
        Both sides' numbers, with names such as "uniform.k4.spectral.error".

    Raises:
        KvnError: If the circuit cannot meet the target.
    """
    target = settings["error"]
    varying = Flow(size, settings["contrast"], settings["strength"])
    facts: Facts = {}
    for density, flow in zip(DENSITIES, (varying.uniform, varying), strict=True):
        prefix = f"{density}.k{size}"
        facts[f"{prefix}.signal"] = flow.signal / flow.wave_amplitude
        facts |= prefixed(prefix, _classical_facts(flow, target, measured))
        facts |= prefixed(prefix, _circuit_facts(flow, target, measured))
    if measured and settings["checked"]:
        facts |= prefixed(f"uniform.k{size}", _checks(varying.uniform, target))
    return facts
