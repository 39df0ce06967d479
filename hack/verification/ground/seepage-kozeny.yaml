apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: seepage-kozeny
  annotations:
    verify.slopewatch.io/source: "Closed form: Kozeny's flow to a level drain, with the upstream face on his parabolic equipotential so that it is exact; the dam is made for this check and has no published value"
    verify.slopewatch.io/expect: '{"discharge": {"published": 2e-05, "min": 1.96e-05, "max": 2.04e-05}, "table-mid": {"published": 7.211, "min": 7.061, "max": 7.361}, "table-at-drain": {"published": 2.0, "min": 1.8, "max": 2.2}, "base-head": {"published": 6.325, "min": 6.225, "max": 6.425}}'
spec:
  units: SI
  materials:
    - name: soil
      unitWeight: 20
      frictionAngle: 30
      permeability: {saturated: 1.0e-5}
  section:
    ground: [[-25.0, 0], [-24.96, 2], [-24.84, 4], [-24.64, 6], [-24.36, 8], [-24.0, 10], [-23.79, 11], [5, 11]]
    bottom: 0
  seepage:
    boundaries:
      - {along: [[-25.0, 0], [-24.96, 2], [-24.84, 4], [-24.64, 6], [-24.36, 8], [-24.0, 10]], pool: 10}
      - {along: [[0, 0], [5, 0]], seepageFace: true}
    probes:
      - {name: discharge, quantity: Discharge}
      - {name: table-mid, quantity: WaterTable, x: -12}
      - {name: table-at-drain, quantity: WaterTable, x: 0}
      - {name: base-head, quantity: TotalHead, at: [-10, 0]}
