# The Slopes that TestRecordARelease applies. They and their readings are simulated.
# With no hold, a false recovery would be sent at once.
apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: wet-cut
  labels: {region: north}
spec:
  site: {asset: Simulated road}
  actions: {critical: Close the road.}
  staleAfter: 3650d
  recovery: {hold: 0s}
  materials:
    - {name: clay, unitWeight: 19, cohesion: 5, frictionAngle: 30}
  section:
    ground: [[0, 10], [20, 10], [40, 20], [65, 20]]
  water:
    table: [[0, 8], [20, 8], [65, 13]]
  piezometers:
    - {name: pz-1, tip: [30, 9]}
  rainGauges:
    - {name: rg-1}
---
apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: dry-bank
spec:
  site: {asset: Simulated canal}
  staleAfter: 3650d
  materials:
    - {name: till, unitWeight: 20, cohesion: 12, frictionAngle: 33}
  section:
    ground: [[0, 10], [20, 10], [40, 20], [65, 20]]
  extensometers:
    - {name: ext-1, x: 42, scale: 2, offset: -5, source: {topic: site/logger7, value: data.gap, time: ts}}
  inclinometers:
    - {name: inc-1, x: 30}
---
# It is deleted while its alert is owed, so that no status can stand in for the outbox.
apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: old-quarry
spec:
  staleAfter: 3650d
  materials:
    - {name: clay, unitWeight: 19, cohesion: 5, frictionAngle: 30}
  section:
    ground: [[0, 10], [20, 10], [40, 20], [65, 20]]
  water:
    table: [[0, 8], [20, 8], [65, 13]]
  piezometers:
    - {name: pz-1, tip: [30, 9]}
