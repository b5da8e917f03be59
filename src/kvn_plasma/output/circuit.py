"""A circuit diagram, drawn from the gate list that runs."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from kvn_plasma.output import style
from kvn_plasma.qsvt.circuit import Circuit
from kvn_plasma.qsvt.gates import Gate

WIRES = ("selector", "signal", "ancilla", "system")
PER_ROW = 23


def _label(gate: Gate) -> str:
    if gate.name[1:].isdecimal():
        return rf"$\phi^{{\mathrm{{{gate.name[0]}}}}}_{{{gate.name[1:]}}}$"
    return "$" + gate.name.replace("†", r"^\dagger") + "$"


def _draw_gate(axes: Axes, gate: Gate, column: int, wire: Sequence[int]) -> None:
    targets = [wire[qubit] for qubit in gate.targets]
    controls = {wire[qubit]: value for qubit, value in gate.controls}
    touched = [*targets, *controls]
    axes.plot([column] * 2, [min(touched), max(touched)], color="black", linewidth=0.6, zorder=1)
    for level, value in controls.items():
        axes.plot(column, level, "o", color="black", mfc="black" if value else "white", mew=0.7)
    if gate.name == "X":
        for marker in "o+":
            axes.plot(column, targets[0], marker, color="black", mfc="white", ms=8, mew=0.7)
        return
    top, bottom = min(targets) - 0.38, max(targets) + 0.38
    colour = "#CFE5F3" if gate.name == "U" else "white"
    box = Rectangle(
        (column - 0.42, top), 0.84, bottom - top, fc=colour, ec="black", lw=0.6, zorder=3
    )
    axes.add_patch(box)
    axes.text(column, (top + bottom) / 2, _label(gate), ha="center", va="center", size=8, zorder=4)


def draw_circuit(circuit: Circuit) -> Figure:
    encoding, gates = circuit.encoding, circuit.gates
    wire = [3] * encoding.system_qubits + [2] * encoding.ancillas + [1, 0]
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
