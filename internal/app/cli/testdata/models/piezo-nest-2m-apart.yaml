apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata: {name: piezo-nest-2m-apart}
spec:
  materials:
  - {name: clay, unitWeight: 19, cohesion: 6, frictionAngle: 28}
  section:
    ground: [[0, 10], [20, 10], [45, 20], [80, 20]]
  water:
    table: [[0, 9.8], [20, 9.8], [45, 17], [80, 18]]
  piezometers:
  - name: upper
    tip: [33, 11]
    measures: WaterElevation
  - name: lower
    tip: [31, 4]
    measures: WaterElevation
