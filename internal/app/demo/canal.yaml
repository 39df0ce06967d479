# A translational slide: colluvium on a weak clay seam, above a canal. The site is invented.
apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: demo-canal
  labels: {slopewatch.io/simulated: "true"}
spec:
  site: {asset: "Irrigation canal, km 14", latitude: 39.12, longitude: -108.47}
  actions:
    warning: Walk the bank and look for cracks at the head of the slide.
    critical: Close the head gate and keep people off the canal road.
  materials:
    - {name: colluvium, unitWeight: 19, saturatedUnitWeight: 20, cohesion: 2, frictionAngle: 31}
    - {name: clay seam, unitWeight: 18.5, frictionAngle: 25}
    - {name: siltstone, unitWeight: 23, bedrock: true}
  section:
    ground: [[0, 100], [5, 100], [8, 98], [13, 98], [16, 100], [22, 100], [34, 105], [92, 122], [104, 124], [120, 125]]
    bottom: 90
    layers:
      - {material: colluvium}
      - {material: clay seam, below: [[0, 95.6], [28, 98.2], [92, 115.8], [120, 121.4]]}
      - {material: siltstone, below: [[0, 95], [28, 97.6], [92, 115.2], [120, 120.8]]}
  water:
    table: [[0, 99.3], [22, 99.3], [34, 99.6], [92, 115], [120, 120]]
  analyses:
    - name: slide
      method: Wedge
      surface: {search: {throughShearZones: true}}
  recovery: {hold: 10s}
  piezometers:
    - {name: pz-1, tip: [45, 102.6]}
    - {name: pz-2, tip: [75, 110.8]}
  inclinometers:
    - {name: inc-1, x: 60}
  surveyPoints:
    - {name: prism-1, x: 84, unit: mm}
  movement: {noise: 0.05}
  rainGauges:
    - {name: rg-1}
