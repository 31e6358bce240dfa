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
{{ include "itpay.backupJob" (list . "backup-volume" (include "itpay.volumeCheckPod" .)) }}
{{- end }}
{{- end }}

{{- /*
It runs where a backup would, and as its user, but gets no settings, Secrets or goods. It has no
annotations, since an injected sidecar would keep it from ending.
*/}}
{{- define "itpay.volumeCheckPod" -}}
{{- $own := omit (include "itpay.backupValues" . | fromYaml) "automountServiceAccountToken" -}}
{{- $pod := dict "root" . "component" "backup" "pod" $own "user" 1000 "besideGoods" true -}}
metadata:
  labels:
    {{- include "itpay.podLabels" $pod | nindent 4 }}
spec:
  {{- include "itpay.pod" $pod | nindent 2 }}
  serviceAccountName: {{ $own.serviceAccountName | default (include "itpay.serviceAccount" .) | quote }}
  restartPolicy: Never
  containers:
    - name: backup
      image: {{ include "itpay.image" . | quote }}
      imagePullPolicy: {{ .Values.image.pullPolicy }}
      command: [test, -w, /backups]
      resources:
        requests: { cpu: 10m, memory: 32Mi }
        limits: { memory: 64Mi }
      {{- include "itpay.containerSecurity" $pod | nindent 6 }}
      volumeMounts: [{ name: backups, mountPath: /backups }]
  volumes:
    - name: backups
      persistentVolumeClaim: { claimName: {{ include "itpay.backupClaim" . | quote }} }
{{- end }}
