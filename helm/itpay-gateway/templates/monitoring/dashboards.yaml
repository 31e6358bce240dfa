{{- if .Values.monitoring.dashboards.enabled }}
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "itpay.metadata" (list . "dashboards" .Values.monitoring.dashboards.labels) | nindent 2 }}
  {{- with .Values.monitoring.dashboards.annotations }}
  annotations: {{- toYaml . | nindent 4 }}
  {{- end }}
data:
  {{- /* The sidecar writes every ConfigMap's files into one folder. */}}
  {{- range $path, $json := .Files.Glob "files/dashboards/*.json" }}
  itpay-{{ base $path }}: {{ toString $json | toJson }}
  {{- end }}
{{- end }}
