title: Kelvin-Helmholtz vortices on 128 × 128
description: >-
  Two tanh shear layers in equilibrium: the curl of B_z carries their current, and E_y balances
  u × B. The skin depth is five times their half-width, so the flow is nearly Euler's. The
  perturbation is periodic and comes from a stream function, so it has no divergence.
grid: {points: [128, 128], spacing: 1}
plasma: {charge: -0.5, permeability: 0.01}  # the speed of light is 10
initial:
  u_x: >-
    tanh((y + 32)/4) - tanh((y - 32)/4) - 1
    - 0.016*cos(4*pi*x/Lx)*(y - 32*sign(y))*exp(-((abs(y) - 32)/10)^2)
  u_y: 0.8*4*pi/Lx*sin(4*pi*x/Lx)*exp(-((abs(y) - 32)/10)^2)
  B_z: >-
    -0.005*(4*log(cosh((y + 32)/4)/cosh((y - 32)/4)) - y
    + 0.8*cos(4*pi*x/Lx)*exp(-((abs(y) - 32)/10)^2))
  E_y: >-
    -0.005*(4*log(cosh((y + 32)/4)/cosh((y - 32)/4)) - y)
    *(tanh((y + 32)/4) - tanh((y - 32)/4) - 1)
time: {dt: 0.01, end: 120, save_every: 200}
kvn: {order: 2, protocol: reencode, row_tolerance: 1e-12}
methods: [expm]
