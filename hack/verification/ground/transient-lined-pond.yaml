apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: transient-lined-pond
  annotations:
    verify.slopewatch.io/source: "Seequent, SEEP/W example Leakage from Pond with Clay Liner, 240 days after filling; the program's solved heads, read in the xslope documentation"
    verify.slopewatch.io/expect: '{"filling": {"published": 4.133, "min": 3.983, "max": 4.283}, "under-pond": {"published": 6.463, "min": 6.313, "max": 6.613}, "mid-bank": {"published": 5.9, "min": 5.75, "max": 6.05}, "near-toe": {"published": 5.238, "min": 5.088, "max": 5.388}}'
spec:
  units: SI
  materials:
    - name: fill
      unitWeight: 20
      frictionAngle: 30
      permeability: {saturated: 1.157e-6, vanGenuchten: {alpha: 0.6611, n: 1.9883}}
      waterContent: {saturated: 0.35, residual: 0.032}
      specificStorage: 9.81e-3
    - name: liner
      unitWeight: 20
      frictionAngle: 30
      permeability: {saturated: 9.259e-8, vanGenuchten: {alpha: 0.1675, n: 1.6029}}
      waterContent: {saturated: 0.45, residual: 0.131}
      specificStorage: 9.81e-3
  section:
    ground: [[0, 10], [1.75, 10], [2.15, 10.5], [2.95, 11.5], [7, 11.5], [21, 4], [30, 4]]
    bottom: 0
    layers:
      - {material: fill}
      - {material: liner, polygon: [[0, 10], [1.75, 10], [2.15, 10.5], [2.95, 11.5], [3.25, 11.5], [1.9, 9.75], [0, 9.75]]}
  seepage:
    initial: Steady
    boundaries:
      - {along: [[0, 10], [1.75, 10], [2.15, 10.5]], pool: [[0, 4], [0, 10.5]]}
      - {along: [[21, 4], [30, 4]], head: 4}
      - {along: [[7, 11.5], [21, 4]], seepageFace: true}
    probes:
      - {name: filling, quantity: TotalHead, at: [5, 2], time: 2081483}
      - {name: under-pond, quantity: TotalHead, at: [5, 2], time: 20736000}
      - {name: mid-bank, quantity: TotalHead, at: [10, 3], time: 20736000}
      - {name: near-toe, quantity: TotalHead, at: [15, 4], time: 20736000}
