{{- with .Values.httpRoute }}
{{- if .enabled }}
{{- $backends := dict "/" "gateway" }}
{{- if include "itpay.routesDownloads" (list $ .) }}
{{- $_ := set $backends "/v1/access" "downloads" }}
{{- end }}
apiVersion: gateway.networking.k8s.io/v1
kind: HTTPRoute
metadata:
  {{- include "itpay.metadata" (list $ "gateway") | nindent 2 }}
  {{- with .annotations }}
  annotations: {{- toYaml . | nindent 4 }}
  {{- end }}
spec:
  parentRefs: {{- toYaml .parentRefs | nindent 4 }}
  hostnames: {{- toYaml .hostnames | nindent 4 }}
  rules:
    {{- /* The longest prefix wins, in whatever order. */}}
    {{- range $path, $service := $backends }}
    - matches:
        - path: { type: PathPrefix, value: {{ $path }} }
      {{- /* The API's defaults are spelt out, or Argo CD would show them as drift. */}}
      backendRefs:
        - { group: "", kind: Service, name: {{ include "itpay.name" $ }}-{{ $service }}, port: 8080, weight: 1 }
      {{- with $.Values.httpRoute.filters }}
      filters: {{- toYaml . | nindent 8 }}
      {{- end }}
      {{- with $.Values.httpRoute.requestTimeout }}
      timeouts: { request: {{ quote . }} }
      {{- end }}
    {{- end }}
{{- end }}
{{- end }}
