{{/* The settings that are the same in every service and hold no secret. */}}
{{- define "itpay.settings" -}}
{{- $name := include "itpay.name" . -}}
{{- $urls := list -}}
{{- range without (keys .Values.services) "gateway" | sortAlpha -}}
{{- $urls = append $urls (printf "%s=http://%s-%s:8080" . $name .) -}}
{{- end -}}
ITPAY_HOST: 0.0.0.0
ITPAY_PORT: "8080"
ITPAY_METRICS_PORT: "9464"
{{- if include "itpay.directDownloads" . }}
ITPAY_DOWNLOAD_PORT: "8081"
{{- end }}
ITPAY_HAND_OVER_HOSTS: {{ $name }}-all-pods,{{ $name }}-new-pods
ITPAY_PUBLIC_URL: {{ include "itpay.publicUrl" . | quote }}
ITPAY_SERVICE_URLS: {{ join "," $urls | quote }}
ITPAY_TRUSTED_PROXIES: {{ join "," .Values.trustedProxies | quote }}
ITPAY_LOG_LEVEL: {{ .Values.logLevel }}
ITPAY_DRAIN_SECONDS: {{ quote .Values.drainSeconds }}
ITPAY_SHUTDOWN_SECONDS: {{ quote .Values.shutdownSeconds }}
ITPAY_NAMESPACE: {{ quote .Values.dataNamespace }}
ITPAY_BLOB_URL: {{ .Values.goods.s3.url | default "file:///var/lib/itpay/goods" | quote }}
{{- if .Values.eventStore.bundled }}
ITPAY_EVENTSTORE_URL: esdb://{{ $name }}-eventstore:2113?tls=false
{{- else if .Values.eventStore.url }}
ITPAY_EVENTSTORE_URL: {{ quote .Values.eventStore.url }}
{{- end }}
{{- if .Values.redis.bundled }}
ITPAY_REDIS_URL: redis://{{ $name }}-redis:6379
{{- else if .Values.redis.url }}
ITPAY_REDIS_URL: {{ quote .Values.redis.url }}
{{- end }}
{{- with (.Values.mail).from }}
ITPAY_MAIL_ENABLED: "true"
ITPAY_MAIL_FROM: {{ quote . }}
{{- end }}
{{- with .Values.kafka }}
ITPAY_KAFKA_BROKERS: {{ .bundled | ternary (print $name "-kafka:9092") (join "," .brokers) | quote }}
ITPAY_KAFKA_PARTITIONS: {{ quote .partitions }}
{{- if .tls.enabled }}
ITPAY_KAFKA_TLS: "true"
{{- end }}
{{- if .tls.caSecret }}
ITPAY_KAFKA_CA_FILE: /etc/itpay/kafka-ca/ca.crt
{{- end }}
{{- if .tls.clientSecret }}
ITPAY_KAFKA_CERT_FILE: /etc/itpay/kafka-client/tls.crt
ITPAY_KAFKA_KEY_FILE: /etc/itpay/kafka-client/tls.key
{{- end }}
{{- with .sasl.mechanism }}
ITPAY_KAFKA_SASL: {{ . }}
{{- end }}
{{- with .sasl.username }}
ITPAY_KAFKA_USERNAME: {{ quote . }}
{{- end }}
{{- end }}
{{- end }}

{{/* The settings that come from Secrets or that only some pods get, as a container's `env`. Takes (list $ component). */}}
{{- define "itpay.ownSettings" -}}
{{- $values := (first .).Values -}}
{{- $isGateway := eq (last .) "gateway" -}}
{{- $keys := dict "existingSecret" (include "itpay.keysSecret" (first .)) "secretKeys" $values.keys.secretKeys -}}
{{- $sasl := $values.kafka.sasl -}}
{{- $redisAuth := $values.redis.auth | default dict -}}
{{- /* The setting; whether this pod gets it; the values with its Secret; its entry in secretKeys; its usual key. */ -}}
{{- range list
  (list "ITPAY_MASTER_KEY" true $keys "masterKey" "ITPAY_MASTER_KEY")
  (list "ITPAY_ADMIN_TOKEN" $isGateway $keys "adminToken" "ITPAY_ADMIN_TOKEN")
  (list "ITPAY_OIDC_CLIENT_SECRET" $isGateway $values.oidc "clientSecret" "client-secret")
  (list "ITPAY_SMTP_URL" (eq (last .) "webhook-dispatcher") $values.mail "url" "url")
  (list "ITPAY_EVENTSTORE_URL" true $values.eventStore "url" "url")
  (list "ITPAY_REDIS_URL" true $values.redis "url" "url")
  (list "ITPAY_REDIS_PASSWORD" true $redisAuth "password" "password")
  (list "ITPAY_REDIS_SENTINEL_PASSWORD" ($redisAuth.secretKeys).sentinelPassword $redisAuth "sentinelPassword" "")
  (list "ITPAY_KAFKA_USERNAME" (not $sasl.username) $sasl "username" "username")
  (list "ITPAY_KAFKA_PASSWORD" true $sasl "password" "password")
  (list "AWS_ACCESS_KEY_ID" true $values.goods.s3 "accessKeyId" "AWS_ACCESS_KEY_ID")
  (list "AWS_SECRET_ACCESS_KEY" true $values.goods.s3 "secretAccessKey" "AWS_SECRET_ACCESS_KEY")
}}
{{- $source := index . 2 | default dict }}
{{- if and (index . 1) $source.existingSecret }}
- name: {{ first . }}
  valueFrom:
    secretKeyRef:
      name: {{ quote $source.existingSecret }}
      key: {{ get ($source.secretKeys | default dict) (index . 3) | default (last .) | quote }}
{{- end }}
{{- end }}
{{- if and $isGateway ($values.oidc).issuer }}
{{- with $values.oidc }}
{{- range $name, $value := dict
  "ITPAY_OIDC_ISSUER" .issuer
  "ITPAY_OIDC_CLIENT_ID" .clientId
  "ITPAY_OIDC_OPERATORS" (join "," .operators)
  "ITPAY_OIDC_GROUPS_CLAIM" .groupsClaim
  "ITPAY_OIDC_SCOPES" (join " " .scopes)
  "ITPAY_OIDC_MERCHANTS" .merchants
}}
{{- with $value }}
- { name: {{ $name }}, value: {{ quote . }} }
{{- end }}
{{- end }}
{{- end }}
{{- end }}
{{- end }}

{{/* Where the data is. Stored so that the next upgrade can detect a move. */}}
{{- define "itpay.dataLocation" -}}
itpay-data-namespace: {{ quote .Values.dataNamespace }}
itpay-event-store: {{ .Values.eventStore.bundled | ternary (print "claim " (include "itpay.eventStoreClaim" .)) "an outside server" }}
itpay-goods: {{ splitList "?" .Values.goods.s3.url | first | default (print "claim " (include "itpay.goodsClaim" .)) | quote }}
{{- end }}

{{/* The release's ConfigMap of settings as JSON, or {}. An upgrade may be changing its name. */}}
{{- define "itpay.installedSettings" -}}
{{- $found := include "itpay.installed" (list . "ConfigMap" (print (include "itpay.name" .) "-settings")) | fromJson -}}
{{- if and .Release.IsUpgrade (not $found) -}}
{{- range (include "itpay.installed" (list . "ConfigMap" "") | fromJson).items -}}
{{- $isOurs := eq (dig "labels" "app.kubernetes.io/instance" "" .metadata) $.Release.Name -}}
{{- if and $isOurs (dig "annotations" "itpay-data-namespace" "" .metadata) }}{{ $found = . }}{{ end -}}
{{- end -}}
{{- end -}}
{{- toJson $found -}}
{{- end }}
