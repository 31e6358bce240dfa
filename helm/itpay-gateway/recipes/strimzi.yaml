# Kafka from Strimzi 0.49 or later, in the release's namespace: three nodes with TLS, and a user who
# may use only the gateway's topic and groups. Strimzi's operator has to watch this namespace. Under
# the restricted Pod Security Standard, give it STRIMZI_POD_SECURITY_PROVIDER_CLASS=restricted.
kafka:
  bundled: false
  brokers: [itpay-bus-kafka-bootstrap:9093]
  # Strimzi writes both Secrets, and the pods wait for them.
  tls:
    caSecret: itpay-bus-cluster-ca-cert
  sasl:
    mechanism: scram-sha-512
    username: itpay-bus-user
    existingSecret: itpay-bus-user

# There is no KafkaTopic: the services create the topic, and a restore deletes it.
extraObjects:
  kafka:
    apiVersion: kafka.strimzi.io/v1
    kind: Kafka
    metadata:
      name: itpay-bus
    spec:
      kafka:
        listeners:
          - name: tls
            port: 9093
            type: internal
            tls: true
            authentication: { type: scram-sha-512 }
            networkPolicyPeers:
              - podSelector:
                  matchLabels: { app.kubernetes.io/instance: '{{ .Release.Name }}' }
        authorization: { type: simple }
        config:
          auto.create.topics.enable: false
          default.replication.factor: 3
          offsets.topic.replication.factor: 3
          min.insync.replicas: 2
      entityOperator:
        userOperator: {}

  kafka-nodes:
    apiVersion: kafka.strimzi.io/v1
    kind: KafkaNodePool
    metadata:
      name: nodes
      labels: { strimzi.io/cluster: itpay-bus }
    spec:
      replicas: 3
      roles: [controller, broker]
      storage:
        type: jbod
        volumes:
          - { id: 0, type: persistent-claim, size: 50Gi, kraftMetadata: shared }
      resources:
        requests: { cpu: 500m, memory: 2Gi }
        limits: { memory: 2Gi }

  kafka-user:
    apiVersion: kafka.strimzi.io/v1
    kind: KafkaUser
    metadata:
      name: itpay-bus-user
      labels: { strimzi.io/cluster: itpay-bus }
    spec:
      authentication: { type: scram-sha-512 }
      authorization:
        type: simple
        acls:
          - resource: { type: topic, name: '{{ .Values.dataNamespace }}.events' }
            operations: [Describe, Read, Write, Create, Delete]
          - resource: { type: group, name: '{{ .Values.dataNamespace }}.', patternType: prefix }
            operations: [Read]
