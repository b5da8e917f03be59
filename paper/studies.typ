#import "common.typ": *

#let within(protocol) = (
  ("m2_", "m3_", "m4_").map(m => f("case_b." + m + protocol + ".expm.time_within_1pct")).join(", ")
)
#let rate(run) = f("shear.study_shear." + run + ".late_rate")

= Studies

== How long each order stays accurate

From the lowest order to the highest, Case B stays within 1% of `rk4` until $t$ = #within("coherent")
under `coherent`, and until $t$ = #within("reencode") under `reencode`, where a time near
#f("case_b.m3_reencode.expm.end") is the end of the run, and zero means that one step is too much. A higher order buys the coherent algorithm
little time. Under `reencode` it also shortens the step, because $alpha$ grows.

#study-figure(picture("study_order"))[Case B by `expm`: the error over time for each order.]

== The truncation $R$

The polynomial's error is at most #f("jacobi_anger.share") of the paper's bound. In Case B the error
against `rk4` is #f("study_truncation.r2.qsvt.max_error") at $R$ =
#f("study_truncation.r2.qsvt.truncation") and #f("study_truncation.r3.qsvt.max_error") at $R$ =
#f("study_truncation.r3.qsvt.truncation"). It then stays at the error of `expm`,
#f("study_truncation.r9.expm.max_error"), which $m$ sets.

#study-figure(picture("study_truncation"))[
  (a) The polynomial against the exponential. (b), (c) Case B at $m$ =
  #f("study_truncation.r9.qsvt.order") under `reencode`, on the #f("study_truncation.r9.qsvt.engine")
  engine.
]

== The rescale $Lambda$

The couplings shrink as $Lambda$ grows, but the encoded variables grow alike, so the error of the
fields levels off at a value that $m$ sets. At $m$ = #f("study_rescale.m4_L1_coherent.expm.order")
under `coherent` it is #f("study_rescale.m4_L1_coherent.expm.max_error") at $Lambda$ =
#f("study_rescale.m4_L1_coherent.expm.rescale"), #f("study_rescale.m4_L10_coherent.expm.max_error") at
#f("study_rescale.m4_L10_coherent.expm.rescale") and
#f("study_rescale.m4_L1000_coherent.expm.max_error") at
#f("study_rescale.m4_L1000_coherent.expm.rescale"). The paper's bound concerns normalised amplitudes,
and holds: the error is #f("kvn_bound.share") of it where its condition is met. Those amplitudes
themselves vanish as $Lambda$ grows, which is paid for at the readout (@readout).

#study-figure(picture("study_rescale"))[
  Case B by `expm` to $t$ = #f("study_rescale.m2_L1_coherent.expm.end"), in steps of
  #f("study_rescale.m2_L1_coherent.expm.dt").
]

== Between the protocols

Re-encoding less often saves readouts and costs accuracy. The largest error is
#f("study_interval.every1.expm.max_error") with #f("study_interval.every1.expm.readouts") readouts of
the whole state, #f("study_interval.every4.expm.max_error") with
#f("study_interval.every4.expm.readouts"), #f("study_interval.every16.expm.max_error") with
#f("study_interval.every16.expm.readouts"), and #f("study_interval.never.expm.max_error") with the
single one of `coherent`.

#study-figure(picture("study_interval"))[
  Case B by `expm` at $m$ = #f("study_interval.never.expm.order"), against `kvn.interval`.
]

== Refining the grid <refinement>

At the fixed length #f("refinement.length"), as in the authors' revision, the error of the discrete
advection falls from #f("refinement.n11.operator_error") to #f("refinement.n44.operator_error") over
the four grids. Before the wave breaks, the central scheme converges at order
#precise("refinement.central.order") and `upwind` at order #f("refinement.upwind.order"), fitted to the
#f("refinement.fitted_grids") finest grids. On the paper's four grids alone the orders are
#f("refinement.central.coarse_order") and #f("refinement.upwind.coarse_order"). The norm deviation of
KvN does not fall: it is #f("study_refinement.n11.expm.max_norm_deviation") on the coarsest grid and
#f("study_refinement.n44.expm.max_norm_deviation") on the finest.

#study-figure(picture("study_refinement"))[
  (a) Errors at $t$ = #f("study_convergence.n11.rk4.end") against
  #f("study_convergence.reference.rk4.points") points, and of the advection operator at the start.
  (b), (c) QSVT under `reencode` at $m$ = #f("study_refinement.n11.qsvt.order")\; @engines gives the
  engines.
]

== Kelvin-Helmholtz

The paper's line grows at #quoted("d_theory"), from an analysis that it does not show. The initial
state is not an equilibrium, so any linear analysis freezes a flow that in fact gyrates. A plane wave
on the uniform flow, at the stated wavevector, grows at #f("growth.physical"), and the discrete system
frozen at the band at #f("growth.band"). The latter is close at every $k_x$: #f("growth.band_stated") near the
stated one, and #f("growth.band_uniform") for waves that do not vary along $x$ at all. None is the quoted rate. With $k_x$ and $k_y$ exchanged the
plane wave gives #precise("growth.swapped"), and its largest rate for wavenumbers up to one is
#precise("growth.unit"). So the quoted rate and wavevector plausibly come from the maximum of such a
map, read with its axes exchanged. We could not match the last digit, and this remains a conjecture.
That analysis has no shear in it, so it would not be a Kelvin-Helmholtz rate.

#study-figure(picture("shear_theory"))[
  (a), (b) The largest growth rate of a plane wave on the uniform flow. (c) That of the discrete
  system, frozen at the unperturbed band.
]
#tabulate("growth_theory")[Every linear analysis tried, against the quoted #precise("shear.quoted_rate").]

An instability must show in the part of $u_y$ that varies along $x$. We fit the slope of the logarithm
of its RMS, over $t$ from #f("shear.early.0") to #f("shear.early.1") (early) and from
#f("shear.late.0") to the end (late). The late rate is #rate("coherent.rk4") for `rk4`: there is real
growth. It is #rate("reencode.expm") under `reencode` and #rate("coherent.expm") under `coherent`, and
#rate("coherent.upwind") for `upwind`, whose diffusion wins on so coarse a grid. The layer is one cell
wide, and no method rolls it up into resolved vortices. The animation is
`figures/shear_vorticity.gif`.

#study-figure(picture("shear_growth"))[
  The published initial state under the paper's equations. KvN is `expm` at $m$ =
  #f("study_shear.coherent.expm.order"). Its final errors are
  #f("study_shear.reencode.expm.final_error") (`reencode`) and
  #f("study_shear.coherent.expm.final_error") (`coherent`).
]
#study-figure(picture("shear_vorticity"))[The vorticity of the same runs, on the scale of `rk4`.]
#tabulate("growth_fits")[
  Fitted rates. The envelope is the running maximum of $abs(u_y)$, in the early window. "Roll up" is
  the share of the vorticity that varies along $x$, at the last snapshot of Fig. 5.
]
