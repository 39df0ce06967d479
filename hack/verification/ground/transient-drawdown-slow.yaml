apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: transient-drawdown-slow
  annotations:
    verify.slopewatch.io/source: "Seequent, SEEP/W and SLOPE/W example Rapid Drawdown, the pool lowered 8 m in five days; the programs' solved values, read in the xslope documentation"
    verify.slopewatch.io/expect: '{"step-0": {"published": 1.672, "min": 1.63, "max": 1.714}, "step-3": {"published": 1.366, "min": 1.332, "max": 1.4}, "step-5": {"published": 1.107, "min": 1.079, "max": 1.135}, "step-6": {"published": 1.078, "min": 1.051, "max": 1.105}, "step-8": {"published": 1.151, "min": 1.122, "max": 1.18}, "step-10": {"published": 1.231, "min": 1.2, "max": 1.262}, "head-start": {"published": 6.258, "min": 6.008, "max": 6.508}, "head-day-1": {"published": 6.509, "min": 6.259, "max": 6.759}}'
spec:
  units: SI
  materials:
    - name: silty-clay
      unitWeight: 20
      cohesion: 5
      frictionAngle: 27
      permeability: {saturated: 1.0e-6, vanGenuchten: {alpha: 0.3378, n: 1.8462}}
      waterContent: {saturated: 0.4, residual: 0.05}
      specificStorage: 9.81e-4
  section:
    ground: [[3, 0], [23, 10], [27, 10], [47, 0]]
    bottom: 0
  seepage:
    initial: Steady
    boundaries:
      - {along: [[3, 0], [19, 8]], pool: [[0, 8], [432000, 0]]}
      - {along: [[39.97, 0], [47, 0]], head: 0}
    probes:
      - {name: head-start, quantity: TotalHead, at: [25, 5], time: 0}
      - {name: head-day-1, quantity: TotalHead, at: [20, 5], time: 103638}
  analyses:
    - {name: step-0, method: Spencer, time: 0, surface: {search: {shape: Circular, toe: [3, 10], head: [23, 27]}}}
    - {name: step-3, method: Spencer, time: 103638, surface: {search: {shape: Circular, toe: [3, 10], head: [23, 27]}}}
    - {name: step-5, method: Spencer, time: 291181, surface: {search: {shape: Circular, toe: [3, 10], head: [23, 27]}}}
    - {name: step-6, method: Spencer, time: 461858, surface: {search: {shape: Circular, toe: [3, 10], head: [23, 27]}}}
    - {name: step-8, method: Spencer, time: 1110093, surface: {search: {shape: Circular, toe: [3, 10], head: [23, 27]}}}
    - {name: step-10, method: Spencer, time: 2592000, surface: {search: {shape: Circular, toe: [3, 10], head: [23, 27]}}}
