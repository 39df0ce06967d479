apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata: {name: piezo-dry-tip-in-bedrock}
spec:
  materials:
  - {name: colluvium, unitWeight: 19, cohesion: 5, frictionAngle: 32}
  - {name: rock, unitWeight: 23, bedrock: true}
  section:
    ground: [[0, 10], [10, 10], [90, 36], [100, 36]]
    bottom: -10
    layers:
    - {material: colluvium}
    - material: rock
      below: [[0, 5], [10, 5], [90, 31], [100, 31]]
  water:
    table: [[0, 9.7], [10, 9.7], [90, 35.7], [100, 35.7]]
  piezometers:
  - name: rock
    tip: [50, 15]
