# A shallow cut whose water answers to rain within a day. The site and its two years of history are invented.
apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: demo-forecast
  labels: {slopewatch.io/simulated: "true"}
spec:
  site: {asset: "Mountain road, km 3", latitude: 39.16, longitude: -108.33}
  actions: {warning: Patrol the road every hour., critical: Close the road.}
  materials:
    - {name: silty sand, unitWeight: 19, cohesion: 5, frictionAngle: 30}
  section:
    ground: [[0, 10], [20, 10], [40, 20], [65, 20]]
  water:
    table: [[0, 8], [20, 8], [65, 13]]
  piezometers:
    - {name: pz-1, tip: [30, 9], unit: mH2O}
  rainGauges:
    - {name: rg-1}
  forecast: {topic: demo/weather}
