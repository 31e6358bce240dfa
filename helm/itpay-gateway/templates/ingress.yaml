{{- if .Values.ingress.enabled }}
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  {{- include "itpay.metadata" (list . "gateway") | nindent 2 }}
  {{- $preset := include "itpay.isIngressNginx" . | empty | ternary "{}" (include "itpay.nginxAnnotations" .) | fromYaml }}
  {{- with mergeOverwrite $preset .Values.ingress.annotations }}
  annotations: {{- toYaml . | nindent 4 }}
  {{- end }}
spec:
  {{- with .Values.ingress.className }}
  ingressClassName: {{ quote . }}
  {{- end }}
  {{- with .Values.ingress.tlsSecret }}
  tls:
    - hosts: [{{ quote $.Values.ingress.host }}]
      secretName: {{ quote . }}
  {{- end }}
  rules:
    - host: {{ quote .Values.ingress.host }}
      http:
        paths:
          {{- if include "itpay.routesDownloads" (list . .Values.ingress) }}
          - path: /v1/access
            pathType: Prefix
            backend:
              service:
                name: {{ include "itpay.name" . }}-downloads
                port: { name: http }
          {{- end }}
          - path: /
            pathType: Prefix
            backend:
              service:
                name: {{ include "itpay.name" . }}-gateway
                port: { name: http }
{{- end }}

{{- /* Bodies are streamed, whatever their size, and query strings hold working links. */}}
{{- define "itpay.nginxAnnotations" -}}
nginx.ingress.kubernetes.io/proxy-buffering: "off"
nginx.ingress.kubernetes.io/proxy-request-buffering: "off"
nginx.ingress.kubernetes.io/proxy-body-size: "0"
nginx.ingress.kubernetes.io/proxy-read-timeout: "3600"
nginx.ingress.kubernetes.io/proxy-send-timeout: "3600"
nginx.ingress.kubernetes.io/enable-access-log: "false"
{{- end }}

{{- /*
Not empty if the Ingress gets those annotations. Chart 0.1.0 gave them to every class, and an
ingress-nginx under any name would begin to log links if an upgrade took them away.
*/}}
{{- define "itpay.isIngressNginx" -}}
{{- $ingress := .Values.ingress -}}
{{- $preset := $ingress.preset | default "ingress-nginx" -}}
{{- if eq $preset "auto" -}}
{{- $installed := include "itpay.installed" (list . "Ingress" (print (include "itpay.name" .) "-gateway")) | fromJson -}}
{{- $sameClass := has $ingress.className (list "" (dig "spec" "ingressClassName" "" $installed)) -}}
{{- $hasThem := dig "metadata" "annotations" "nginx.ingress.kubernetes.io/proxy-body-size" "" $installed -}}
{{- $names := print $ingress.className (get $ingress.annotations "kubernetes.io/ingress.class") (keys $ingress.annotations) -}}
{{- if or (contains "nginx" $names) (and $sameClass $hasThem) }}true{{ end -}}
{{- else if eq $preset "ingress-nginx" -}}
true
{{- end -}}
{{- end }}
