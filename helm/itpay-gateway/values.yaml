# These values give a trial: one replica of each service, on single-node servers that have no TLS
# and no passwords. values-production.yaml shows an installation on outside servers.

# The image is on no public registry. Build the repository's Dockerfile, and push or load it.
image:
  repository: itpay-gateway
  # Empty means the chart's appVersion.
  tag: ''
  # sha256:…, which wins over the tag.
  digest: ''
  pullPolicy: IfNotPresent
# As in a pod: [{name: …}]
imagePullSecrets: []

# The base of links. Empty means the Ingress's host, or else http://localhost:8080, for a port-forward.
publicUrl: ''
# The CIDRs of the ingress controller's pods, whose X-Forwarded-For is believed. Without them all
# buyers share one address, in rate limits and in evidence.
trustedProxies: []
# debug, info, warn, error or silent.
logLevel: info

# After SIGTERM a pod serves on for this long, while it is taken out of the load balancers.
drainSeconds: 5
# Then running requests get this long. A download that is cut can be resumed.
shutdownSeconds: 60

# Begins the name of every stream, topic and Redis key. Another one is another, empty installation.
dataNamespace: itpay
# An upgrade that changes dataNamespace, swaps a bundled event store for another, or changes where
# the goods are is refused. Set this for that one upgrade, after copying the data.
dataMoved: false

# More environment for all seven services, as in a container: [{name: …, value or valueFrom: …}].
# Any setting of docs/operator/operations.md that has no value here goes in this list, and so do OTEL_*.
extraEnv: []
# As in a pod and a container, for all seven; for example a private CA.
extraVolumes: []
extraVolumeMounts: []

keys:
  # A Secret with ITPAY_MASTER_KEY and ITPAY_ADMIN_TOKEN. Empty means that both are generated, into a
  # Secret that is immutable and outlives the release. Give one if the chart is rendered without a
  # cluster (helm template, Argo CD), where every rendering would make up new keys.
  existingSecret: ''

# What each service gets, unless `services` says otherwise.
defaults:
  # Not used with autoscaling.
  replicas: 1
  autoscaling:
    enabled: false
    minReplicas: 2
    # Replicas beyond kafka.partitions serve requests and jobs, but get no events.
    maxReplicas: 6
    # Of the CPU request.
    targetCpuPercent: 70
  resources:
    requests: { cpu: 100m, memory: 256Mi }
    limits: { memory: 768Mi }
  # The temporary folder. A busy upload to S3 takes up to 24 MiB of it, and a zipped bill its size.
  tmpSize: 2Gi
  # Added to the common extraEnv.
  extraEnv: []
  podAnnotations: {}
  podLabels: {}
  priorityClassName: ''
  nodeSelector: {}
  tolerations: []

# Each takes any key of `defaults`.
services:
  gateway: {}
  manifest: {}
  payment-intent: {}
  delivery: {}
  crypto-worker: {}
  webhook-dispatcher: {}
  reconciliation: {}

# A service's replicas are spread over these node labels, where the scheduler can.
spreadOver: [topology.kubernetes.io/zone, kubernetes.io/hostname]

# One for each service with several replicas. There are none while a ReadWriteOnce goods volume
# keeps the pods on one node: they can only move together, so a budget would block a drain for good.
podDisruptionBudget:
  enabled: true
  maxUnavailable: 1

serviceAccount:
  # For example, the role that may use the S3 bucket.
  annotations: {}

# The Service of gateway, which is the only one to expose.
service:
  type: ClusterIP
  annotations: {}

ingress:
  enabled: false
  className: ''
  host: ''
  # The Secret with the host's certificate. If TLS ends before the Ingress, set publicUrl instead.
  tlsSecret: ''
  # Added to the chart's own, which make ingress-nginx stream bodies of any size and keep no access
  # log. Any other controller has to be told the same.
  annotations: {}

# Closes every port to all but the pods that need it. Outgoing traffic stays open, since merchants
# choose their own hosts; the services check each address that they call.
networkPolicy:
  enabled: true
  # Who may reach gateway, as NetworkPolicy peers. Empty means anyone.
  gatewayFrom: []
  # Who may read the metrics, which need no credential. Empty means no one.
  metricsFrom:
    - namespaceSelector: {}
      podSelector:
        matchLabels: { app.kubernetes.io/name: prometheus }

monitoring:
  # These two need the Prometheus Operator. The labels are those by which it selects them.
  serviceMonitor:
    enabled: false
    interval: 30s
    labels: {}
  alerts:
    enabled: false
    labels: {}
  # A ConfigMap, with the labels and annotations that Grafana's dashboard sidecar looks for.
  dashboards:
    enabled: false
    labels: { grafana_dashboard: '1' }
    annotations: {}

# KurrentDB or EventStoreDB, which holds the only copy of the truth.
eventStore:
  bundled: true
  # For an outside one: its connection string, or a Secret that has it under `url`.
  url: ''
  existingSecret: ''
  # The rest is for the bundled one.
  # This tag is for x86 only; docs/operator/kubernetes.md says what to use on ARM.
  image: kurrentplatform/kurrentdb:26.0.2
  # Its cache of the log gets an eighth of the memory limit.
  resources:
    requests: { cpu: 250m, memory: 1Gi }
    limits: { memory: 2Gi }
  # The claim outlives the release.
  volume:
    # For example, one restored from a snapshot.
    existingClaim: ''
    # Empty means the cluster's default.
    storageClass: ''
    size: 10Gi

kafka:
  bundled: true
  # Used when the topic is created.
  partitions: 12
  # For an outside one: [host:port, …]
  brokers: []
  tls:
    # Either Secret also turns it on.
    enabled: false
    # A Secret with `ca.crt`.
    caSecret: ''
    # A Secret with `tls.crt` and `tls.key`.
    clientSecret: ''
  sasl:
    # Empty, plain, scram-sha-256 or scram-sha-512.
    mechanism: ''
    # A Secret with `username` and `password`.
    existingSecret: ''
  # The rest is for the bundled one. Its heap is half of the memory limit.
  image: apache/kafka:4.1.1
  resources:
    requests: { cpu: 100m, memory: 768Mi }
    limits: { memory: 1Gi }
  # The claim goes with the release: the topic is filled again from the event store.
  volume:
    storageClass: ''
    size: 10Gi

redis:
  bundled: true
  # For an outside one: its URL, or a Secret that has it under `url`.
  url: ''
  existingSecret: ''
  # The rest is for the bundled one. It has no volume: its contents are rebuilt from the event store.
  image: redis:7.4
  # It may fill three quarters of the memory limit, and then refuses writes.
  resources:
    requests: { cpu: 50m, memory: 128Mi }
    limits: { memory: 512Mi }

# Goods and access logs are in S3 if it has a URL, and otherwise on a volume.
goods:
  s3:
    # s3://bucket[/prefix][?endpoint=…&region=…]
    url: ''
    # A Secret with AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY. Empty means the service account's role.
    existingSecret: ''
  # The claim outlives the release.
  volume:
    existingClaim: ''
    storageClass: ''
    size: 20Gi
    # ReadWriteOnce keeps all of the services on one node. ReadWriteMany lets them spread.
    accessMode: ReadWriteOnce
