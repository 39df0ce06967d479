apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: seepage-layered-dam
  annotations:
    verify.slopewatch.io/source: "Closed form: Girinskii's potential for level layers, the layered form of the Dupuit-Charny discharge; the dam is made for this check and has no published value"
    verify.slopewatch.io/expect: '{"discharge": {"published": 1.59e-05, "min": 1.558e-05, "max": 1.622e-05}}'
spec:
  units: SI
  materials:
    - {name: silt, unitWeight: 20, frictionAngle: 30, permeability: {saturated: 1.0e-6, verticalRatio: 0.25}}
    - {name: sand, unitWeight: 20, frictionAngle: 30, permeability: {saturated: 1.0e-5}}
  section:
    ground: [[0, 10], [20, 10]]
    bottom: 0
    layers:
      - {material: silt}
      - {material: sand, below: [[0, 4], [20, 4]]}
  seepage:
    boundaries:
      - {along: [[0, 0], [0, 10]], head: 10}
      - {along: [[20, 0], [20, 2]], head: 2}
      - {along: [[20, 2], [20, 10]], seepageFace: true}
    probes:
      - {name: discharge, quantity: Discharge}
