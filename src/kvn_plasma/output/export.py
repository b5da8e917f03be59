"""The work of `kvn export`: a case's circuit or Hamiltonian as a file, with a run's warnings."""

from pathlib import Path

from kvn_plasma.accuracy.fields import ACCURATE, WRONG
from kvn_plasma.accuracy.observable import reading_of
from kvn_plasma.case.model import Case
from kvn_plasma.errors import KvnError, located, warn
from kvn_plasma.output.matrix import write_hamiltonian
from kvn_plasma.output.qasm import write_circuit
from kvn_plasma.pricing.circuit_inputs import CircuitInputs
from kvn_plasma.pricing.price import forewarn, judge_of
from kvn_plasma.simulate import CaseLike, as_case
from kvn_plasma.support.files import require_writable

#: The suffix of a Hamiltonian's file, and that of a circuit's.
SUFFIXES = (".npz", ".qasm")


def _is_circuit(output: Path) -> bool:
    return output.suffix.lower() == ".qasm"


def outputs_of(output: Path) -> list[Path]:
    """List the files that an export to `output` writes. Raises `KvnError` for a bad suffix."""
    if output.suffix.lower() not in SUFFIXES:
        raise KvnError(f"{output}: --output must end in {' or '.join(SUFFIXES)}.")
    if _is_circuit(output):
        return [output, output.with_suffix(".json")]
    return [output]


def _export_hamiltonian(case: Case, path: Path) -> None:
    write_hamiltonian(case, path)
    forewarn(CircuitInputs(case), met=False)


def _export_circuit(case: Case, path: Path) -> None:
    inputs = CircuitInputs(case.replaced(kvn={"protocol": "coherent"}))
    judge = judge_of(inputs)
    if case.observable:
        # The verdict comes first, since it refuses an observable that stays 0.
        size = judge.verdict.size
        write_circuit(case, path, reading_of(inputs.model), size)
    else:
        write_circuit(case, path)

    verdict = judge.verdict
    forewarn(inputs, met=bool(verdict.within(ACCURATE)))
    if verdict.within(WRONG) is False:
        if verdict.kind == "diverged":
            why = "it diverges"
        else:
            why = f"its error against rk4 is about {verdict.error.distance:.0%}"
        warn(
            f"this circuit gives a wrong answer: {why}. Let `kvn tune` find settings.", case.source
        )


def export_case(case: CaseLike, output: Path | str) -> list[Path]:
    """Write a case's Hamiltonian or its whole circuit, as `kvn export` does.

    Args:
        case: The path of a case file, a mapping with the same keys, or a loaded case.
        output: The file to write. A .npz file gets the Hamiltonian, which `scipy.sparse.load_npz`
            opens. A .qasm file gets the coherent run as OpenQASM 2, and a .json file beside it then
            says how to read the fields and any `observable` from the final state.

    Returns:
        The files that were written.

    Raises:
        KvnError: If the case is bad, has no such circuit or is too large to write, or if a file
            cannot be written.

    Warns:
        KvnWarning: Of all that a run would, and of a circuit whose answer is wrong.
    """
    output = Path(output)
    outputs = outputs_of(output)
    inputs = [Path(case)] if isinstance(case, Path | str) else []
    case = as_case(case)
    inputs += [Path(data.file) for data in case.data_files]
    for path in outputs:
        require_writable(path, inputs)
    with located(case.source):
        if _is_circuit(output):
            _export_circuit(case, output)
        else:
            _export_hamiltonian(case, output)
    return outputs
