title: Case B against the re-encoding interval
grid: {points: [8], spacing: [1.0]}
plasma: {charge: -1, mass: 100}
initial:
  u_x: sin(-2*pi*x/Lx)
time: {tau: 1, steps: 710}
kvn: {order: 3, protocol: reencode}
methods: [expm]
runs:
  every1: {kvn: {interval: 1}}
  every2: {kvn: {interval: 2}}
  every4: {kvn: {interval: 4}}
  every8: {kvn: {interval: 8}}
  every16: {kvn: {interval: 16}}
  every32: {kvn: {interval: 32}}
  every64: {kvn: {interval: 64}}
  every128: {kvn: {interval: 128}}
  every256: {kvn: {interval: 256}}
  never: {kvn: {protocol: coherent}}
