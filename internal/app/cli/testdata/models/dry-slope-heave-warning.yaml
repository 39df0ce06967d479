apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata: {name: dry-slope-heave-warning}
spec:
  materials:
  - {name: a, unitWeight: 20, cohesion: 45, frictionAngle: 30}
  section:
    ground: [[0, 10], [20, 10], [22.5, 20], [50, 20]]
  analyses:
  - method: Spencer
    surface:
      search: {shape: NonCircular}
    name: a0
