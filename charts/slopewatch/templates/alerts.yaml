apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "slopewatch.name" . }}
  labels: {{- include "slopewatch.labels" . | nindent 4 }}
data:
  alerts.yaml: |
    version: 1
    {{- toYaml .Values.alerts | nindent 4 }}
