# The published expm curves are `reencode`; the published QSVT curves are `coherent`, with R = 2.
title: Case C as published
grid: {points: [11], spacing: [1.0]}
plasma: {charge: -1, mass: 100}
initial:
  # The sine is sampled from -Lx/2 to Lx/2 with both ends included.
  u_x: sin(-2*pi*((x + Lx/2)/(Nx - 1) - 1/2))
time: {tau: 1, steps: 142}
kvn: {order: 2, rescale: 1}
qsvt: {truncation: 2}
runs:
  n11_reencode: {grid: {points: [11]}, time: {steps: 142}, kvn: {protocol: reencode}, methods: [expm]}
  n11_coherent: {grid: {points: [11]}, time: {steps: 142}, kvn: {protocol: coherent}, methods: [qsvt, expm]}
  n22_reencode: {grid: {points: [22]}, time: {steps: 262}, kvn: {protocol: reencode}, methods: [expm]}
  n22_coherent: {grid: {points: [22]}, time: {steps: 262}, kvn: {protocol: coherent}, methods: [qsvt, expm]}
  n33_reencode: {grid: {points: [33]}, time: {steps: 381}, kvn: {protocol: reencode}, methods: [expm]}
  n33_coherent: {grid: {points: [33]}, time: {steps: 381}, kvn: {protocol: coherent}, methods: [qsvt, expm]}
  n44_reencode: {grid: {points: [44]}, time: {steps: 500}, kvn: {protocol: reencode}, methods: [expm]}
  n44_coherent: {grid: {points: [44]}, time: {steps: 500}, kvn: {protocol: coherent}, methods: [qsvt, expm]}
