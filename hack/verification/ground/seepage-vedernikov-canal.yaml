apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: seepage-vedernikov-canal
  annotations:
    verify.slopewatch.io/source: "Vedernikov's unlined canal over a deep drain, half section (Vedernikov: 4.0e-4; xslope: 4.137e-4); value as the Slide2 groundwater manual (problem 12) gives it, read in the xslope documentation"
    verify.slopewatch.io/expect: '{"discharge": {"published": 0.0004093, "min": 0.000397, "max": 0.0004216}}'
spec:
  units: SI
  materials:
    - name: soil
      unitWeight: 20
      frictionAngle: 30
      permeability: {saturated: 1.0e-5}
  section:
    ground: [[0, 40], [15, 40], [25, 50], [100, 50]]
    bottom: 0
  seepage:
    boundaries:
      - {along: [[0, 40], [15, 40], [25, 50]], pool: 50}
      - {along: [[0, 0], [100, 0]], head: 0}
    probes:
      - {name: discharge, quantity: Discharge}
