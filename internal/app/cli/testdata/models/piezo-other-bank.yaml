apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata: {name: piezo-other-bank}
spec:
  materials:
  - {name: clay, unitWeight: 19, cohesion: 8, frictionAngle: 28}
  section:
    ground: [[0, 16], [20, 16], [38, 10], [52, 10], [76, 20], [110, 20]]
  water:
    table: [[0, 14], [20, 13.5], [38, 9.7], [52, 9.7], [76, 18], [110, 19]]
  piezometers:
  - name: left
    tip: [18, 8]
    measures: WaterElevation
