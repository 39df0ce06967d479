apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: power-perry
  annotations:
    verify.slopewatch.io/source: "Perry 1993, figure 10, a given surface (Perry: 0.98); Janbu's simplified value as the Slide2 verification manual (problem 40) gives it, read in the xslope documentation"
    verify.slopewatch.io/expect: '{"janbu": {"published": 0.944, "min": 0.9251, "max": 0.9629}}'
spec:
  units: SI
  materials:
    - {name: soil, unitWeight: 20, strength: {powerCurve: {a: 2, b: 0.7, c: 0, d: 0}}}
  section:
    ground: [[0, 53], [4, 53], [105, 3], [115, 3]]
    bottom: -10
  analyses:
    - {name: janbu, method: Janbu, slices: 100, surface: {polyline: [[4, 53], [20, 16], [40, 8], [60, 4], [80, 1], [105, 3]]}}
