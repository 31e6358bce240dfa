{{- if .Values.eventStore.bundled }}
{{ include "itpay.server" (dict "root" . "name" "eventstore" "port" 2113 "user" 1001 "pod" .Values.eventStore.pod) }}
      containers:
        - name: eventstore
          image: {{ include "itpay.inRegistry" (list . .Values.eventStore.image) | quote }}
          args:
            - --insecure
            - --disable-log-file
            - --db=/var/lib/kurrentdb/db
            {{- /* Enough for 64 million streams. Changing the size makes the server rebuild the filter. */}}
            - --stream-existence-filter-size=64000000
            {{- with include "itpay.shareOfMemory" (list .Values.eventStore.resources 0.125) }}
            - --chunks-cache-size={{ . }}
            {{- end }}
          env:
            {{- /* The server exits if this option is given as a flag. */}}
            - { name: KURRENTDB_TELEMETRY_OPTOUT, value: "true" }
            - { name: HOME, value: /tmp }
          ports:
            - { name: client, containerPort: 2113 }
          {{- /* No liveness probe: this route also fails during a long index rebuild. */}}
          readinessProbe:
            httpGet: { path: /health/live, port: client }
            periodSeconds: 5
            timeoutSeconds: 5
          resources:
            {{- toYaml .Values.eventStore.resources | nindent 12 }}
          {{- /* The server is not known to run on a read-only root. */}}
          {{- include "itpay.containerSecurity" (dict "pod" .Values.eventStore.pod "writableRoot" true) | nindent 10 }}
          volumeMounts:
            - { name: data, mountPath: /var/lib/kurrentdb }
            - { name: logs, mountPath: /var/log/kurrentdb }
      volumes:
        - name: data
          persistentVolumeClaim: { claimName: {{ include "itpay.eventStoreClaim" . | quote }} }
        - { name: logs, emptyDir: {} }
{{- if not .Values.eventStore.volume.existingClaim }}
---
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  {{- include "itpay.metadata" (list . "eventstore") | nindent 2 }}
  annotations:
    {{- include "itpay.keep" . | nindent 4 }}
spec:
  {{- include "itpay.claimSpec" .Values.eventStore.volume | nindent 2 }}
{{- end }}
{{- end }}
