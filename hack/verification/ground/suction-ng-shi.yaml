apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: suction-ng-shi
  annotations:
    verify.slopewatch.io/source: "Ng & Shi 1998, a Hong Kong cut with steady seepage and suction strength, head 61 m (Ng & Shi: 1.636); value and circle as the Slide2 verification manual (problem 38) gives them, read in the xslope documentation"
    verify.slopewatch.io/expect: '{"bishop": {"published": 1.621, "min": 1.58, "max": 1.662}}'
spec:
  units: SI
  materials:
    - name: soil
      unitWeight: 16
      cohesion: 10
      frictionAngle: 38
      suctionStrength: {model: PhiB, phiB: 15}
      permeability: {saturated: 4.85e-5, gardner: {a: 7.479, n: 2.908}}
    - {name: base, unitWeight: 16, bedrock: true}
  section:
    ground: [[0.13, 19.15], [40.74, 40.6], [50.95, 40.6], [57.06, 49.31], [97.89, 70.78]]
    bottom: -11.51
    layers:
      - {material: soil}
      - {material: base, below: [[0.13, -11.44], [97.89, 40.49]]}
  seepage:
    boundaries:
      - {along: [[97.89, 40.49], [97.89, 70.78]], head: 61}
      - {along: [[0.13, -11.44], [0.13, 19.15]], head: 6}
      - {along: [[0.13, 19.15], [40.74, 40.6], [50.95, 40.6], [57.06, 49.31], [97.89, 70.78]], seepageFace: true}
  analyses:
    - {name: bishop, method: Bishop, slices: 100, surface: {circle: {center: [47.49, 56.311], radius: 16.087}}}
