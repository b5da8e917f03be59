title: A magnetised Taylor-Green flow on 16³
grid: {points: [16, 16, 16], spacing: 1}
plasma: {charge: -0.5, mass: 1}
initial:
  u_x: sin(2*pi*x/Lx)*cos(2*pi*y/Ly)*cos(2*pi*z/Lz)
  u_y: -cos(2*pi*x/Lx)*sin(2*pi*y/Ly)*cos(2*pi*z/Lz)
  B_z: 0.5
time: {dt: 0.005, end: 15, save_every: 50}
kvn: {order: 2, protocol: reencode}
methods: [expm]
runs:
  nonlinear: {}
  # Shows how much of the motion is nonlinear: order 1 keeps only the linear terms.
  linear: {kvn: {order: 1}}
