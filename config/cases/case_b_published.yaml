# The published expm curves are `reencode`; the published QSVT curves are `coherent`, with R = 2.
title: Case B as published
grid: {points: [8], spacing: [1.0]}
plasma: {charge: -1, mass: 100}
initial:
  # The sine is sampled from -Lx/2 to Lx/2 with both ends included.
  u_x: sin(-2*pi*((x + Lx/2)/(Nx - 1) - 1/2))
time: {tau: 1, steps: 210}
kvn: {order: 2, rescale: 1}
qsvt: {truncation: 2}
runs:
  m2_reencode: {kvn: {order: 2, protocol: reencode}, time: {steps: 210}, methods: [expm]}
  m2_coherent: {kvn: {order: 2, protocol: coherent}, time: {steps: 210}, methods: [qsvt, expm]}
  m3_reencode: {kvn: {order: 3, protocol: reencode}, time: {steps: 710}, methods: [expm]}
  m3_coherent: {kvn: {order: 3, protocol: coherent}, time: {steps: 710}, methods: [qsvt, expm]}
  m4_reencode: {kvn: {order: 4, protocol: reencode}, time: {steps: 2056}, methods: [expm]}
  m4_coherent: {kvn: {order: 4, protocol: coherent}, time: {steps: 2056}, methods: [qsvt, expm]}
