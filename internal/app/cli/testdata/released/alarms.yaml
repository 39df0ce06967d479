# The Slopes that TestRecordARelease leaves in alarm, from format 1.1 on. They and their readings are simulated.
# With no hold, a false recovery would be sent at once.
---
# A Critical that is acknowledged.
apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: acknowledged
spec:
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
---
# pz-1 is taken out of service in a Critical. pz-2 is too far up the slope to show it.
apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: withdrawn
spec:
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
    - {name: pz-2, tip: [60, 9]}
---
# pz-1 is given a tenth of its scale in a Critical.
apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: recalibrated
spec:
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
---
# ext-1 moves 2 m in a second, and then rests.
apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: rapid-movement
spec:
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
  extensometers:
    - {name: ext-1}
---
# The canal is drawn down from 8 m to 1 m, and its banks are slow to drain.
apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: wet-banks
spec:
  staleAfter: 3650d
  recovery: {hold: 0s}
  thresholds: {warning: 1.7}
  materials:
    - {name: fill, unitWeight: 20, cohesion: 14, frictionAngle: 32, permeability: {saturated: 1.0e-6}}
  section:
    ground: [[0, 0], [10, 0], [30, 10], [35, 10], [60, 0], [75, 0]]
    bottom: -5
  seepage:
    nodes: 600
    boundaries:
      - {along: [[0, 0], [10, 0], [30, 10]], pool: 8}
      - {along: [[35, 10], [60, 0], [75, 0]], seepageFace: true}
  levelGauges:
    - {name: canal, from: 0, to: 28, drainsIn: 20d}
  piezometers:
    - {name: pz-1, tip: [48, -1]}
---
# The pressure peaks and falls again. The threshold lies between the factors before and after the peak.
apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: weak-clay
spec:
  staleAfter: 3650d
  recovery: {hold: 0s, margin: 0.001}
  thresholds: {warning: 1.78}
  materials:
    - {name: clay, unitWeight: 19, strength: {shansep: {ratio: 0.3, pop: 100}}}
  section:
    ground: [[0, 10], [20, 10], [40, 20], [65, 20]]
  water:
    table: [[0, 8], [20, 8], [65, 13]]
  piezometers:
    - {name: pz-1, tip: [30, 9]}
---
# pz-1's cable is cut in a Critical, and it reads 0 from then on.
apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: cut-cable
spec:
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
---
# A Warning that is raised during a silence.
apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: silenced
spec:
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
---
# ext-1 moves at a steady 20 mm a day, though the analysis says Stable.
apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: moving
spec:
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
  extensometers:
    - {name: ext-1}
