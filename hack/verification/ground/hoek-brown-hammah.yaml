apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: hoek-brown-hammah
  annotations:
    verify.slopewatch.io/source: "Hammah, Yacoub, Corkum & Curran 2005, example 1 (mb 0.067, s 2.5e-5, a 0.619; strength reduction: 1.15); the paper's values, read in the xslope documentation"
    verify.slopewatch.io/expect: '{"bishop": {"published": 1.153, "min": 1.13, "max": 1.165}, "spencer": {"published": 1.152, "min": 1.129, "max": 1.164}}'
spec:
  units: SI
  materials:
    - {name: rock, unitWeight: 25, strength: {hoekBrown: {intactStrength: 30000, gsi: 5, mi: 2, disturbance: 0}}}
  section:
    ground: [[0, 5], [20, 5], [30, 15], [50, 15]]
    bottom: 0
  analyses:
    - {name: bishop, method: Bishop, surface: {search: {shape: Circular}}}
    - {name: spencer, method: Spencer, surface: {search: {shape: Circular}}}
