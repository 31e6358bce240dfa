{{- with .Values.backup }}
{{- if and .enabled (not .restoreFrom) }}
apiVersion: batch/v1
kind: CronJob
metadata:
  {{- include "itpay.metadata" (list $ "backup") | nindent 2 }}
spec:
  schedule: {{ quote .schedule }}
  timeZone: {{ quote .timeZone }}
  suspend: {{ .suspend }}
  concurrencyPolicy: Forbid
  jobTemplate:
    metadata:
      labels:
        {{- (include "itpay.metadata" (list $ "backup") | fromYaml).labels | toYaml | nindent 8 }}
    spec:
      {{- /* A run that hangs would otherwise forbid every later one. */}}
      activeDeadlineSeconds: {{ mul .timeoutHours 3600 }}
      backoffLimit: 2
      podFailurePolicy:
        rules:
          - action: Ignore
            onPodConditions: [{ type: DisruptionTarget, status: "True" }]
          {{- /* The backup was made, but some goods are damaged. A repeat would only push an older backup out. */}}
          - action: FailJob
            onExitCodes: { containerName: backup, operator: In, values: [1] }
      template:
        {{- /* A folder for each namespace, so that a new and empty installation deletes no backup of the old. */}}
        {{- $args := list "backup" (print "/backups/" $.Values.dataNamespace) "--keep" (toString .keep) }}
        {{- include "itpay.backupPod" (list $ (dict "args" $args)) | nindent 8 }}
{{- end }}
{{- end }}
