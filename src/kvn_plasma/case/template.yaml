# A kvn-plasma case. Only grid, initial and time are required.
# `kvn plan FILE` checks it and says what it would cost; `kvn run FILE` runs it.

# title: My case               # plain text; by default the file's name

grid:
  points: [16]                 # one to three axes, each of at least 3 points
  length: [16]                 # or spacing:

plasma:
  charge: -1
  mass: 1
  permittivity: 1
  permeability: 1
  density: 1                   # a number, a formula, or {file: density.csv}

# 1D: u_x E_x.  2D: u_x u_y E_x E_y B_z.  3D: all nine.  A field left out is 0.
# Formulas know x y z, Lx Ly Lz, Nx Ny Nz, pi, where() and the usual functions.
initial:
  u_x: 0.1*sin(2*pi*x/Lx)      # or {file: profile.csv}, relative to this file

time:
  dt: 0.1                      # or tau: for dt = tau/alpha
  end: 20                      # or steps:
  save_every: 1

kvn:
  order: 2                     # m, the most particles kept
  rescale: 1                   # Lambda
  protocol: reencode           # or coherent, the algorithm that the paper analyses

qsvt:
  truncation: auto             # R, or auto to meet the tolerance
  tolerance: 1e-10
  normalization: frobenius     # alpha: frobenius, spectral or a number
  engine: auto                 # auto, circuit or polynomial

methods: [qsvt, expm, rk4, upwind]

# terms: {advection: 1, electric: 1, lorentz: 1, curl: 1}

# With runs, the workflow makes one run of each entry, and no other.
# runs:
#   m2: {}
#   m3: {kvn: {order: 3}}
