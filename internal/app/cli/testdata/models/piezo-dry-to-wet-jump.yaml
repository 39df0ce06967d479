apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata: {name: piezo-dry-to-wet-jump}
spec:
  materials:
  - {name: clay, unitWeight: 19, cohesion: 6, frictionAngle: 28}
  section:
    ground: [[0, 10], [20, 10], [45, 20], [80, 20]]
  water:
    table: [[0, 6], [20, 6], [45, 9], [80, 10]]
  piezometers:
  - name: shallow
    tip: [33, 13.5]
