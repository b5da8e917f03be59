#import "common.typ": *

#let sparse(run, key) = f("engines.quantum_sparse_access." + run + "." + key)
#let amplification(run, key) = precise("quantum_amplification." + run + ".qsvt." + key)
#let power(key) = ("1d", "2d", "3d").map(s => f("complexity." + s + "." + key + ".power")).join(", ")

= The rest of the algorithm

The paper describes these parts and runs none of them. The circuits here ran in Qulacs.

== Oracles and the sparse-access block encoding

The four oracles of Appendix C give a column's entries from a state's index, without $H$. As printed
they would count an entry once for each occupied site of its term, and once for each sign that a short
term does not use; we keep only the first. From them we build $V^dagger dot "SWAP" dot V$ with a
multiplexed rotation and a permutation. An empty slot is rotated wholly out of the block, and the two
square roots of an entry are taken separately, since the root of their product loses its sign.

For Case A ($s$ = #f("lemma.case_a.sparsity"), #sparse("case_a", "qubits") qubits) the block is
$H slash alpha$ to #f("lemma.case_a.block_error"), and QSVT on it equals the polynomial engine to
#sparse("case_a", "difference") over #sparse("case_a", "steps_compared") steps. For a nonlinear case on
#f("quantum_sparse_access.nonlinear.qsvt.points") points ($s$ = #f("lemma.nonlinear.sparsity"),
#sparse("nonlinear", "qubits") qubits) the figures are #f("lemma.nonlinear.block_error") and
#sparse("nonlinear", "difference"), and the encoding is a Hermitian unitary to
#sparse("nonlinear", "unitarity_defect"). It needs #f("lemma.nonlinear.ancillas") ancillas, where the
lemma's count gives #f("lemma.nonlinear.stated_ancillas").

== Amplitude amplification

One round of oblivious amplitude amplification takes the probability of success in Case B from
#amplification("plain", "success_probability") to #amplification("amplified", "success_probability"),
and the queries, counted in the circuit, from #amplification("plain", "queries") to
#amplification("amplified", "queries").

== Readout with finite shots <readout>

Counting one-quantum states loses the sign. The vacuum does not evolve, so we interfere it with the
state of the wanted variable. For Case B at $t$ = #f("readout.time"), #f("readout.shots") seeded shots
give #f("readout.estimate") for a value of #f("readout.exact"). The error falls with the shots at the
power #f("readout.slope").

The one-quantum states hold ever less of the weight as $N$, $m$ or $Lambda$ grows, and the shots rise
to match. One value to #f("readout.error") in Case B takes #f("readout.m2.shots"),
#f("readout.m3.shots") and #f("readout.m4.shots") shots at its three orders. On larger grids these grow
as $N$ to the powers #f("readout.m2.power"), #f("readout.m3.power") and #f("readout.m4.power").

#study-figure(picture("quantum_readout"))[
  (a) Sampled from a circuit on #f("readout.qubits") qubits, #f("readout.repeats") times at each point.
  (b) to (e) Computed from the encoded sine of Case B, for a standard error of #f("readout.error")
  after amplification.
]

== Costs

@costs prices one amplified circuit that covers a case's whole run, with a polynomial error of
#f("costs.error"). Qubits, $R$ and queries are exact. So are the two-qubit gates, by rules that
@counts checks against real gate lists, but they leave out state preparation and the oracles' own gates.
Under the Frobenius and spectral normalisations that is the whole block encoding, for which no efficient
circuit is known. The Frobenius norm is costly: Case D takes #f("costs.case_d.coherent.frobenius.queries")
queries with it, #f("costs.case_d.coherent.sparse_access.queries") with sparse access, and
#f("costs.case_d.coherent.spectral.queries") with the spectral norm.

#tabulate("resources")[The cost of the paper's cases.] <costs>
#tabulate("gate_counts")[Queries and two-qubit gates, counted in circuits and by formula.] <counts>

@scaling is the paper's comparison with the constants put in. It is asymptotic: it uses the paper's
bounds on $s$ and $A_max$, a fixed $m$ = #f("costs.order"), and treats a gate like an operation. In one,
two and three dimensions `upwind` grows as $N_x$ to the powers #power("upwind"). One coherent circuit
grows at the powers #power("coherent"), which is the paper's speed-up. Reading one value from it by
sampling raises them to #power("coherent_readout"), and `reencode`, which reads every variable at every
step, to #power("reencode"). Amplitude estimation would take the square root of the shots. A $Lambda$
that shrinks with $N$ would also save shots, at a cost in accuracy.

#study-figure(picture("quantum_complexity"))[
  A unit box with a unit flow, to $t$ = #f("costs.time") and an error of #f("costs.error"), in $s$
  dimensions.
] <scaling>
#tabulate("complexity")[The numbers of @scaling.]
