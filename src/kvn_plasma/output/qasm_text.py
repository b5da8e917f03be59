"""A whole run's gates as the text of an OpenQASM 2 program."""

from collections.abc import Iterable, Iterator

from kvn_plasma.qsvt.elementary.lowering import Operation, lower, stretches
from kvn_plasma.qsvt.gates import Gate
from kvn_plasma.qsvt.whole_run import WholeRun

QUERIES = ["query", "query_controlled"]
#: Qiskit's simulator multiplies a defined gate out into a matrix. So a circuit that a simulator
#: could hold has no gate wider than the second.
SIMULATED_QUBITS, GATE_QUBITS = 32, 8


def _text(operations: Iterable[Operation], qubit: str = "q[{}]") -> str:
    lines = []
    for name, qubits, angle, _ in operations:
        turn = "" if angle is None else f"({angle:.16e})"
        lines.append(f"{name}{turn} {','.join(map(qubit.format, qubits))};\n")
    return "".join(lines)


def _parts(operations: Iterable[Operation], width: int) -> Iterator[list[Operation]]:
    """Consecutive operations, on at most this many qubits each."""
    part: list[Operation] = []
    used: set[int] = set()
    for operation in operations:
        if len(used := used.union(operation.qubits)) > width:
            yield part
            part, used = [], set(operation.qubits)
        part.append(operation)
    yield part


def _program(run: WholeRun, qubits: int) -> Iterator[str]:
    """Each query is defined where it is first used, as one gate or as a few narrow ones."""
    yield f'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[{qubits}];\n'
    texts: dict[tuple[Gate, ...], str] = {}
    narrow = qubits <= SIMULATED_QUBITS
    for stretch in stretches(run.gates):
        if stretch not in texts:
            operations = lower(stretch, run.qubits)
            if stretch[0].name == "U":
                parts, operations = _parts(operations, GATE_QUBITS if narrow else qubits), []
                for number, part in enumerate(parts):
                    name = QUERIES[bool(stretch[0].controls)] + f"_{number}" * narrow
                    used = tuple(sorted({qubit for step in part for qubit in step.qubits}))
                    arguments = ",".join(f"q{qubit}" for qubit in used)
                    yield f"gate {name} {arguments} {{\n{_text(part, 'q{}')}}}\n"
                    operations.append(Operation(name, used))
            texts[stretch] = _text(operations)
        yield texts[stretch]
