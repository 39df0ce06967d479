apiVersion: v1
kind: ServiceAccount
metadata:
  name: slopewatch
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata:
  name: slopewatch
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: ClusterRole, name: slopewatch}
subjects:
  - {kind: ServiceAccount, name: slopewatch}
