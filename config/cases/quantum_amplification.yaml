title: Oblivious amplitude amplification on Case B
grid: {points: [8], spacing: [1.0]}
plasma: {charge: -1, mass: 100}
initial:
  u_x: sin(-2*pi*x/Lx)
time: {tau: 1, steps: 10}
kvn: {order: 2, protocol: coherent}
qsvt: {truncation: 5, engine: circuit}
methods: [qsvt]
runs:
  plain: {}
  amplified: {qsvt: {amplify: true}}
