title: An upper-hybrid oscillation
description: >-
  A weak compression across a magnetic field oscillates at ω² = ω_p² + ω_c². The speed of light is
  large, which keeps the wave electrostatic. B is a variable too, so gyration is a nonlinear term.
grid: {points: [4, 3]}
plasma: {charge: -1, mass: 1, permeability: 0.0025}
initial:
  u_x: 0.001*cos(2*pi*x/Lx)
  B_z: 0.75
time: {dt: 0.002, end: 10, save_every: 25}
kvn: {order: 3, protocol: reencode}
