apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: bedding-slide-tutorial
  annotations:
    verify.slopewatch.io/source: "Slide2 tutorial 20, level bedding that is weak within 10 degrees; the tutorial's values, read in the OGR Slip2D repository"
    verify.slopewatch.io/expect: '{"bishop": {"published": 1.478, "min": 1.448, "max": 1.493}, "non-circular": {"published": 1.268, "min": 1.217, "max": 1.344}}'
spec:
  units: SI
  materials:
    - name: soil
      unitWeight: 20
      cohesion: 5
      frictionAngle: 30
      strength: {bedding: {dip: 0, within: 10, fadesBy: 10, cohesion: 0, frictionAngle: 20}}
  section:
    ground: [[0, 30], [33.5, 30], [80, 50], [130, 50]]
    bottom: 0
  analyses:
    - {name: bishop, method: Bishop, surface: {search: {shape: Circular}}}
    - {name: non-circular, method: Spencer, surface: {search: {shape: NonCircular}}}
