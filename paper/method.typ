#import "common.typ": *

= The method <method>

#block(sticky: true)[A cold fluid with the charge $q$, the mass $m_q$, the density $n$ and the plasma frequency $omega_p$ moves in its own fields:]
$ partial_t bold(u) = -(bold(u) dot nabla) bold(u) + q / m_q (bold(E) + bold(u) times bold(B)), quad
  partial_t bold(E) = (nabla times bold(B)) / (epsilon_0 mu_0) - (q n) / epsilon_0 bold(u), quad
  partial_t bold(B) = -nabla times bold(E). $
The paper holds $n$ fixed in time. It scales the fields so that their squares add up to the energy, as in $sqrt(n) bold(u)$, and stacks their
values on a periodic grid into a vector $bold(x)$ of $N$ variables. Central differences give
#[
  #set math.equation(numbering: "(1)")
  $ dot(x)_j = sum_(p in.rev j) g_(p -> j) product_(l in p, l != j) x_l,
    quad sum_(j in p) g_(p -> j) = 0, $ <system>
]
with couplings $g$ on sets $p$ of two or three variables. The second condition conserves $norm(bold(x))$, so the paper measures a
run by its _norm deviation_ $Delta(t) = abs(norm(bold(x)(t)) - norm(bold(x)(0)))$.

KvN linearisation gives each variable a quantum oscillator, and encodes $Lambda bold(x)$ as the oscillators'
position, where $Lambda$ is a free _rescale_. That state obeys a Schrödinger equation. Keeping at most $m$
_particles_ (excitations, not electrons) in all the oscillators, the _order_, leaves a sparse Hamiltonian $H$ on $binom(N + m, m)$ states, and $bold(x)$ is read from the
amplitudes of the states with one particle. Order 1 keeps just the linear terms, and we call it the _linear
model_. A circuit holds $H slash alpha$ as a block of a unitary $U$, the _block encoding_, and each use of $U$ is a _query_. The paper's
$alpha$ matches the Frobenius norm of $H$, and $tau$ is a time step in units of $1 slash alpha$.

KvN-expm (`expm`) applies the matrix exponential $exp(-i H Delta t)$. KvN-QSVT (`qsvt`) applies
a polynomial of degree $2R + 1$ in its place @gilyen2019. It has two _engines_: the _circuit_ of Fig. 1, run
gate by gate in the simulator Qulacs @suzuki2020, and for large cases the same _polynomial_ applied as a matrix.
#given(n("engines.difference") < 1e-8)[Wherever we run both they agree, to #rough("engines.difference").]
A run can follow either of two _protocols_, which the 2025 text does not distinguish. Under the _coherent_
protocol the state is encoded once and evolved; this is the quantum algorithm that the paper analyses. Under
_re-encoding_ all $N$ variables are read after each step and encoded afresh. That discards the
error gathered in the states of several particles, but a quantum computer would have to measure the whole state each time.

We compare with three classical methods. `upwind` is the paper's baseline, a first-order finite-volume scheme. `rk4` solves @system on the run's own
grid, with time steps small enough not to matter. `spectral` solves the _true fluid_, whose density evolves, by a pseudo-spectral method that is refined until it converges.
A run's error against `rk4` is the _algorithm's error_, and is what we mean unless we say otherwise. Its _total error_, against `spectral`, also holds those of the grid and the model.
Each is the error of the worst of $bold(u)$, $bold(E)$ and $bold(B)$, relative to that field's own largest size, with $bold(B)$ taken less its mean. A norm
over the whole state would let a uniform $bold(B)$ hide a wave that is wholly wrong.

#floating(paper-figure(1, "fig1_circuit")[
  One QSVT step makes $2R + 1$ queries to $U$. It is
  drawn from the gate list that runs Case A ($R$ = #f("case_a.main.qsvt.truncation"),
  #f("case_a.main.qsvt.qubits") qubits). The $phi.alt^"c"$ and $phi.alt^"s"$ are $z$ rotations for the cosine and the
  sine, a boxed $H$ is a Hadamard gate, and an open dot is a control on zero. With all ancillas in zero, the system
  holds the evolved state with the amplitude $1 slash 2$.
])
