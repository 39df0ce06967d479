apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata: {name: anchor-false-critical}
spec:
  materials:
  - {name: s, unitWeight: 19, cohesion: 15, frictionAngle: 30}
  section:
    ground: [[0, 10], [20, 10], [22, 18], [50, 18]]
  anchors:
  - head: [21.5, 16]
    end: [37, 11.7]
    bondLength: 6
    capacity: 400
    spacing: 2.5
    action: Active
  - head: [20.625, 12.5]
    end: [34, 8.7]
    bondLength: 6
    capacity: 400
    spacing: 2.5
    action: Active
