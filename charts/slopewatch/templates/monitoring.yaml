{{- $name := include "slopewatch.name" . }}
{{- $labels := merge (include "slopewatch.labels" . | fromYaml) .Values.monitoring.labels }}
{{- if .Values.monitoring.podMonitor }}
---
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: {{ $name }}
  labels: {{ toJson $labels }}
spec:
  selector:
    matchLabels: {{- include "slopewatch.selector" . | nindent 6 }}
  podMetricsEndpoints:
    - port: metrics
      # The label "namespace" is the Slope's, not the pod's.
      honorLabels: true
      relabelings:
        - {sourceLabels: [__meta_kubernetes_pod_label_slopewatch_io_shard], targetLabel: shard}
{{- end }}
{{- if .Values.monitoring.prometheusRule }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: {{ $name }}
  labels: {{ toJson $labels }}
spec: {{- .Files.Get "files/rules.yaml" | nindent 2 }}
{{- end }}
{{- if .Values.monitoring.grafanaDashboard }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ $name }}-grafana
  labels: {{ merge (dict "grafana_dashboard" "1") $labels | toJson }}
data:
  slopewatch.json: {{ .Files.Get "files/grafana.json" | quote }}
{{- end }}
