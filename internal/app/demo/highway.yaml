# A rotational slide: a benched cut in clay, above a highway. The site is invented.
apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: demo-highway-cut
  labels: {slopewatch.io/simulated: "true"}
spec:
  site: {asset: "Highway, northbound lane", latitude: 39.07, longitude: -108.39}
  actions:
    warning: Check that the drains at the bench are running.
    critical: Close the northbound lane.
  materials:
    - {name: stiff clay, unitWeight: 19.5, cohesion: 14, frictionAngle: 26}
    - {name: weathered clay, unitWeight: 18.5, cohesion: 9, frictionAngle: 25}
  section:
    ground: [[0, 40], [18, 40], [30, 46], [34, 46], [46, 52], [72, 53]]
    bottom: 30
    layers:
      - {material: weathered clay}
      - {material: stiff clay, below: [[0, 41], [30, 44], [72, 48.5]]}
  water:
    table: [[0, 38], [18, 38], [34, 40], [72, 44]]
  surcharges:
    - {from: 52, to: 62, pressure: 10}
  recovery: {hold: 10s}
  piezometers:
    - {name: pz-1, tip: [32, 37], unit: mH2O}
