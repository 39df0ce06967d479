---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: slopewatch
rules:
- apiGroups:
  - events.k8s.io
  resources:
  - events
  verbs:
  - create
  - patch
- apiGroups:
  - slopewatch.io
  resources:
  - slopes
  verbs:
  - get
  - list
  - watch
- apiGroups:
  - slopewatch.io
  resources:
  - slopes/status
  verbs:
  - patch
