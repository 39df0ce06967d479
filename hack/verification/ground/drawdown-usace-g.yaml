apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: drawdown-usace-g
  annotations:
    verify.slopewatch.io/source: "USACE EM 1110-2-1902 (2003), appendix G, three stages on the given circle (Slide2, problem 96: 1.443); the manual's value, read in the xslope documentation"
    verify.slopewatch.io/expect: '{"spencer": {"published": 1.44, "min": 1.426, "max": 1.454}}'
spec:
  units: Imperial
  materials:
    - {name: fill, unitWeight: 135, frictionAngle: 30, undrainedEnvelope: {cohesion: 1200, frictionAngle: 16}}
  section:
    ground: [[0, 0], [222, 74], [312, 110], [400, 110]]
    bottom: 0
  water:
    unitWeight: 62.4
    table: [[0, 103], [400, 103]]
  analyses:
    - {name: spencer, method: Spencer, drawdown: {table: [[0, 24], [400, 24]]}, slices: 100, surface: {circle: {center: [169.5, 210], radius: 210}}}
