#import "common.typ": *

#let dimensions = ("1d", "2d", "3d")

= The circuit from elementary gates, and its price <price>

The paper counts queries to a block encoding $U$, and leaves open how $U$, the initial state and the readout are made.
Its Appendix C builds $U$ from four _oracles_, subroutines that say where the entries of $H$ are and what they hold. With the oracles as lookup tables, and with two details
that it leaves open filled in (@ledger), that circuit gives $H slash alpha$ to #f("lemma.nonlinear.block_error"). But a
table's cost grows with the grid, so we build every part from one-qubit gates with controls.

Much as in @engel2021 and @tanaka2023, we give each of the $m$ particles a register that holds a field and a cell, or is empty. A term of $H$
then does the same thing at every cell: it tests the fields of one or two registers, shifts their
cells, and relabels them. So one short circuit serves the whole grid (@query), and $U$ is a linear
combination of these circuits, whose number does not grow with the grid. A coefficient that varies, such as the density, is a
Fourier series, whose waves share a few rotations. The initial state is prepared for $m <= 3$, in gates that grow as $log N_x$ if
the fields are a few Fourier modes, and with a rotation for each value otherwise.

#study-figure(picture("quantum_query"))[
  One short circuit encodes $H$ on the whole grid. This is $U = V^dagger Y V$ for Case B at $m = 2$, drawn from the
  gate list that runs. From the left, $V$ chooses a term and a register, shifts and compares the
  cells, and relabels the fields. The qubits _branch_ and _cubic_ name the term, and _side_ notes that it has
  acted. A boxed $R$ is a rotation, and an open dot is a control on zero.
] <query>

#given(n("gates.block_error") < 1e-12, n("gates.difference") < 1e-9, n("recorded.case_b_stencil.main.engines.difference") < 1e-9)[
  Qulacs @suzuki2020 ran Case A to $t$ = #f("gates.case_a.end") and Case B to
  $t$ = #f("gates.case_b.end"), each from the all-zero state to the fields, which equal those of the polynomial engine to
  #f("gates.difference"). Case B at $m = 3$, on #f("recorded.case_b_stencil.main.qsvt.qubits") qubits, agrees
  to #f("recorded.case_b_stencil.main.engines.difference") (#recorded("large_circuit")).
]
#given(n("gates.case_d.column_error") < 1e-12, n("gates.cube.column_error") < 1e-12)[
  Where no simulator reaches, for Case D and for $1024^3$ cells, we follow basis states through one query, and get the
  columns of the paper's oracles to rounding.
]

*Reading one number.* A field value is an amplitude of the one-particle states, and these are a small part of the whole:
about $(Lambda norm(bold(x)))^(1 - m)$, where $norm(bold(x))$ grows as the root of the number of cells. So the
large $Lambda$ and $m$ that make the truncation accurate are paid for in repetitions. A Fourier mode adds up the
amplitudes of all cells, and is cheaper than a point by that same root. We read it by amplitude estimation @brassard2002, which writes the amplitude as the sine of an angle and finds that angle by phase
estimation. With a sine window, a standard error $delta$ in the angle takes $pi slash (2 delta)$ _repetitions_ of the whole circuit or its inverse.
#given(calc.abs(n("estimation.spread_over_priced") - 1) < 0.15)[
  Simulated on Case B, the estimate's error is #f("estimation.spread_over_priced") times the one that we price.
]

*The price.* @prices counts the gates that prepare, evolve and read, over all repetitions, and puts them on the
surface-code machine of Beverland et al. @beverland2022: physical errors of $10^(-3)$, 50 ns gates, and
one logical gate at a time. Its time goes to the Toffoli gates and to the T gates that they and the rotations are made of.
#given(..("case_b.m2_coherent", "case_c.n44_coherent", "case_d.coherent").map(run => n("price." + run + ".truncation_error") > 0.5))[
  With the paper's settings, Cases B to D pay that price for an answer whose error against `rk4` is of order one.
]
#given(n("price.case_d.reencode.years") > 1e3 * n("price.case_d.coherent.mode_years"))[
  Re-encoding, the accurate protocol, reads every variable at every step, so Case D would take #rough("price.case_d.reencode.years") years.
]
#given(
  ..dimensions.map(s => n("price." + s + ".m2.toffoli_per_circuit.power") < 1.2),
  ..dimensions.map(s => n("price." + s + ".m2.logical_qubits.power") < 0.1),
)[
  For one circuit the paper's scaling holds, gate by gate. In the box of @rescale-law its qubits grow as $log N_x$, and its Toffoli gates as
  $N_x$ to the power #f("price.3d.m2.toffoli_per_circuit.power") in three dimensions, where the work of `upwind` has the
  power #f("price.3d.upwind.power").
]

#figure(
  ruled(data.tables.prices.map(row => (
    case: row.case,
    grid: row.grid,
    order: row.order,
    rescale: row.rescale,
    "algorithm’s error": row.truncation_error,
    "logical qubits": row.logical_qubits,
    "Toffolis a query": row.toffoli_per_query,
    queries: row.queries,
    repetitions: row.repetitions,
    "T gates": row.t,
    "physical qubits": row.physical_qubits,
    "time (s)": row.mode_seconds,
  ))),
  caption: [
    The circuit grows slowly with the grid, and its repetitions quickly. Each row reads one Fourier mode at the end of
    a coherent run. In the paper's cases it is read to #percent("price.error") of the initial fields' RMS, and the algorithm's error, which
    comes on top, is the worst field's against `rk4`; 1 is 100%. For the box of @rescale-law that error is the sine's, by @law, against $Lambda = oo$, and both parts of its complex coefficient are read.
  ],
  kind: table,
) <prices>

#include "rescale.typ"
#include "race.typ"
