apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata: {name: artesian-base-of-clay}
spec:
  materials:
  - {name: clay, unitWeight: 19, cohesion: 5, frictionAngle: 22}
  - {name: sand, unitWeight: 20, frictionAngle: 38}
  section:
    ground: [[0, 10], [30, 10], [60, 18], [100, 18]]
    bottom: -5
    layers:
    - {material: clay}
    - material: sand
      below: [[0, 5], [100, 5]]
  water:
    table: [[0, 8], [30, 8], [100, 11]]
    aquifers:
    - name: q
      materials: [sand]
      line: [[0, 12.5], [30, 12.5], [100, 16]]
  analyses:
  - method: Spencer
    surface:
      search: {shape: NonCircular}
    name: a0
