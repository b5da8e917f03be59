# Ends before the wave breaks. The finest grid is the reference, and holds every other's points.
title: Order of the two schemes on Case C
grid: {points: [11], length: [44]}
plasma: {charge: -1, mass: 100}
initial:
  u_x: sin(-2*pi*x/Lx)
time: {dt: 0.5, end: 2}
methods: [rk4, upwind]
runs:
  n11: {grid: {points: [11]}}
  n22: {grid: {points: [22]}}
  n33: {grid: {points: [33]}}
  n44: {grid: {points: [44]}}
  n88: {grid: {points: [88]}}
  n176: {grid: {points: [176]}}
  n352: {grid: {points: [352]}}
  reference: {grid: {points: [4224]}, methods: [rk4]}
