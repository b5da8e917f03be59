title: Case A, plasma oscillation
grid: {points: [8], spacing: [1.0]}
plasma: {charge: -1, mass: 1}
initial:
  u_x: 1
time: {tau: 1, steps: 200}
kvn: {order: 1, rescale: 1e4, protocol: coherent}
qsvt: {truncation: 5}
methods: [qsvt, expm, rk4, upwind]
