"""Circuit diagrams, drawn from the gate lists that run."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from kvn_plasma.output import style
from kvn_plasma.qsvt.circuit import Circuit
from kvn_plasma.qsvt.gates import Gate, elementary
from kvn_plasma.qsvt.stencil import Stencil

WIRES = ("selector", "signal", "ancilla", "system")
PER_ROW = 23


def _label(gate: Gate) -> str:
    if gate.name[1:].isdecimal():
        return rf"$\phi^{{\mathrm{{{gate.name[0]}}}}}_{{{gate.name[1:]}}}$"
    if gate.name == "Ry":
        return "$R$"
    if gate.name == "P":
        return "$Z$" if gate.matrix[1, 1] == -1 else "$P$"
    return "$" + gate.name.replace("†", r"^\dagger") + "$"


def _draw_gate(axes: Axes, gate: Gate, column: int, wire: Sequence[int], size: float = 8) -> None:
    targets = [wire[qubit] for qubit in gate.targets]
    controls = {wire[qubit]: value for qubit, value in gate.controls}
    touched = [*targets, *controls]
    axes.plot([column] * 2, [min(touched), max(touched)], color="black", linewidth=0.6, zorder=1)
    for level, value in controls.items():
        fill = "black" if value else "white"
        axes.plot(column, level, "o", color="black", mfc=fill, mew=0.7, ms=size * 7 / 16)
    if gate.name == "X":
        for marker in "o+":
            axes.plot(column, targets[0], marker, color="black", mfc="white", ms=size, mew=0.7)
        return
    top, bottom = min(targets) - 0.38, max(targets) + 0.38
    colour = "#CFE5F3" if gate.name == "U" else "white"
    box = Rectangle(
        (column - 0.42, top), 0.84, bottom - top, fc=colour, ec="black", lw=0.6, zorder=3
    )
    axes.add_patch(box)
    axes.text(
        column, (top + bottom) / 2, _label(gate), ha="center", va="center", size=size, zorder=4
    )


def draw_circuit(circuit: Circuit) -> Figure:
    encoding, gates = circuit.encoding, circuit.gates
    wire = [3] * encoding.system_qubits + [2] * (encoding.qubits - encoding.system_qubits) + [1, 0]
    rows = -(-len(gates) // PER_ROW)
    figure, grid = style.panels(rows, 1, style.PAGE, 1.3 * rows)
    for row, axes in enumerate(grid[:, 0]):
        shown = gates[row * PER_ROW : (row + 1) * PER_ROW]
        for level, name in enumerate(WIRES):
            width = 1.6 if name == "system" else 0.6
            axes.plot([-0.8, len(shown) - 0.2], [level] * 2, color="black", lw=width, zorder=0)
            start = r" $|\psi\rangle$" if name == "system" else r" $|0\rangle$"
            text = name + (r" $\cdots$" if row else start)
            axes.text(-1, level, text, ha="right", va="center", size=8)
        for column, gate in enumerate(shown):
            _draw_gate(axes, gate, column, wire)
        axes.set(xlim=(-3.4, PER_ROW), ylim=(3.6, -0.6))
        axes.set_axis_off()
    return figure


def draw_query(stencil: Stencil) -> Figure:
    """V and the middle of U = V†·Y·V, with a wire for each qubit."""
    gates = list(elementary(stencil.query().parts[:3]))
    figure, ((axes,),) = style.panels(1, 1, style.PAGE, 0.135 * stencil.qubits + 0.15)
    for name, qubits in stencil.selection.wires.items():
        if qubits:
            axes.text(-1.4, sum(qubits) / len(qubits), name, ha="right", va="center", size=7)
            axes.plot([-1.1] * 2, [qubits[0] - 0.3, qubits[-1] + 0.3], color="grey", lw=0.8)
    axes.hlines(range(stencil.qubits), -0.8, len(gates) + 1.6, color="black", lw=0.4, zorder=0)
    for column, gate in enumerate(gates):
        _draw_gate(axes, gate, column, range(stencil.qubits), 6)
    corner, height = (len(gates), -0.4), stencil.qubits - 0.2
    axes.add_patch(Rectangle(corner, 1.4, height, fc="#CFE5F3", ec="black", lw=0.6))
    axes.text(len(gates) + 0.7, height / 2, r"$V^\dagger$", ha="center", va="center", size=7)
    axes.set(xlim=(-6, len(gates) + 2), ylim=(stencil.qubits - 0.4, -0.6))
    axes.set_axis_off()
    return figure
