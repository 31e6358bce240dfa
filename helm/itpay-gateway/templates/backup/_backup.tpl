{{- define "itpay.hasBackupPods" -}}
{{- if or (.Values.backup).enabled (.Values.backup).restoreFrom }}true{{ end -}}
{{- end }}

{{- define "itpay.backupClaim" -}}
{{- .Values.backup.volume.existingClaim | default (print (include "itpay.name" .) "-backups") -}}
{{- end }}

{{- define "itpay.backupValues" -}}
{{- mergeOverwrite (deepCopy .Values.defaults) (deepCopy .Values.backup.pod) | toYaml -}}
{{- end }}

{{/* A Job's pod template, with the backups at /backups. Takes (list $ fields-of-the-container). */}}
{{- define "itpay.backupPod" -}}
{{- $root := first . -}}
{{- $pod := dict
  "root" $root
  "component" "backup"
  "pod" (include "itpay.backupValues" $root | fromYaml)
  "container" (last .)
  "alone" $root.Values.backup.restoreFrom
  "mounts" (list (dict "name" "backups" "mountPath" "/backups"))
  "volumes" (list (dict "name" "backups" "persistentVolumeClaim" (dict "claimName" (include "itpay.backupClaim" $root))))
-}}
metadata:
  labels:
    {{- include "itpay.podLabels" $pod | nindent 4 }}
  {{- with $pod.pod.podAnnotations }}
  annotations: {{- toYaml . | nindent 4 }}
  {{- end }}
spec:
  {{- include "itpay.commandPod" $pod | nindent 2 }}
  restartPolicy: Never
{{- end }}

{{/*
A Job that runs once. It cannot be changed, so another pod template gives it another name, as does
anything after that. Takes (list $ name pod-template …).
*/}}
{{- define "itpay.backupJob" -}}
{{- $root := first . -}}
{{- $template := index . 2 -}}
{{- $metadata := include "itpay.metadata" (list $root (index . 1)) | fromYaml -}}
{{- $hash := slice . 2 | join "" | sha256sum | trunc 8 -}}
apiVersion: batch/v1
kind: Job
metadata:
  {{- set $metadata "name" (print $metadata.name "-" $hash) | toYaml | nindent 2 }}
spec:
  backoffLimit: 2
  template:
    {{- $template | nindent 4 }}
{{- end }}
