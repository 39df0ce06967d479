# A simulated cut. Warning begins near 25 kPa, and Critical near 59.
apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: cut
spec:
  site: {asset: Simulated road}
  actions: {warning: Inspect the slope., critical: Close the road.}
  staleAfter: 3650d
  materials:
    - {name: clay, unitWeight: 19, cohesion: 5, frictionAngle: 30, spread: {cohesion: 1.5, frictionAngle: 3}}
  section:
    ground: [[0, 10], [20, 10], [40, 20], [65, 20]]
  water:
    table: [[0, 8], [20, 8], [65, 13]]
  piezometers:
    - {name: pz-1, tip: [30, 9]}
  rainGauges:
    - {name: rain}
