{{- if not .Values.keys.existingSecret }}
{{- $name := include "itpay.keysSecret" . }}
{{- $installed := (include "itpay.installed" (list . "Secret" $name) | fromJson).data }}
{{- if not $installed }}
{{- if .Release.IsUpgrade }}
{{- fail (printf "This upgrade cannot find the Secret %s, and a new master key would not open the stored data. Restore the Secret or set keys.existingSecret. For a dry run, use --dry-run=server." $name) }}
{{- end }}
{{- $claim := include "itpay.eventStoreClaim" . }}
{{- if or .Values.eventStore.volume.existingClaim (include "itpay.installed" (list . "PersistentVolumeClaim" $claim) | fromJson) }}
{{- fail (printf "The claim %s holds an earlier event store, which a new master key would not open. Set keys.existingSecret to a Secret with its key." $claim) }}
{{- end }}
{{- end }}
apiVersion: v1
kind: Secret
metadata:
  {{- include "itpay.metadata" (list . "keys") | nindent 2 }}
  annotations:
    {{- include "itpay.keep" . | nindent 4 }}
{{- /* Rendering without a cluster generates new keys. Immutability stops them replacing the real ones. */}}
immutable: true
data:
  {{- if $installed }}
  {{- toYaml $installed | nindent 2 }}
  {{- else }}
  ITPAY_MASTER_KEY: {{ randBytes 32 | b64enc }}
  ITPAY_ADMIN_TOKEN: {{ print "adm_" (randAlphaNum 40) | b64enc }}
  {{- end }}
{{- end }}
