# Invented sections that are hard to draw.
apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata: {name: long-flat}
spec:
  site: {asset: "<script>document.title='taken'</script> & railway", latitude: 59.91, longitude: -10.75}
  materials:
    - {name: "crust <b>", unitWeight: 18, cohesion: 10, frictionAngle: 28}
    - {name: quick clay, unitWeight: 17, cohesion: 6}
    - {name: gravel, unitWeight: 21, frictionAngle: 36}
  section:
    ground: [[500000, 100], [500200, 100], [500600, 108], [501200, 112]]
    bottom: 90
    layers:
      - {material: "crust <b>"}
      - {material: quick clay, below: [[500000, 98], [500600, 105], [501200, 109]]}
      - {material: gravel, below: [[500000, 93], [501200, 99]]}
  water:
    table: [[500000, 99], [500600, 106], [501200, 110]]
    aquifers: [{name: gravel, materials: [gravel], line: [[500000, 103], [501200, 111]]}]
  analyses: [{name: spread, method: Janbu, surface: {search: {shape: NonCircular}}}, {name: circle}]
  piezometers: [{name: pz-1, tip: [500400, 94]}, {name: pz-2, tip: [500404, 101]}]
  extensometers: [{name: ext-1, x: 500600}]
---
apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata: {name: vertical-face}
spec:
  units: Imperial
  materials: [{name: till, unitWeight: 125, cohesion: 450, frictionAngle: 30}]
  section: {ground: [[0, 130], [50, 130], [50, 100], [80, 100]], bottom: 85}
  water: {table: [[0, 115], [50, 104], [80, 104]]}
  surcharges: [{from: 20, to: 40, pressure: 250}]
  tensionCrack: {depth: 5}
  anchors: [{head: [50, 122], end: [15, 112], bondLength: 12, capacity: 60000, spacing: 8, action: Active}]
  nails: [{head: [50, 112], end: [28, 106], bond: 1500, capacity: 30000, spacing: 6, action: Passive}]
  analyses:
    - {name: static, method: Bishop}
    - {name: earthquake, method: Janbu, seismic: {horizontal: 0.15}, thresholds: {warning: 1.1}}
