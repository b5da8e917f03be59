title: An upper-hybrid oscillation
description: >-
  A uniform flow across a magnetic field oscillates at ω² = ω_p² + ω_c². The field is a variable
  too, so gyration is a nonlinear term, which order 3 follows far better than order 2.
grid: {points: [3, 3]}
plasma: {charge: -1, mass: 1, density: 1}
initial:
  u_x: 0.1
  B_z: 0.75
time: {dt: 0.01, end: 10, save_every: 5}
kvn: {order: 3, protocol: reencode}
