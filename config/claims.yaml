# Each checkable statement of arXiv:2509.22503 (first version). README.md here explains the keys.
#
# `tests` use the settings of the paper's text and the coherent protocol, which is the algorithm
# that it analyses. `otherwise` uses the settings named in the evidence.
# A quoted number must hold to its last digit, and an end time to one step. A trend must at least
# halve the error. "Conserved" and "accurate" mean 1% in 1D and 10% in 2D; rates "agree" to 20%.

- id: a_alpha
  where: Sec. IV A
  claim: The norm α of Case A's Hamiltonian
  paper: "4.00"
  tests: [{measure: case_a.main.qsvt.alpha, equals: 4, tolerance: 0.005}]
  evidence: The paper's "L² norm" is the Frobenius norm.
- id: a_dt
  where: Sec. IV A
  claim: Case A's step Δt
  paper: "0.25"
  tests: [{measure: case_a.main.qsvt.dt, equals: 0.25, tolerance: 0.005}]
  evidence: Δt = τ/α.
- id: variables
  where: Sec. IV
  claim: The number of variables N in Cases A, B, C and D
  paper: 16, 16, 2·Nx, 2000
  tests:
    - {measure: case_a.main.qsvt.variables, equals: 16}
    - {measure: case_b.m2_coherent.qsvt.variables, equals: 16}
    - {measure: case_c.n11_coherent.qsvt.variables, equals: 22}
    - {measure: case_c.n22_coherent.qsvt.variables, equals: 44}
    - {measure: case_c.n33_coherent.qsvt.variables, equals: 66}
    - {measure: case_c.n44_coherent.qsvt.variables, equals: 88}
    - {measure: case_d.coherent.qsvt.variables, equals: 2000}
  evidence: Counted in the trajectories.
- id: a_period
  where: Sec. IV A
  claim: Case A's numerical period
  paper: "6.25"
  tests: [{measure: a.sampled_period, equals: 6.25, tolerance: 0.005}]
  evidence: This is the spacing of the sampled peaks. The signal's own period is {a.period}.
- id: a_exact_period
  where: Sec. IV A
  claim: Case A's period by linear theory
  paper: "6.28"
  tests: [{measure: a.period, equals: 6.28, tolerance: 0.005}]
  evidence: Fitted to the phase of the QSVT run.
- id: a_error
  where: Sec. IV A
  claim: Case A's relative error
  paper: below 0.01
  tests: [{measure: a.error, at_most: 0.01}]
  evidence: The largest distance from the exact oscillation.
- id: a_periods
  where: Sec. IV A
  claim: The periods that Case A covers
  paper: "7.96"
  tests: [{measure: a.periods, equals: 7.96, tolerance: 0.005}]
  evidence: The run ends at t = {case_a.main.qsvt.end}.

- id: b_end_m2
  where: Sec. IV B
  claim: Case B's end time at m = 2
  paper: "100"
  tests: [{measure: case_b.m2_coherent.qsvt.end, equals: 100, tolerance: case_b.m2_coherent.qsvt.dt}]
  evidence: >-
    α is {case_b.m2_coherent.qsvt.alpha}, so the stated {case_b.m2_coherent.qsvt.steps} steps go a
    little further. Nothing else depends on this.
- id: b_end_m3_m4
  where: Sec. IV B
  claim: Case B's end time at m = 3 and 4
  paper: "100"
  tests:
    - {measure: case_b.m3_coherent.qsvt.end, equals: 100, tolerance: case_b.m3_coherent.qsvt.dt}
    - {measure: case_b.m4_coherent.qsvt.end, equals: 100, tolerance: case_b.m4_coherent.qsvt.dt}
  evidence: α is {case_b.m3_coherent.qsvt.alpha} and {case_b.m4_coherent.qsvt.alpha}.
- id: b_trend_expm
  where: Fig. 3
  claim: KvN-expm conserves the norm better with each order m
  paper: falls with m
  tests: [{measure: b.coherent.expm.worst_ratio, at_most: 0.5}]
  otherwise: [{measure: b.reencode.expm.worst_ratio, at_most: 0.5}]
  evidence: The worst ratio of one order's deviation to the last. The other setting is reencode.
- id: b_trend_qsvt
  where: Fig. 3
  claim: KvN-QSVT shows no such trend
  paper: no trend
  tests: [{measure: b.coherent.qsvt.worst_ratio, at_least: 0.5}]
  evidence: The same ratio. Under reencode it is {b.reencode.qsvt.worst_ratio}.
- id: b_gap_from_r
  where: Sec. IV B
  claim: The truncation R explains the gap between KvN-QSVT and KvN-expm
  paper: an error of order 1 from R = 5
  tests: [{measure: b.gap_same_protocol, at_least: 0.1}]
  otherwise: [{measure: b.gap_published_truncation, at_least: 0.1}]
  evidence: >-
    The gap under one protocol; the other setting is the published R = 2. Between the published curves, whose
    protocols differ, it is {b.gap_published}.
- id: b_needs_both
  where: Sec. I
  claim: Accuracy improves only when m and R rise together
  paper: neither alone suffices
  tests:
    - {measure: b.coherent.qsvt.last_over_first, at_least: 0.5}
    - {measure: b.reencode.qsvt.last_over_first, at_least: 0.5}
  evidence: >-
    The deviation at m = 4 over that at m = 2, at fixed R, under coherent and reencode. Under
    coherent expm, which has no R, it is {b.coherent.expm.last_over_first}.
- id: b_accuracy
  where: Abstract
  claim: A small m gives accurate solutions (Case B, m = 4)
  paper: accurate
  tests: [{measure: case_b.m4_coherent.qsvt.max_error, at_most: 0.01}]
  otherwise: [{measure: case_b.m4_reencode.qsvt.max_error, at_most: 0.01}]
  evidence: >-
    The largest error against rk4. The other setting is reencode, with
    {case_b.m4_reencode.qsvt.readouts} readouts of the whole state.

- id: c_end
  where: Sec. IV C
  claim: Case C's end time on each grid
  paper: "54.1"
  tests:
    - {measure: case_c.n11_coherent.qsvt.end, equals: 54.1, tolerance: case_c.n11_coherent.qsvt.dt}
    - {measure: case_c.n22_coherent.qsvt.end, equals: 54.1, tolerance: case_c.n22_coherent.qsvt.dt}
    - {measure: case_c.n33_coherent.qsvt.end, equals: 54.1, tolerance: case_c.n33_coherent.qsvt.dt}
    - {measure: case_c.n44_coherent.qsvt.end, equals: 54.1, tolerance: case_c.n44_coherent.qsvt.dt}
  evidence: α runs from {case_c.n11_coherent.qsvt.alpha} to {case_c.n44_coherent.qsvt.alpha}.
- id: c_trend_expm
  where: Fig. 4
  claim: KvN-expm conserves the norm better with more points
  paper: falls with Nx
  tests: [{measure: c.coherent.expm.last_over_first, at_most: 0.5}]
  otherwise: [{measure: c.reencode.expm.last_over_first, at_most: 0.5}]
  evidence: The largest grid's deviation over the smallest's. The other setting is reencode.
- id: c_trend_qsvt
  where: Fig. 4
  claim: KvN-QSVT does too, more slowly
  paper: falls with Nx
  tests: [{measure: c.coherent.qsvt.last_over_first, at_most: 0.5}]
  otherwise: [{measure: c.reencode.qsvt.last_over_first, at_most: 0.5}]
  evidence: The same ratio. The other setting is reencode.
- id: c_refinement
  where: Sec. IV C
  claim: That trend comes from refining the grid
  paper: falls as the grid is refined
  tests: [{measure: refinement.last_over_first, at_most: 0.5}]
  evidence: The same ratio at a fixed length, under reencode. Case C lengthens the wave instead.
- id: c_order
  where: Sec. IV C
  claim: The discretisation error falls at least as 1/Nx
  paper: order 1
  tests: [{measure: refinement.central.order, at_least: 1}]
  evidence: Fitted on smooth flow. The upwind scheme's order is {refinement.upwind.order}.

- id: d_times
  where: Sec. IV D, Fig. 5
  claim: Case D's end time and snapshot times
  paper: 22.8, 1.07, 2.15
  tests:
    - {measure: case_d.coherent.qsvt.end, equals: 22.8, tolerance: case_d.coherent.qsvt.dt}
    - {measure: shear.snapshot1, equals: 1.07, tolerance: 0.005}
    - {measure: shear.snapshot2, equals: 2.15, tolerance: 0.005}
  evidence: α is {case_d.coherent.qsvt.alpha}, and Δt is {case_d.coherent.qsvt.dt}.
- id: d_truncation
  where: Sec. IV D
  claim: R = 5 approximates the exponential at τ = 25
  paper: R = 5
  tests: [{measure: d.text_polynomial_error, at_most: 0.01}]
  otherwise: [{measure: d.published_polynomial_error, at_most: 0.01}]
  evidence: >-
    The polynomial's error. At 0 it gives {d.text_polynomial_at_zero} in place of 1. The other
    setting is R = {case_d_published.main.qsvt.truncation}.
- id: d_vortices
  where: Fig. 5
  claim: Vortices form along the shear layers by the last snapshot
  paper: vortices
  tests: [{measure: shear.case_d.coherent.qsvt.roll_up, at_least: 0.25}]
  otherwise: [{measure: shear.case_d_published.main.qsvt.roll_up, at_least: 0.25}]
  evidence: >-
    The share of the vorticity that varies along x, which a rolled-up layer needs; rk4 gives
    {shear.case_d.coherent.rk4.roll_up}. The other settings are the published ones.
- id: d_theory
  where: Fig. 6
  claim: The growth rate by linear analysis at the stated k
  paper: "0.1974"
  tests: [{measure: growth.physical, equals: 0.1974, tolerance: 0.00005}]
  otherwise: [{measure: growth.swapped, equals: 0.1974, tolerance: 0.00005}]
  evidence: >-
    A plane wave on the uniform flow. The other setting exchanges kx and ky, and comes close. The
    frozen band gives {growth.band}.
- id: d_fastest_mode
  where: Sec. IV D
  claim: The stated k is the fastest-growing mode
  paper: k = (0.99, 0.2)
  tests: [{measure: growth.share_of_largest, at_least: 0.99}]
  otherwise: [{measure: growth.swapped_share_of_largest, at_least: 0.99}]
  evidence: >-
    Its rate over the largest for kx and ky from 0 to 1. The other setting exchanges kx and ky.
    Shorter waves grow faster still, at up to {growth.zone}.
- id: d_growth
  where: Fig. 6
  claim: At first, max|u_y| grows at the theoretical rate
  paper: "0.1974"
  tests: [{measure: shear.case_d.coherent.qsvt.envelope_rate, equals: 0.1974, tolerance: 0.04}]
  otherwise:
    - {measure: shear.case_d_published.main.qsvt.envelope_rate, equals: 0.1974, tolerance: 0.04}
  evidence: >-
    The slope of its running maximum. The published settings give
    {shear.case_d_published.main.qsvt.envelope_rate}. But see the next claim.
- id: d_growth_is_real
  where: Sec. IV D
  claim: That growth is the instability, so the exact solution shows it too
  paper: "0.1974"
  tests: [{measure: shear.case_d.coherent.rk4.envelope_rate, equals: 0.1974, tolerance: 0.04}]
  otherwise: [{measure: shear.case_d.coherent.rk4.late_rate, equals: 0.1974, tolerance: 0.04}]
  evidence: >-
    The same slope for rk4, whose max|u_y| never passes {shear.case_d.coherent.rk4.peak_u_y}. The
    other setting fits the part of u_y that varies along x, which under coherent gives
    {shear.case_d.coherent.qsvt.late_rate}.
- id: d_accuracy
  where: Abstract
  claim: The method reproduces the Kelvin-Helmholtz flow accurately
  paper: accurate
  tests: [{measure: case_d.coherent.qsvt.max_error, at_most: 0.1}]
  otherwise: [{measure: case_d.reencode.qsvt.max_error, at_most: 0.1}]
  evidence: The largest error against rk4. The other setting is reencode.

- id: energy_equations
  where: Sec. III A
  claim: The discrete equations conserve the energy
  paper: conserved
  tests:
    - {measure: case_b.m2_coherent.rk4.norm_drift, at_most: 1e-6}
    - {measure: case_d.coherent.rk4.norm_drift, at_most: 1e-6}
  evidence: The norm's relative drift under rk4, in Cases B and D.
- id: energy_b
  where: Sec. V
  claim: KvN conserves the energy in Case B at m = 4
  paper: conserved
  tests: [{measure: case_b.m4_coherent.qsvt.norm_drift, at_most: 0.01}]
  otherwise: [{measure: case_b.m4_reencode.qsvt.norm_drift, at_most: 0.01}]
  evidence: The norm's relative drift. The other setting is reencode.
- id: energy_d
  where: Sec. V
  claim: KvN conserves the energy in Case D
  paper: conserved
  tests: [{measure: case_d.coherent.qsvt.norm_drift, at_most: 0.1}]
  otherwise: [{measure: case_d.reencode.qsvt.norm_drift, at_most: 0.1}]
  evidence: >-
    The other setting is reencode. With the published settings the norm grows
    {shear.case_d_published.main.expm.norm_growth}-fold.

- id: connectivity
  where: Sec. III A
  claim: No variable is in more than c index sets, in 1D, 2D and 3D
  paper: 4, 8, 14
  tests:
    - {measure: connectivity.1d, at_most: 4}
    - {measure: connectivity.2d, at_most: 8}
    - {measure: connectivity.3d, at_most: 14}
  evidence: Definition 1 asks for an upper bound. In 3D, {connectivity.3d} would do.
- id: sparsity
  where: App. C
  claim: A column of H has at most m·c·2^d entries
  paper: m·c·2^d
  tests: [{measure: sparsity.share, at_most: 1}]
  evidence: The fullest column over the bound, in all four cases.
- id: jacobi_anger
  where: Sec. II C
  claim: The Jacobi-Anger bound on the polynomial's error
  paper: an upper bound
  tests: [{measure: jacobi_anger.share, at_most: 1}]
  evidence: The largest error over the bound, at both of the paper's τ.
- id: kvn_bound
  where: Sec. III C
  claim: The KvN error bound, where its condition on Λ holds
  paper: an upper bound
  tests: [{measure: kvn_bound.share, at_most: 1}]
  evidence: >-
    The error of a normalised amplitude over the bound, with its constant taken as 1. At such Λ
    those amplitudes are themselves tiny, so the bound says little about the fields.
- id: rescale
  where: Sec. III A
  claim: A larger Λ weakens the nonlinearity, and so the error
  paper: falls with Λ
  tests: [{measure: rescale.best_ratio, at_most: 0.5}]
  evidence: >-
    The error of the fields at the largest Λ over that at Λ = 1, for the best m. The error levels
    off, and does not tend to 0.
- id: stability_a
  where: Sec. III C
  claim: Case A meets the paper's stability condition
  paper: T below the limit
  tests: [{measure: stability.a.run, at_most: 1}]
  otherwise: [{measure: stability.a.step, at_most: 1}]
  evidence: T over the limit. The other setting takes one step for T.
- id: stability_b
  where: Sec. III C
  claim: Case B meets it, for any of its m
  paper: T below the limit
  tests: [{measure: stability.b.run, at_most: 1}]
  otherwise: [{measure: stability.b.step, at_most: 1}]
  evidence: As for Case A. The condition is sufficient, not necessary, as the paper notes.
- id: stability_c
  where: Sec. III C
  claim: Case C meets it, on any of its grids
  paper: T below the limit
  tests: [{measure: stability.c.run, at_most: 1}]
  otherwise: [{measure: stability.c.step, at_most: 1}]
  evidence: As for Case B.
- id: stability_d
  where: Sec. III C
  claim: Case D meets it
  paper: T below the limit
  tests: [{measure: stability.d.run, at_most: 1}]
  otherwise: [{measure: stability.d.step, at_most: 1}]
  evidence: As for Case B.

- id: amplification
  where: Sec. II C
  claim: Amplitude amplification removes the factor 1/2 in 3(2R + 1) queries
  paper: probability 1; 33 queries at R = 5
  tests:
    - {measure: quantum_amplification.amplified.qsvt.success_probability, equals: 1, tolerance: 1e-9}
    - {measure: quantum_amplification.amplified.qsvt.queries, equals: 33}
  evidence: >-
    Measured in Qulacs. Without it the probability is
    {quantum_amplification.plain.qsvt.success_probability}.
- id: lemma_block
  where: App. C
  claim: V†·SWAP·V block-encodes H with α = s²·Amax
  paper: exact
  tests:
    - {measure: lemma.case_a.block_error, at_most: 1e-12}
    - {measure: lemma.nonlinear.block_error, at_most: 1e-12}
  evidence: The block's largest error in Qulacs, with empty slots and signs made precise.
- id: lemma_ancillas
  where: App. C
  claim: That block encoding needs w + 3 ancillas
  paper: w + 3
  tests: [{measure: lemma.nonlinear.ancillas, at_most: lemma.nonlinear.stated_ancillas}]
  evidence: >-
    Against {lemma.nonlinear.stated_ancillas} for the nonlinear test case. The count leaves out the
    two slot registers of the lemma's own proof.
