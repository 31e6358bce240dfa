{{- if .Values.monitoring.serviceMonitor.enabled }}
{{- /* A Service of its own, so that exposing gateway's does not expose the metrics. */}}
apiVersion: v1
kind: Service
metadata:
  {{- include "itpay.metadata" (list . "metrics") | nindent 2 }}
spec:
  clusterIP: None
  selector:
    {{- include "itpay.servicesSelector" . | nindent 4 }}
  ports:
    - { name: metrics, port: 9464, targetPort: metrics }
---
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  {{- include "itpay.metadata" (list . "metrics" .Values.monitoring.serviceMonitor.labels) | nindent 2 }}
spec:
  selector:
    matchLabels:
      {{- include "itpay.selector" (list . "metrics") | nindent 6 }}
  endpoints:
    - port: metrics
      path: /metrics
      interval: {{ .Values.monitoring.serviceMonitor.interval }}
{{- end }}
