{{/*
The spec of a pod that runs the itpay command with the cluster's settings: a service, a backup or a
restore. Takes what _pod.tpl describes, and `component`, `container` (more of the container's fields),
and optionally `volumes`, `mounts` and `alone` (no service is running).
*/}}
{{- define "itpay.commandPod" -}}
{{- $root := .root -}}
{{- $values := $root.Values -}}
{{- include "itpay.pod" (dict "root" $root "pod" .pod "user" 1000 "besideGoods" (not .alone)) }}
serviceAccountName: {{ .pod.serviceAccountName | default (include "itpay.serviceAccount" $root) | quote }}
containers:
  - name: {{ .component }}
    image: {{ include "itpay.image" $root | quote }}
    imagePullPolicy: {{ $values.image.pullPolicy }}
    {{- toYaml .container | nindent 4 }}
    {{- /* The last source wins, so no other can cut the pod off from its data. */}}
    envFrom:
      {{- range concat ($values.extraEnvFrom | default list) (.pod.extraEnvFrom | default list) }}
      - {{ toJson . }}
      {{- end }}
      - configMapRef:
          name: {{ include "itpay.name" $root }}-settings
    env:
      {{- /* Server-side apply refuses a name that is listed twice, so only the last of each is kept. */}}
      {{- $own := include "itpay.ownSettings" (list $root .component) | fromYamlArray }}
      {{- $last := dict }}
      {{- $variables := concat $own $values.extraEnv .pod.extraEnv }}
      {{- range $at, $variable := $variables }}{{ $_ := set $last .name $at }}{{ end }}
      {{- range $at, $variable := $variables }}
      {{- if eq $at (get $last .name) }}
      - {{ toJson . }}
      {{- end }}
      {{- end }}
    resources:
      {{- toYaml .pod.resources | nindent 6 }}
    {{- include "itpay.containerSecurity" . | nindent 4 }}
    volumeMounts:
      - { name: tmp, mountPath: /tmp }
      {{- if not $values.goods.s3.url }}
      - { name: goods, mountPath: /var/lib/itpay }
      {{- end }}
      {{- if $values.kafka.tls.caSecret }}
      - { name: kafka-ca, mountPath: /etc/itpay/kafka-ca, readOnly: true }
      {{- end }}
      {{- if $values.kafka.tls.clientSecret }}
      - { name: kafka-client, mountPath: /etc/itpay/kafka-client, readOnly: true }
      {{- end }}
      {{- range concat (.mounts | default list) $values.extraVolumeMounts }}
      - {{ toJson . }}
      {{- end }}
volumes:
  - name: tmp
    emptyDir: { sizeLimit: {{ .pod.tmpSize }} }
  {{- if not $values.goods.s3.url }}
  - name: goods
    persistentVolumeClaim: { claimName: {{ include "itpay.goodsClaim" $root | quote }} }
  {{- end }}
  {{- $keys := $values.kafka.tls.secretKeys | default dict }}
  {{- with $values.kafka.tls.caSecret }}
  - name: kafka-ca
    secret:
      secretName: {{ quote . }}
      items: [{ key: {{ $keys.ca | default "ca.crt" | quote }}, path: ca.crt }]
  {{- end }}
  {{- with $values.kafka.tls.clientSecret }}
  - name: kafka-client
    secret:
      secretName: {{ quote . }}
      items:
        - { key: {{ $keys.certificate | default "tls.crt" | quote }}, path: tls.crt }
        - { key: {{ $keys.privateKey | default "tls.key" | quote }}, path: tls.key }
  {{- end }}
  {{- range concat (.volumes | default list) $values.extraVolumes }}
  - {{ toJson . }}
  {{- end }}
{{- end }}
