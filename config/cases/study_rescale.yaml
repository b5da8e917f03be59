# The step is fixed because alpha depends on the rescale. The run is short enough for the
# coherent error to depend on the order.
title: Case B against Λ
grid: {points: [8], spacing: [1.0]}
plasma: {charge: -1, mass: 100}
initial:
  u_x: sin(-2*pi*x/Lx)
time: {dt: 0.05, end: 1}
methods: [expm]
runs:
  m2_L1_reencode: {kvn: {order: 2, rescale: 1, protocol: reencode}}
  m2_L1_coherent: {kvn: {order: 2, rescale: 1, protocol: coherent}}
  m2_L3_reencode: {kvn: {order: 2, rescale: 3, protocol: reencode}}
  m2_L3_coherent: {kvn: {order: 2, rescale: 3, protocol: coherent}}
  m2_L10_reencode: {kvn: {order: 2, rescale: 10, protocol: reencode}}
  m2_L10_coherent: {kvn: {order: 2, rescale: 10, protocol: coherent}}
  m2_L1000_reencode: {kvn: {order: 2, rescale: 1000, protocol: reencode}}
  m2_L1000_coherent: {kvn: {order: 2, rescale: 1000, protocol: coherent}}
  m3_L1_reencode: {kvn: {order: 3, rescale: 1, protocol: reencode}}
  m3_L1_coherent: {kvn: {order: 3, rescale: 1, protocol: coherent}}
  m3_L3_reencode: {kvn: {order: 3, rescale: 3, protocol: reencode}}
  m3_L3_coherent: {kvn: {order: 3, rescale: 3, protocol: coherent}}
  m3_L10_reencode: {kvn: {order: 3, rescale: 10, protocol: reencode}}
  m3_L10_coherent: {kvn: {order: 3, rescale: 10, protocol: coherent}}
  m3_L1000_reencode: {kvn: {order: 3, rescale: 1000, protocol: reencode}}
  m3_L1000_coherent: {kvn: {order: 3, rescale: 1000, protocol: coherent}}
  m4_L1_reencode: {kvn: {order: 4, rescale: 1, protocol: reencode}}
  m4_L1_coherent: {kvn: {order: 4, rescale: 1, protocol: coherent}}
  m4_L3_reencode: {kvn: {order: 4, rescale: 3, protocol: reencode}}
  m4_L3_coherent: {kvn: {order: 4, rescale: 3, protocol: coherent}}
  m4_L10_reencode: {kvn: {order: 4, rescale: 10, protocol: reencode}}
  m4_L10_coherent: {kvn: {order: 4, rescale: 10, protocol: coherent}}
  m4_L1000_reencode: {kvn: {order: 4, rescale: 1000, protocol: reencode}}
  m4_L1000_coherent: {kvn: {order: 4, rescale: 1000, protocol: coherent}}
