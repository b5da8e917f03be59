# The published data has another band and phase than the text, the opposite sign of u x B, and
# twice the time that its axis shows.
title: Case D as published
grid: {points: [20, 20], spacing: [1.0, 1.0]}
plasma: {charge: -1, mass: 1}
initial:
  u_x: where(-4 <= y <= 3, 1 + 0.1*sin(0.99*(x + 10) + 0.2*(y + 10)), -1)
  B_z: 2
terms: {lorentz: -1}
time: {tau: 25, steps: 2000, stretch: 2, save_every: 5, save_steps: [94, 189]}
kvn: {order: 2, rescale: 1, protocol: coherent}
qsvt: {truncation: 18}
methods: [qsvt, expm]
