apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: transient-drawdown-instant
  annotations:
    verify.slopewatch.io/source: "Seequent, SEEP/W and SLOPE/W example Rapid Drawdown, the pool emptied at once; the programs' solved values, read in the xslope documentation"
    verify.slopewatch.io/expect: '{"step-3": {"published": 1.009, "min": 0.9838, "max": 1.034}, "step-6": {"published": 1.094, "min": 1.067, "max": 1.121}, "step-10": {"published": 1.234, "min": 1.203, "max": 1.265}, "head-day-30": {"published": 3.808, "min": 3.558, "max": 4.058}}'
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
      - {along: [[3, 0], [19, 8]], pool: [[0, 8], [0, 0]]}
      - {along: [[39.97, 0], [47, 0]], head: 0}
    probes:
      - {name: head-day-30, quantity: TotalHead, at: [20, 5], time: 2592000}
  analyses:
    - {name: step-3, method: Spencer, time: 103638, surface: {search: {shape: Circular, toe: [3, 10], head: [23, 27]}}}
    - {name: step-6, method: Spencer, time: 461858, surface: {search: {shape: Circular, toe: [3, 10], head: [23, 27]}}}
    - {name: step-10, method: Spencer, time: 2592000, surface: {search: {shape: Circular, toe: [3, 10], head: [23, 27]}}}
