title: Case D as the text describes it
grid: {points: [20, 20], spacing: [1.0, 1.0]}
plasma: {charge: -1, mass: 1}
initial:
  u_x: where(-3 <= y <= 3, 1 + 0.1*sin(0.99*x + 0.2*y), -1)
  B_z: 2
time: {tau: 25, steps: 2000, save_every: 5, save_steps: [94, 189]}
kvn: {order: 2, rescale: 1}
# The text's R = 5 cannot approximate the exponential at this tau.
qsvt: {truncation: auto, tolerance: 1e-10}
methods: [qsvt, expm, rk4, upwind]
runs:
  reencode: {kvn: {protocol: reencode}}
  coherent: {kvn: {protocol: coherent}}
