{{- if and .Values.networkPolicy.enabled (include "itpay.hasBackupPods" .) }}
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "itpay.metadata" (list . "backup") | nindent 2 }}
spec:
  podSelector:
    matchLabels:
      {{- include "itpay.selector" (list . "backup") | nindent 6 }}
  policyTypes: [Ingress]
{{- end }}
