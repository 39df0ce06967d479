# A simulated cut with no piezometer, so that nothing is added to its status after the assessment.
apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: moving
spec:
  site: {asset: Simulated road}
  actions: {warning: Inspect the slope., critical: Close the road.}
  staleAfter: 3650d
  materials:
    - {name: clay, unitWeight: 19, cohesion: 5, frictionAngle: 30}
  section:
    ground: [[0, 10], [20, 10], [40, 20], [65, 20]]
  extensometers:
    - {name: ext-1}
