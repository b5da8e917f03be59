title: Case D at m = 3
description: >-
  At a fixed tau a higher order also shortens the step, because alpha grows. The four runs
  separate the two effects.
grid: {points: [20, 20], spacing: [1.0, 1.0]}
plasma: {charge: -1, mass: 1}
initial:
  u_x: where(-4 <= y <= 3, 1 + 0.1*sin(0.99*(x + 10) + 0.2*(y + 10)), -1)
  B_z: 2
time: {tau: 25, end: 22.8}
methods: [expm]
runs:
  m2: {kvn: {order: 2}, time: {save_every: 10}}
  m3: {kvn: {order: 3}, time: {save_every: 300}}
  m3_long_step: {kvn: {order: 3}, time: {dt: 0.0114, save_every: 10}}
  m2_short_step: {kvn: {order: 2}, time: {dt: 0.00036, save_every: 300}}
