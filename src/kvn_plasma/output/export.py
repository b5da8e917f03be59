"""A case's circuit or Hamiltonian as a file, with the warnings that a run of it would give."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from kvn_plasma.accuracy.fields import ACCURATE, WRONG
from kvn_plasma.accuracy.observable import reading_of
from kvn_plasma.case.model import Case
from kvn_plasma.errors import KvnError, located, warn
from kvn_plasma.output.matrix import write_hamiltonian
from kvn_plasma.output.qasm import write_circuit
from kvn_plasma.pricing.circuit_inputs import CircuitInputs
from kvn_plasma.pricing.price import forewarn, truncation_of
from kvn_plasma.simulate import as_case
from kvn_plasma.support.files import require_writable

SUFFIXES = (".npz", ".qasm")


def outputs_of(output: Path) -> list[Path]:
    if (suffix := output.suffix.lower()) not in SUFFIXES:
        raise KvnError(f"{output}: --output must end in {' or '.join(SUFFIXES)}.")
    return [output, *[output.with_suffix(".json")] * (suffix == ".qasm")]


def export_case(case: Case | Mapping[str, Any] | Path | str, output: Path | str) -> list[Path]:
    """Write what `kvn export` does, and return the files.

    A .npz file gets the Hamiltonian. A .qasm file gets the whole circuit, and a .json file beside
    it says how to read the fields and any `observable`.
    """
    outputs, given = outputs_of(Path(output)), [Path(case)] if isinstance(case, Path | str) else []
    case, circuit = as_case(case), len(outputs) > 1
    for path in outputs:
        require_writable(path, inputs=[*given, *(Path(data.file) for data in case.data_files)])
    with located(case.source):
        inputs = CircuitInputs(case.replaced(kvn={"protocol": "coherent"}) if circuit else case)
        if not circuit:
            write_hamiltonian(case, outputs[0])
            forewarn(inputs, met=False)
            return outputs
        truncation = truncation_of(inputs)
        # An observable that stays 0 is refused before anything is written.
        size = truncation.verdict.size if case.observable else None
        write_circuit(case, outputs[0], reading_of(inputs.model) if case.observable else None, size)
        verdict = truncation.verdict
        forewarn(inputs, met=bool(verdict.within(ACCURATE)))
    if verdict.within(WRONG) is False:
        found = "it diverges"
        if verdict.kind != "diverged":
            found = f"its error against rk4 is about {verdict.error.distance:.0%}"
        warn(
            f"this circuit gives a wrong answer: {found}. Let `kvn tune` find settings.",
            case.source,
        )
    return outputs
