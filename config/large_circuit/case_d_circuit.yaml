title: One step of Case D on a circuit
grid: {points: [20, 20], spacing: [1.0, 1.0]}
plasma: {charge: -1, mass: 1}
initial:
  u_x: where(-4 <= y <= 3, 1 + 0.1*sin(0.99*(x + 10) + 0.2*(y + 10)), -1)
  B_z: 2
time: {tau: 25, steps: 1}
kvn: {order: 2, protocol: coherent}
qsvt: {truncation: 18, engine: circuit, block_encoding: series}
methods: [qsvt, expm]
