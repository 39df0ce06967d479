apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: seepage-rectangular-dam
  annotations:
    verify.slopewatch.io/source: "Closed forms: discharge by Dupuit's formula, which Charny proved exact; exit point from the integrals of Polubarinova-Kochina 1962, read in PKgui (Shadab, Hiatt & Hesse) and evaluated for this dam"
    verify.slopewatch.io/expect: '{"discharge": {"published": 4.8e-05, "min": 4.704e-05, "max": 4.896e-05}, "exit": {"published": 3.94, "min": 3.64, "max": 4.24}}'
spec:
  units: SI
  materials:
    - name: soil
      unitWeight: 20
      frictionAngle: 30
      permeability: {saturated: 1.0e-5}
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
