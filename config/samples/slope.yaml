# A 10 m cut at 2:1 with one piezometer. Warning begins near 25 kPa, and Critical near 59.
apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: road-cut
spec:
  materials:
    - {name: clay, unitWeight: 19, cohesion: 5, frictionAngle: 30}
  section:
    ground: [[0, 10], [20, 10], [40, 20], [65, 20]]
  water:
    table: [[0, 8], [20, 8], [65, 13]]
  piezometers:
    - {name: pz-1, tip: [30, 9]}
