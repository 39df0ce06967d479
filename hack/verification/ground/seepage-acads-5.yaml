apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: seepage-acads-5
  annotations:
    verify.slopewatch.io/source: "Giam & Donald 1989, ACADS 5, a cut with steady seepage and 1 m of standing water (referee: 1.53; mean of 23 answers: 1.464); values as the Slide2 verification manual (problem 10) gives them, read in the xslope documentation"
    verify.slopewatch.io/expect: '{"bishop": {"published": 1.498, "min": 1.461, "max": 1.535}, "spencer": {"published": 1.5, "min": 1.462, "max": 1.537}}'
spec:
  units: SI
  materials:
    - {name: soil, unitWeight: 20, cohesion: 11, frictionAngle: 28, permeability: {saturated: 1.0e-6}}
  section:
    ground: [[15, 25], [30, 25], [50, 35], [65, 35]]
    bottom: 20
  seepage:
    boundaries:
      - {along: [[15, 25], [30, 25], [50, 35]], pool: 26}
      - {along: [[65, 20], [65, 32]], head: 32}
  analyses:
    - {name: bishop, method: Bishop, surface: {search: {shape: Circular}}}
    - {name: spencer, method: Spencer, surface: {search: {shape: Circular}}}
