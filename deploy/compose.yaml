# The real servers of the cluster shape, for one machine. They have no authentication, so their
# ports are published on loopback only. docs/operator/cluster.md shows how to run the services on them.
name: itpay

services:
  eventstore:
    # This tag is for x86 only. On ARM, set KURRENTDB_IMAGE to one with `experimental-arm64` in its tag.
    image: ${KURRENTDB_IMAGE:-kurrentplatform/kurrentdb:26.0.2}
    command: [--insecure]
    environment:
      KURRENTDB_TELEMETRY_OPTOUT: 'true'
    ports: ['127.0.0.1:2113:2113']
    volumes: ['eventstore:/var/lib/kurrentdb']
    healthcheck:
      test: [CMD, curl, --fail, --silent, 'http://localhost:2113/health/live']
      interval: 2s
      retries: 60

  kafka:
    image: apache/kafka:4.1.1
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_LISTENERS: PLAINTEXT://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: 0
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: 'false'
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    ports: ['127.0.0.1:9092:9092']
    volumes: ['kafka:/var/lib/kafka/data']
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server, '127.0.0.1:9092', --list]
      interval: 5s
      timeout: 15s
      retries: 24

  # No volume: all that it holds is rebuilt from the event store.
  redis:
    image: redis:7.4
    command: [redis-server, --save, '', --maxmemory-policy, noeviction]
    ports: ['127.0.0.1:6379:6379']
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 2s
      retries: 30

volumes:
  eventstore:
  kafka:
