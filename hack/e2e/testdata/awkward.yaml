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
---
apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata: {name: gully}
spec:
  materials: [{name: clay, unitWeight: 19, cohesion: 12, frictionAngle: 22}]
  section: {ground: [[0, 10], [25, 10], [45, 22], [80, 22]]}
  terrain:
    sections:
      - {offset: -30, ground: [[0, 10], [18, 10], [45, 17], [80, 17]]}
      - {offset: 35, ground: [[0, 10], [30, 10], [50, 24], [80, 24]]}
  analyses: [{name: bowl, method: Bishop3D}, {name: spiral, method: LogSpiral, thresholds: {warning: 1.1}}, {name: taylor, method: FrictionCircle, thresholds: {warning: 1.1}}]
---
apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata: {name: quarry}
spec:
  materials: [{name: granite, unitWeight: 25, frictionAngle: 35}]
  section: {ground: [[0, 0], [30, 0], [43.5, 29], [120, 45]], bottom: -10}
  water: {table: [[30, -1], [60, 20], [120, 30]]}
  analyses:
    - name: wedge
      method: RockWedge
      surface:
        joints: {a: {dip: 45, direction: 105}, b: {dip: 70, direction: 235}, face: {dip: 65, direction: 185}, top: {dip: 12, direction: 195}, height: 40}
