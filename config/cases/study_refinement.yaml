# The authors' revision of Case C.
title: Case C at a fixed length
grid: {points: [11], length: [44]}
plasma: {charge: -1, mass: 100}
initial:
  u_x: sin(-2*pi*x/Lx)
time: {tau: 1, steps: 128}
kvn: {order: 2, protocol: reencode}
qsvt: {truncation: 5}
methods: [qsvt, expm, rk4, upwind]
runs:
  n11: {grid: {points: [11]}, time: {steps: 128}}
  n22: {grid: {points: [22]}, time: {steps: 250}}
  n33: {grid: {points: [33]}, time: {steps: 374}}
  n44: {grid: {points: [44]}, time: {steps: 500}}
