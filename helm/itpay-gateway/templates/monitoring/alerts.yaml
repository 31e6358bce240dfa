{{- if .Values.monitoring.alerts.enabled }}
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  {{- include "itpay.metadata" (list . "alerts" .Values.monitoring.alerts.labels) | nindent 2 }}
spec:
  {{- .Files.Get "files/alerts.yaml"
    | replace `namespace=~".*"` (printf "namespace=%q" .Release.Namespace)
    | replace `cronjob="itpay-backup"` (printf `cronjob="%s-backup"` (include "itpay.name" .))
    | replace ") / 3600 > 30" (print ") / 3600 > " ((.Values.backup).alertAfterHours | default 30))
    | nindent 2 }}
{{- end }}
