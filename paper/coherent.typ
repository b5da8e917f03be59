#import "common.typ": *

#let d(name) = "background." + name
#let order3(run, key) = "recorded.case_d_order3." + run + ".expm." + key

= Accuracy without re-encoding <coherent>

The coherent protocol failed above with the settings of the paper's experiments. Two changes help greatly. Neither needs a readout on the way, and neither
alters the equations or the form of the algorithm.

*A large rescale.* The paper's error bound asks for a large $Lambda$, though its nonlinear experiments use $Lambda = 1$.
The part of the encoded state with $j$ particles scales as $Lambda^j$, and a nonlinear term of $H$ as $1 slash Lambda$. Against
the terms that lower the number of particles, those that raise it therefore fade as $1 slash Lambda^2$.
#given(..("2", "3", "4", "5").map(m => calc.abs(n("carleman.m" + m + ".power") + 2) < 0.01))[
  We confirm that power for each order from 2 to 5 (@limit).]
What is left is Carleman linearisation @liu2021: the linear equations for the products of up to $m$ variables.
So the error has one part that $Lambda$ removes, and one, Carleman's, that only the order does.
#given(n("map.a0.1.m3.L100.max_field_error") < 0.01, n("map.a0.1.m1.L1.max_field_error") > 0.1, n("map.a1.m5.L10.time_within") < 0.1 * n("case_b.m4_coherent.expm.end"))[
  At a tenth of Case B's amplitude, $m = 3$ and $Lambda = 100$ stay within 1% of `rk4` to $t$ = #f("map.a0.1.m3.L100.end"). At the full amplitude even $m = 5$ does so only until about
  $t$ = #rough("map.a1.m5.L10.time_within") (@reach).]

*The mean magnetic field as a constant.* The paper encodes all of $bold(B)$ as variables. Gyration in a uniform field, which is a linear
motion, then counts as a nonlinear term and is truncated with the rest. But the discrete curl
conserves the mean $bold(B)_0$, which we call the _background_. We therefore encode $bold(B) - bold(B)_0$ and add
$bold(u) times bold(B)_0$ to the linear terms. The system keeps the form of @system and the same solution.
#given(n(d("paper.snapshot2")) > 1, n(d("m2.snapshot2")) < 0.1, n(d("m2.snapshot2")) < 0.5 * n(d("linear.snapshot2")))[
  With $Lambda$ = #f("study_background.m2.expm.rescale"), Case D's error against `rk4` at the last time printed in Fig. 5 falls from
  #percent(d("paper.snapshot2")) to #percent(d("m2.snapshot2")) at the same $m$ =
  #f("study_background.m2.expm.order"), where the linear model has #percent(d("linear.snapshot2")) (@background).]
#given(n(order3("m3", "final_field_error")) < 0.5 * n(order3("m2", "final_field_error")))[
  At $m = 3$ it is #percent(order3("m3", "final_field_error")) (#recorded("showcase")).]
#given(n(d("m2.within10")) < n(d("better_until")), n(d("m2.final")) > n(d("linear.final")), n(d("better_until")) < 0.5 * n("case_d.coherent.expm.end"))[
  The gain does not last: after $t$ = #f(d("better_until")) the run at $m = 2$ is worse than the linear model, so most of the span of Fig. 6 stays out
  of reach.]

#given(n("recorded.wave_128.m2.qsvt.max_field_error") < 0.1 * n("recorded.wave_128.m1.qsvt.max_field_error"))[
  Weak waves fare much better. Three magnetised waves on a $128 times 128$ grid stay within
  #percent("recorded.wave_128.m2.qsvt.max_field_error") of `rk4` over several periods at $m = 2$, where the linear model is
  #percent("recorded.wave_128.m1.qsvt.max_field_error") wrong (recorded).]
That space has #rough("recorded.wave_128.m2.qsvt.states") states. But with a uniform density $H$ splits into one block for each total wavevector, and the blocks
that the waves occupy hold only #rough("waves.occupied") states. We evolve just those.
