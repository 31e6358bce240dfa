{{- if .Values.kafka.bundled }}
{{- $name := print (include "itpay.name" .) "-kafka" }}
{{ include "itpay.server" (dict "root" . "name" "kafka" "port" 9092 "user" 1000 "pod" .Values.kafka.pod) }}
      containers:
        - name: kafka
          image: {{ include "itpay.inRegistry" (list . .Values.kafka.image) | quote }}
          {{- /* The image's own start script writes its settings into the root file system. */}}
          command: [sh, -ec]
          args:
            - |
              printenv SERVER_PROPERTIES > /tmp/server.properties
              /opt/kafka/bin/kafka-storage.sh format --ignore-formatted \
                --cluster-id {{ sha256sum $name | trunc 16 | b64enc | trimSuffix "==" }} --config /tmp/server.properties
              exec /opt/kafka/bin/kafka-server-start.sh /tmp/server.properties
          env:
            - { name: LOG_DIR, value: /tmp/logs }
            - { name: KAFKA_HEAP_OPTS, value: -XX:MaxRAMPercentage=50 }
            {{- /* The log is in a subfolder, since Kafka takes a volume's lost+found for a topic. */}}
            - name: SERVER_PROPERTIES
              value: |
                node.id=1
                process.roles=broker,controller
                controller.quorum.voters=1@127.0.0.1:9093
                controller.listener.names=CONTROLLER
                listeners=PLAINTEXT://:9092,CONTROLLER://127.0.0.1:9093
                advertised.listeners=PLAINTEXT://{{ $name }}:9092
                listener.security.protocol.map=PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT
                log.dirs=/var/lib/kafka/data/log
                offsets.topic.replication.factor=1
                group.initial.rebalance.delay.ms=0
                auto.create.topics.enable=false
          ports:
            - { name: client, containerPort: 9092 }
          readinessProbe:
            tcpSocket: { port: client }
            periodSeconds: 5
          resources:
            {{- toYaml .Values.kafka.resources | nindent 12 }}
          {{- include "itpay.containerSecurity" (dict "pod" .Values.kafka.pod) | nindent 10 }}
          volumeMounts:
            - { name: data, mountPath: /var/lib/kafka/data }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - name: data
          persistentVolumeClaim: { claimName: {{ $name }} }
        - { name: tmp, emptyDir: {} }
---
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  {{- include "itpay.metadata" (list . "kafka") | nindent 2 }}
spec:
  {{- include "itpay.claimSpec" .Values.kafka.volume | nindent 2 }}
{{- end }}
