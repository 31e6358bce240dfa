{{- if .Values.redis.bundled }}
{{ include "itpay.server" (dict "root" . "name" "redis" "port" 6379 "user" 999 "pod" .Values.redis.pod) }}
      containers:
        - name: redis
          image: {{ include "itpay.inRegistry" (list . .Values.redis.image) | quote }}
          command: [redis-server]
          {{- /* When full it refuses writes. The rest of the limit is for buffers and fragmentation. */}}
          {{- $maxmemory := include "itpay.shareOfMemory" (list .Values.redis.resources 0.75) | default "0" }}
          args: [--save, "", --maxmemory, {{ quote $maxmemory }}, --maxmemory-policy, noeviction, --protected-mode, "no"]
          ports:
            - { name: client, containerPort: 6379 }
          readinessProbe:
            tcpSocket: { port: client }
            periodSeconds: 5
          resources:
            {{- toYaml .Values.redis.resources | nindent 12 }}
          {{- include "itpay.containerSecurity" (dict "pod" .Values.redis.pod) | nindent 10 }}
{{- end }}
