#import "common.typ": *

= The method in brief

A cold fluid of fixed density $n$ moves in its own electric and magnetic fields on a periodic grid.
The fields are scaled so that their squares add up to the energy, and stacked into a vector $x$ of
$N$ variables. Central differences turn the equations into
$ dot(x)_j = sum_(p in.rev j) alpha_(p -> j) product_(l in p, l != j) x_l,
  quad sum_(j in p) alpha_(p -> j) = 0, $
over index sets $p$. The second condition conserves $norm(x)$, so
$Delta(t) = abs(norm(x(t)) - norm(x(0)))$ measures a method's error without a reference. The scaled
momentum equation equals the physical one only where $nabla dot (n bold(u)) = 0$. Cases B to D break
this, and every method here solves the scaled one.

Koopman-von Neumann (KvN) linearisation encodes $Lambda x$ in products of Hermite polynomials, one
oscillator for each variable. That state obeys a Schrödinger equation. Keeping at most $m$ quanta
leaves a sparse Hamiltonian $H$ on $binom(N + m, m)$ states, and $x$ is read from the one-quantum
amplitudes. A step lasts $Delta t = tau slash alpha$, where $alpha$ is the Frobenius norm of $H$.

/ `expm`: applies $exp(-i H Delta t)$, to rounding.
/ `qsvt`: applies the Jacobi-Anger polynomial of degree $2R + 1$. Its _circuit_ engine runs Fig. 1
  gate by gate in Qulacs. Its _polynomial_ engine applies the same polynomial without ancillas. The
  two differ by at most #f("engines.difference") (@engines).
/ `rk4`: solves the very system above, converged. Errors are $norm(x - x_"rk4") slash norm(x_"rk4")$.
/ `upwind`: is the paper's classical baseline, a first-order finite-volume scheme. It is another
  discretisation, so its distance from `rk4` is not an error of KvN.

The paper does not name its protocol, and its figures use two. Under `coherent` the state is encoded
once and evolved. Under `reencode` all $N$ variables are decoded after each step and encoded afresh,
which discards the truncation error in the higher levels but needs the whole state read each time.

#paper-figure(1, "fig1_circuit")[
  One QSVT step, drawn from the gate list that runs Case A ($R$ = #f("case_a.main.qsvt.truncation"),
  #f("case_a.main.qsvt.qubits") qubits, #f("case_a.main.qsvt.queries") queries). $U$ is a Hermitian
  unitary with the block $H slash alpha$. The $phi^"c"$ and $phi^"s"$ are $z$ rotations by the phases
  of the cosine and the sine. An open dot is a control on zero. With all ancillas in zero the
  system holds half the evolved state.
]
