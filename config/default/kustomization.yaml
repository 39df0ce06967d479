namespace: slopewatch
resources:
  - ../crd
  - ../rbac
  - ../manager
