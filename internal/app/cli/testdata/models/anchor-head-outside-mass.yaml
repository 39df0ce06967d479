apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata: {name: anchor-head-outside-mass}
spec:
  materials:
  - {name: s, unitWeight: 19, cohesion: 22}
  section:
    ground: [[0, 10], [20, 10], [21, 13], [33, 13], [41, 18], [70, 18]]
    bottom: 4
  analyses:
  - method: Bishop
    surface:
      circle:
        center: [37, 21]
        radius: 14
    name: a0
  anchors:
  - head: [20.5, 11.5]
    end: [52, 8]
    bondLength: 6
    capacity: 500
    spacing: 2
    action: Active
