title: Case D's published initial state under the paper's equations
grid: {points: [20, 20], spacing: [1.0, 1.0]}
plasma: {charge: -1, mass: 1}
initial:
  u_x: where(-4 <= y <= 3, 1 + 0.1*sin(0.99*(x + 10) + 0.2*(y + 10)), -1)
  B_z: 2
time: {tau: 25, steps: 2000, save_every: 5}
kvn: {order: 2, rescale: 1}
methods: [expm, rk4, upwind]
runs:
  reencode: {kvn: {protocol: reencode}}
  coherent: {kvn: {protocol: coherent}}
