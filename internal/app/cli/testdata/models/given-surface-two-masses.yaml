apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata: {name: given-surface-two-masses}
spec:
  materials:
  - {name: a, unitWeight: 19, cohesion: 8, frictionAngle: 25}
  section:
    ground: [[0, 10], [10, 10], [12, 13], [36, 13], [40, 10], [44, 10], [50, 18], [80, 18]]
    bottom: 0
  analyses:
  - method: Spencer
    surface:
      polyline: [[8, 10.5], [12, 10.2], [44, 10.2], [50, 12.5], [56, 19]]
    name: a0
