"""A whole run's gates as the text of an OpenQASM 2 program."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from kvn_plasma.qsvt.elementary.lowering import Operation, lower, segments
from kvn_plasma.qsvt.gates import Gate
from kvn_plasma.qsvt.whole_run import WholeRun

#: A simulator could hold a circuit of up to this many qubits.
SIMULATED_QUBITS = 32
#: Qiskit's simulator multiplies a defined gate out into a matrix. So such a circuit defines no gate
#: on more qubits than this.
GATE_QUBITS = 8


class _Query(NamedTuple):
    """A query as gates that the program defines."""

    definitions: list[str]
    #: The uses of those gates that make one query.
    calls: list[Operation]


def _statements(operations: Iterable[Operation], qubit_form: str = "q[{}]") -> str:
    """Write a line for each operation, with each qubit's index put into `qubit_form`."""
    lines = []
    for operation in operations:
        angle = "" if operation.angle is None else f"({operation.angle:.16e})"
        qubits = ",".join(qubit_form.format(qubit) for qubit in operation.qubits)
        lines.append(f"{operation.name}{angle} {qubits};\n")
    return "".join(lines)


def _narrow_parts(operations: Iterable[Operation], width: int) -> Iterator[list[Operation]]:
    """Cut operations into consecutive parts, each of which acts on at most `width` qubits."""
    part: list[Operation] = []
    used: set[int] = set()
    for operation in operations:
        used.update(operation.qubits)
        if len(used) > width:
            yield part
            part = []
            used = set(operation.qubits)
        part.append(operation)
    yield part


def _defined(name: str, operations: Iterable[Operation], qubits: int) -> _Query:
    """Define a query as one gate, or in a circuit of few `qubits` as several narrow ones."""
    if qubits <= SIMULATED_QUBITS:
        parts = _narrow_parts(operations, GATE_QUBITS)
        gates = {f"{name}_{number}": part for number, part in enumerate(parts)}
    else:
        gates = {name: list(operations)}
    query = _Query([], [])
    for gate_name, part in gates.items():
        used = tuple(sorted({qubit for operation in part for qubit in operation.qubits}))
        arguments = ",".join(f"q{qubit}" for qubit in used)
        body = _statements(part, "q{}")
        query.definitions.append(f"gate {gate_name} {arguments} {{\n{body}}}\n")
        query.calls.append(Operation(gate_name, used))
    return query


def program(run: WholeRun, qubits: int) -> Iterator[str]:
    """Yield the program in pieces. Each kind of query is defined where it is first used.

    Args:
        run: The circuit.
        qubits: Its width, with the work qubits.
    """
    yield f'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[{qubits}];\n'
    # A segment is a composite gate, such as a query, or the gates between two such. Most come many
    # times, so each is decomposed into elementary gates only once.
    texts: dict[tuple[Gate, ...], str] = {}
    for segment in segments(run.gates):
        if segment not in texts:
            operations = lower(segment, run.qubits)
            first = segment[0]
            if first.name == "U":
                name = "query_controlled" if first.controls else "query"
                query = _defined(name, operations, qubits)
                yield from query.definitions
                operations = query.calls
            texts[segment] = _statements(operations)
        yield texts[segment]
