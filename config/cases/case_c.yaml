# The spacing stays 1, so more points lengthen the wave. study_refinement refines it.
title: Case C as the text describes it
grid: {points: [11], spacing: [1.0]}
plasma: {charge: -1, mass: 100}
initial:
  u_x: sin(-2*pi*x/Lx)
time: {tau: 1, steps: 142}
kvn: {order: 2, rescale: 1}
qsvt: {truncation: 5}
methods: [qsvt, expm, rk4, upwind]
runs:
  n11_reencode: {grid: {points: [11]}, time: {steps: 142}, kvn: {protocol: reencode}}
  n11_coherent: {grid: {points: [11]}, time: {steps: 142}, kvn: {protocol: coherent}}
  n22_reencode: {grid: {points: [22]}, time: {steps: 262}, kvn: {protocol: reencode}}
  n22_coherent: {grid: {points: [22]}, time: {steps: 262}, kvn: {protocol: coherent}}
  n33_reencode: {grid: {points: [33]}, time: {steps: 381}, kvn: {protocol: reencode}}
  n33_coherent: {grid: {points: [33]}, time: {steps: 381}, kvn: {protocol: coherent}}
  n44_reencode: {grid: {points: [44]}, time: {steps: 500}, kvn: {protocol: reencode}}
  n44_coherent: {grid: {points: [44]}, time: {steps: 500}, kvn: {protocol: coherent}}
