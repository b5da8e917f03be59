"""Draws circuit diagrams from the gate lists that run.

In a panel's own units, gates are one apart across the page, and wires are one apart down it.
"""

from collections.abc import Sequence
from math import ceil

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from kvn_plasma.output import style
from kvn_plasma.qsvt.circuit import Circuit
from kvn_plasma.qsvt.gates import Gate, elementary
from kvn_plasma.qsvt.stencil import Stencil

#: The wires of the paper's Fig. 1, from the top. The selector adds the cosine's and the sine's
#: series, and the signal qubit carries the phases.
#: Each of the last two wires stands for a whole register.
WIRES = ("selector", "signal", "ancilla", "system")
#: The gates that fit across the page in that figure.
GATES_PER_ROW = 23
#: The height of each of its rows, in inches.
ROW_HEIGHT = 1.3
#: The height of each wire in the diagram of a query, in inches.
WIRE_HEIGHT = 0.135
#: The room that this diagram has besides its wires, in inches.
QUERY_MARGIN = 0.15
#: The fill of the boxes that stand for a query, or for half of one.
QUERY_COLOUR = "#CFE5F3"
#: How far a gate's box reaches to each side of its column.
BOX_HALF_WIDTH = 0.42
#: How far the box reaches above and below its wires.
BOX_HALF_HEIGHT = 0.38
#: The width of a control's dot, as a share of the size of the labels.
DOT_SHARE = 7 / 16


def _label(gate: Gate) -> str:
    """Write a gate's name as mathematics."""
    series = gate.name[0]
    number = gate.name[1:]
    if number.isdecimal():  # a phase of the cosine's or the sine's series, such as "c3"
        return rf"$\phi^{{\mathrm{{{series}}}}}_{{{number}}}$"
    if gate.name == "Ry":
        return "$R$"  # a rotation
    if gate.name == "P":
        return "$Z$" if gate.matrix[1, 1] == -1 else "$P$"
    return "$" + gate.name.replace("†", r"^\dagger") + "$"


def _draw_gate(
    axes: Axes, gate: Gate, column: int, wire_of: Sequence[int], size: float = 8
) -> None:
    """Draw one gate, with a filled dot for a control on 1 and an open one for a control on 0.

    Args:
        axes: The panel.
        gate: The gate.
        column: Its place across the panel.
        wire_of: The wire of each qubit, counted from the top.
        size: The size of its label, in points.
    """
    targets = [wire_of[qubit] for qubit in gate.targets]
    controls = {wire_of[qubit]: value for qubit, value in gate.controls}
    touched = [*targets, *controls]
    axes.plot([column] * 2, [min(touched), max(touched)], color="black", linewidth=0.6, zorder=1)
    for wire, value in controls.items():
        fill = "black" if value else "white"
        axes.plot(column, wire, "o", color="black", mfc=fill, mew=0.7, ms=size * DOT_SHARE)
    if gate.name == "X":
        for marker in "o+":  # together they are ⊕
            axes.plot(column, targets[0], marker, color="black", mfc="white", ms=size, mew=0.7)
        return

    top = min(targets) - BOX_HALF_HEIGHT
    bottom = max(targets) + BOX_HALF_HEIGHT
    corner = (column - BOX_HALF_WIDTH, top)
    fill = QUERY_COLOUR if gate.name == "U" else "white"
    box = Rectangle(corner, 2 * BOX_HALF_WIDTH, bottom - top, fc=fill, ec="black", lw=0.6, zorder=3)
    axes.add_patch(box)
    middle = (top + bottom) / 2
    axes.text(column, middle, _label(gate), ha="center", va="center", size=size, zorder=4)


def _draw_wires(axes: Axes, columns: int, is_first_row: bool) -> None:
    """Draw and name the `WIRES` of one row. The first row shows the state that each starts in."""
    for wire, name in enumerate(WIRES):
        is_system = name == "system"
        width = 1.6 if is_system else 0.6
        axes.plot([-0.8, columns - 0.2], [wire] * 2, color="black", lw=width, zorder=0)
        if not is_first_row:
            start = r"$\cdots$"
        elif is_system:
            start = r"$|\psi\rangle$"
        else:
            start = r"$|0\rangle$"
        axes.text(x=-1, y=wire, s=f"{name} {start}", ha="right", va="center", size=8)


def draw_circuit(circuit: Circuit) -> Figure:
    """Draw one QSVT step as the paper's Fig. 1 does, in as many rows as its gates need."""
    encoding = circuit.encoding
    ancillas = encoding.qubits - encoding.system_qubits
    names = ["system"] * encoding.system_qubits + ["ancilla"] * ancillas + ["signal", "selector"]
    wire_of = [WIRES.index(name) for name in names]

    gates = circuit.gates
    rows = ceil(len(gates) / GATES_PER_ROW)
    figure, grid = style.panels(rows, 1, style.PAGE, height=ROW_HEIGHT * rows)
    for row, axes in enumerate(grid[:, 0]):
        shown = gates[row * GATES_PER_ROW : (row + 1) * GATES_PER_ROW]
        _draw_wires(axes, len(shown), is_first_row=row == 0)
        for column, gate in enumerate(shown):
            _draw_gate(axes, gate, column, wire_of)
        axes.set(xlim=(-3.4, GATES_PER_ROW), ylim=(3.6, -0.6))
        axes.set_axis_off()
    return figure


def _name_registers(axes: Axes, stencil: Stencil) -> None:
    """Name each group of a query's wires, beside a bar that spans them."""
    for name, qubits in stencil.selection.wires.items():
        if qubits:
            middle = sum(qubits) / len(qubits)
            axes.text(x=-1.4, y=middle, s=name, ha="right", va="center", size=7)
            axes.plot([-1.1] * 2, [qubits[0] - 0.3, qubits[-1] + 0.3], color="grey", lw=0.8)


def draw_query(stencil: Stencil) -> Figure:
    """Draw the query U = V†·Y·V with a wire for each qubit: V and Y gate by gate, V† as one box.

    V is `choice`, which picks a term, and then `forward`, which applies it. Y is `middle`.
    """
    choice, forward, middle, *_ = stencil.query().parts
    gates = list(elementary([choice, forward, middle]))
    wires = range(stencil.qubits)
    end = len(gates)

    height = WIRE_HEIGHT * len(wires) + QUERY_MARGIN
    figure, ((axes,),) = style.panels(1, 1, style.PAGE, height)
    _name_registers(axes, stencil)
    axes.hlines(wires, xmin=-0.8, xmax=end + 1.6, color="black", lw=0.4, zorder=0)
    for column, gate in enumerate(gates):
        _draw_gate(axes, gate, column, wires, size=6)

    box_height = len(wires) - 0.2
    box = Rectangle((end, -0.4), width=1.4, height=box_height, fc=QUERY_COLOUR, ec="black", lw=0.6)
    axes.add_patch(box)
    axes.text(x=end + 0.7, y=box_height / 2, s=r"$V^\dagger$", ha="center", va="center", size=7)
    axes.set(xlim=(-6, end + 2), ylim=(len(wires) - 0.4, -0.6))
    axes.set_axis_off()
    return figure
