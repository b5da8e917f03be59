title: QSVT on the sparse-access block encoding
grid: {points: [8], spacing: [1.0]}
initial:
  u_x: 1
time: {dt: 0.25, steps: 200}
kvn: {order: 1, rescale: 1e4, protocol: coherent}
qsvt: {block_encoding: sparse_access, engine: circuit}
methods: [qsvt]
runs:
  case_a: {}
  nonlinear:
    grid: {points: [3]}
    # On three points of equal density the advection terms cancel, and the case would be linear.
    plasma: {density: 1 + 0.5*sin(2*pi*x/Lx)}
    initial: {u_x: 0.5 + 0.5*cos(2*pi*x/Lx)}
    time: {dt: 0.05, steps: 2}
    kvn: {order: 2, rescale: 1}
