#import "common.typ": *

#let cube(key) = "price.3d.m2.n1024." + key

= The rescale must grow with the grid <rescale-law>

A finer grid should bring a smooth solution closer to the truth. At a fixed $Lambda$ it does the opposite, because the terms of $H$ that raise the number of particles
grow as one over the spacing. A simple case shows how much. We call it _the box_: a periodic unit box in $D$ dimensions with unit constants, at $m = 2$, which starts from
$u_x$ = #f("price.amplitude") $sin k x$ with $k = 2 pi$.

Along each axis $j$, advection makes a set of three variables: $u_j$ in one cell, and $u_x$ in the cells on both sides. Its couplings are $plus.minus g$, with $g = N_x slash 4$. In $H$ this set
turns one particle of $u_x$, on either side, into a pair of particles in the other two variables, with the matrix element $plus.minus g slash (sqrt(2) Lambda)$. Let $Gamma^2$ be the sum of the squares of
the sine's elements with all such pairs. Along each of the $D - 1$ axes across the flow, a particle can turn into two pairs, which adds $g^2 slash Lambda^2$. Along $x$, each pair is made
from two cells, $3 slash N_x$ apart, with opposite signs. They cancel but for the sine's slope, which leaves $(3 k g slash N_x)^2 slash (2 Lambda^2)$. The pairs hardly evolve in a short time $T$. So together they act as one more
oscillator beside $E_x$, and the sine trades its amplitude with both:
#[
  #set math.equation(numbering: "(1)")
  $ (u_x (T)) / (u_x (0)) approx cos(T sqrt(1 + Gamma^2)), quad Gamma^2 = 1 / Lambda^2 ((D - 1) N_x^2 / 16 + (9 k^2) / 32). $ <law>
]
#given(n("law.largest_miss") < 0.02, n("law.2d.n512.expm") < -0.9, n("law.limit") > 0.9)[
  Nothing here is fitted, and this law gives the amplitude of real runs to within #rough("law.largest_miss") (@law-figure). At $T$ = #f("price.time") and $Lambda$ = #f("law.rescale"),
  the ratio on $512^2$ cells is #f("law.2d.n512.expm"), where the limit of a large $Lambda$ is #f("law.limit"). This relative error does not
  depend on the amplitude, so a weak wave does not escape it.
]

#study-figure(picture("quantum_rescale"))[
  (a) At a fixed $Lambda$, refining the grid ruins the answer. Lines are @law, and markers are `expm` at $m = 2$; the largest grids were
  #recorded("large_race"). (b) As $Lambda$ grows, `expm` at $m = 2$ becomes second-order perturbation theory on the same grid. The flow is the smallest
  of @race.
] <law-figure>

The error is about $Gamma^2 T^2 slash 2$, so in two or three dimensions $Lambda$ must grow as $N_x T$. A larger $Lambda$ makes each readout
dearer, but leaves it more of the allowed error. The price is least when $Lambda$'s part is a third of that error.
#given(calc.abs(n("law.needed.error") / n("law.allowed_error") - 1) < 0.2)[
  For #percent("price.error") in three dimensions that needs $Lambda$~=~#rough("price.3d.rescale_per_point")$N_x$. At that $Lambda$ a run on
  #f("law.needed.points")#super[3] cells is #percent("law.needed.error") from the limit of a large $Lambda$.
]
#given(n("law.cube") < 0, n("price.3d.m2.mode.power") > 3.4, n("price.3d.m2.mode.power") < 3.9)[
  On $1024^3$ cells the sine's amplitude then takes #f(cube("logical_qubits")) logical qubits, #rough(cube("t")) T gates and
  #rough(cube("mode_years")) years. At $Lambda$ = #f("law.rescale") it would take #rough("price.3d.m2.n1024.fixed_rescale_years") years, but by @law the answer would have the wrong sign.
  The time grows as $N_x$ to the power #f("price.3d.m2.mode.power"): about one for the queries, one for $Lambda$, and $3 slash 2$ for $norm(bold(x))$.
]
That is a little below the power of `upwind`, but it is no speed-up, since nobody needs a fine grid for one sine. A fair test must
make the problem harder, and not just the grid finer.
