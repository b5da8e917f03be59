"""Both sides of the race at one size, for a uniform and a varying density."""

from collections.abc import Iterator
from time import process_time
from typing import Any

from scripts.race import circuit, classical
from scripts.race.problem import Flow, rms

DENSITIES = ("uniform", "varying")


def _numbers(flow: Flow, target: float, measured: bool) -> Iterator[tuple[str, float]]:
    yield "signal", flow.signal / abs(next(iter(flow.modes.values()))[0])
    for method, (entry, error) in classical.entries(flow, target).items():
        yield f"{method}.points", entry.points
        yield f"{method}.operations", entry.operations
        yield f"{method}.error", error
        if measured and error <= target:
            start = process_time()
            entry.run()
            share = len(flow.wanted) if method == "pairs" else 1
            yield f"{method}.cpu_seconds", (process_time() - start) / share
    choice = circuit.cheapest(flow, target)
    yield from choice._asdict().items()
    prepared, free = (circuit.price(flow, choice, loaded) for loaded in (True, False))
    yield "seconds", prepared.seconds
    yield "physical_qubits", prepared.physical_qubits
    yield "repetitions", float(prepared.repetitions)
    yield "free_seconds", free.seconds
    if not measured and not flow.contrast:  # m = 3 at the same Λ, had it no error of its own
        third = circuit.price(flow, choice._replace(readout=target), False, order=3)
        yield "third_order", third.seconds / free.seconds


def checks(flow: Flow, target: float) -> dict[str, float]:
    """The circuit's predicted answer against a real run, and the truth against a finer one."""
    choice = circuit.cheapest(flow, target)
    real = circuit.by_kvn(flow, choice)
    predicted = rms(circuit.rescale_effect(flow, choice.accuracy))
    predicted *= (choice.points / flow.length / choice.rescale) ** 2
    return {
        "expm.error": flow.error(real),
        "expm.over_predicted": rms(real - circuit.limit(flow, *choice[:2])) / predicted,
        "truth.error": flow.error(flow.spectral(7 * flow.size, 2 * flow.fine_steps)[-1]),
    }


def heat(size: int, settings: dict[str, Any], measured: bool = False) -> dict[str, float]:
    """`measured` adds CPU times, which differ from run to run, and the slow checks if `checked`."""
    varying, target = Flow(size, settings["contrast"], settings["strength"]), settings["error"]
    facts = {
        f"{density}.k{size}.{name}": value
        for density, flow in zip(DENSITIES, (varying.uniform, varying), strict=True)
        for name, value in _numbers(flow, target, measured)
    }
    if measured and settings["checked"]:
        found = checks(varying.uniform, target)
        facts |= {f"uniform.k{size}.{name}": value for name, value in found.items()}
    return facts
