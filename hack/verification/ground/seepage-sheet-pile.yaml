apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: seepage-sheet-pile
  annotations:
    verify.slopewatch.io/source: "Closed form: Pavlovsky's confined flow under a sheet pile three quarters through the layer (Harr 1962), read in the xslope documentation"
    verify.slopewatch.io/expect: '{"discharge": {"published": 3.403e-05, "min": 3.301e-05, "max": 3.505e-05}, "under-tip": {"published": 25.0, "min": 24.9, "max": 25.1}}'
spec:
  units: SI
  materials:
    - name: soil
      unitWeight: 20
      frictionAngle: 30
      permeability: {saturated: 1.0e-5}
  section:
    ground: [[0, 20], [160, 20]]
    bottom: 0
  seepage:
    cutoffs:
      - {x: 80, bottom: 5}
    boundaries:
      - {along: [[0, 20], [80, 20]], head: 30}
      - {along: [[80, 20], [160, 20]], head: 20}
    probes:
      - {name: discharge, quantity: Discharge}
      - {name: under-tip, quantity: TotalHead, at: [80, 2]}
