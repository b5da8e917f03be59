title: Case B as the text describes it
grid: {points: [8], spacing: [1.0]}
plasma: {charge: -1, mass: 100}
initial:
  u_x: sin(-2*pi*x/Lx)
time: {tau: 1, steps: 210}
kvn: {order: 2, rescale: 1}
qsvt: {truncation: 5}
methods: [qsvt, expm, rk4, upwind]
runs:
  m2_reencode: {kvn: {order: 2, protocol: reencode}, time: {steps: 210}}
  m2_coherent: {kvn: {order: 2, protocol: coherent}, time: {steps: 210}}
  m3_reencode: {kvn: {order: 3, protocol: reencode}, time: {steps: 710}}
  m3_coherent: {kvn: {order: 3, protocol: coherent}, time: {steps: 710}}
  m4_reencode: {kvn: {order: 4, protocol: reencode}, time: {steps: 2056}}
  m4_coherent: {kvn: {order: 4, protocol: coherent}, time: {steps: 2056}}
