apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata: {name: nails-spencer-unknown}
spec:
  materials:
  - {name: a, unitWeight: 19, cohesion: 5, frictionAngle: 30}
  section:
    ground: [[0, 10], [20, 10], [23, 18], [50, 18]]
  nails:
  - head: [20.375, 11]
    end: [27.375, 9.2]
    bond: 20
    capacity: 100
    spacing: 1
    action: Passive
  - head: [20.9375, 12.5]
    end: [27.9375, 10.7]
    bond: 20
    capacity: 100
    spacing: 1
    action: Passive
  - head: [21.5, 14]
    end: [28.5, 12.2]
    bond: 20
    capacity: 100
    spacing: 1
    action: Passive
  - head: [22.0625, 15.5]
    end: [29.0625, 13.7]
    bond: 20
    capacity: 100
    spacing: 1
    action: Passive
  - head: [22.625, 17]
    end: [29.625, 15.2]
    bond: 20
    capacity: 100
    spacing: 1
    action: Passive
  analyses:
  - {method: Bishop, name: a0}
  - {method: Spencer, name: a1}
