{{- if include "itpay.hasBackupPods" . }}
{{- if not .Values.backup.volume.existingClaim }}
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  {{- include "itpay.metadata" (list . "backups") | nindent 2 }}
  annotations:
    {{- include "itpay.keep" . | nindent 4 }}
spec:
  {{- include "itpay.claimSpec" .Values.backup.volume | nindent 2 }}
{{- end }}
{{- if not .Values.backup.restoreFrom }}
---
{{- /* Most storage classes bind a claim only when a pod uses it, and `helm --wait` waits for that. */}}
{{ include "itpay.backupJob" (list . "backup-volume" (dict "command" (list "test" "-w" "/backups"))) }}
{{- end }}
{{- end }}
