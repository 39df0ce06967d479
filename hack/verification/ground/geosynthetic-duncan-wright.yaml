apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: geosynthetic-duncan-wright
  annotations:
    verify.slopewatch.io/source: "Duncan & Wright 2005, figure 7.28, five geogrids in a fill on rock (Duncan & Wright: 1.61); values as the Slide2 verification manual (problem 86) gives them, read in the xslope documentation"
    verify.slopewatch.io/expect: '{"bishop": {"published": 1.629, "min": 1.596, "max": 1.645}, "spencer": {"published": 1.62, "min": 1.588, "max": 1.636}}'
spec:
  units: Imperial
  materials:
    - {name: fill, unitWeight: 130, frictionAngle: 37}
  section:
    ground: [[0, 0], [30, 24], [75, 24]]
    bottom: 0
  geosynthetics:
    - {from: [5, 4], to: [25, 4], capacity: 800, action: Active}
    - {from: [10, 8], to: [30, 8], capacity: 800, action: Active}
    - {from: [15, 12], to: [35, 12], capacity: 800, action: Active}
    - {from: [20, 16], to: [40, 16], capacity: 800, action: Active}
    - {from: [25, 20], to: [45, 20], capacity: 800, action: Active}
  analyses:
    - {name: bishop, method: Bishop, surface: {search: {shape: Circular, toe: [0, 2], head: [30, 75], minDepth: 3}}}
    - {name: spencer, method: Spencer, surface: {search: {shape: Circular, toe: [0, 2], head: [30, 75], minDepth: 3}}}
