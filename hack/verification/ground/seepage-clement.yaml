apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: seepage-clement
  annotations:
    verify.slopewatch.io/source: "Clement, Wise, Molz & Wen 1996, a square dam with van Genuchten permeability (Slide2: 6.066e-5 and 5.0); the paper's values as the Slide2 groundwater manual (problem 10) gives them, read in the xslope documentation"
    verify.slopewatch.io/expect: '{"discharge": {"published": 6.076e-05, "min": 5.954e-05, "max": 6.198e-05}, "exit": {"published": 4.8, "min": 4.45, "max": 5.15}}'
spec:
  units: SI
  materials:
    - name: soil
      unitWeight: 20
      frictionAngle: 30
      permeability: {saturated: 1.1574e-5, vanGenuchten: {alpha: 0.64, n: 4.65}}
  section:
    ground: [[0, 10], [10, 10]]
    bottom: 0
  seepage:
    boundaries:
      - {along: [[0, 0], [0, 10]], head: 10}
      - {along: [[10, 0], [10, 2]], head: 2}
      - {along: [[10, 2], [10, 10]], seepageFace: true}
    probes:
      - {name: discharge, quantity: Discharge}
      - {name: exit, quantity: ExitElevation}
