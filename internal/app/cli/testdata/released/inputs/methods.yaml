# A simulated dry cut, with each method that has output of its own.
apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: methods
spec:
  materials:
    - {name: clay, unitWeight: 19, cohesion: 5, frictionAngle: 30}
  section:
    ground: [[0, 10], [20, 10], [40, 20], [65, 20]]
  analyses:
    - {name: spencer, method: Spencer, surface: {circle: {center: [22, 34], radius: 24}}}
    - {name: janbu, method: JanbuCorrected, surface: {circle: {center: [22, 34], radius: 24}}}
    - {name: friction, method: FrictionCircle, surface: {circle: {center: [22, 34], radius: 24}}}
    - {name: blocks, method: Wedge, surface: {polyline: [[20, 10], [34, 11], [46, 20]]}}
    - {name: spiral, method: LogSpiral}
    - {name: bowl, method: Bishop3D, surface: {ellipsoid: {center: [26, 30], radius: 21, radiusAcross: 25}}}
    - name: rock
      method: RockWedge
      surface:
        joints:
          a: {dip: 45, direction: 105}
          b: {dip: 70, direction: 235}
          face: {dip: 65, direction: 185}
          height: 10
