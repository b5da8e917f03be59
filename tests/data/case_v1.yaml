format_version: 1
title: Every key of format 1
description: Kept as it was released.
grid: {points: [3, 4], spacing: [1.0, 0.5]}
plasma: {charge: -1, mass: 2, permittivity: 0.5, permeability: 2, density: {file: density_v1.csv, variable: n}}
initial:
  u_x: 0.3*sin(2*pi*y/Ly)
  u_y: where(abs(x) < 1, 0.1, 0)
  E_x: 0
  E_y: 0.1
  B_z: 1
time: {tau: 1, steps: 5, save_every: 2, save_steps: [1], stretch: 2}
kvn: {order: 2, rescale: 2, protocol: reencode, interval: 2, row_tolerance: 1e-15}
qsvt: {truncation: 5, tolerance: 1e-10, normalization: frobenius, engine: auto, block_encoding: eigenbasis, amplify: false}
methods: [qsvt, expm, rk4, upwind]
terms: {advection: 1, electric: 1, lorentz: -1, curl: 0.5}
runs:
  fine: {grid: {length: [3, 2]}, time: {dt: 0.05, end: 0.25}}
