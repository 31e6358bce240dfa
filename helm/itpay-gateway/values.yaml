# These defaults install a trial: one replica of each service, on bundled single-node servers with
# no TLS and no passwords. values-production.yaml shows an installation on external servers.

# The image is on no public registry. Build the repository's Dockerfile, and push or load it.
image:
  repository: itpay-gateway
  # Empty means the chart's appVersion.
  tag: ''
  # sha256:…, used instead of the tag if it is set.
  digest: ''
  pullPolicy: IfNotPresent
# As in a pod spec: [{name: …}]
imagePullSecrets: []

# The base URL of the links that the gateway hands out. Empty means the Ingress's host or, without
# an Ingress, http://localhost:8080 for a port-forward.
publicUrl: ''
# The CIDRs of the ingress controller's pods, whose X-Forwarded-For is trusted. Without them,
# every buyer has the controller's address, in rate limits and in evidence.
trustedProxies: []
# debug, info, warn, error or silent.
logLevel: info

# After SIGTERM, a pod keeps serving for this long while the load balancers remove it.
drainSeconds: 5
# Running requests then get this long to finish. The buyer can resume a download that is cut.
shutdownSeconds: 60

# The prefix of every stream, topic and Redis key. A new prefix starts an empty installation.
dataNamespace: itpay
# The chart refuses an upgrade that changes dataNamespace, switches between a bundled and an external
# event store, or moves the goods. Copy the data first, and then set this for that one upgrade.
dataMoved: false

# More environment variables for all seven services: [{name: …, value or valueFrom: …}].
# Use it for OTEL_*, and for any setting in docs/operator/settings.md that has no value in this file.
extraEnv: []
# More volumes and mounts for all seven services, such as a private CA's certificate.
extraVolumes: []
extraVolumeMounts: []

keys:
  # A Secret with ITPAY_MASTER_KEY and ITPAY_ADMIN_TOKEN. If this is empty, the chart generates both
  # into an immutable Secret, which helm uninstall keeps. Set it if you render the chart without a
  # cluster (helm template, Argo CD), or every rendering generates new keys.
  existingSecret: ''

# Mail to buyers. Without these two, none is sent. docs/operator/mail.md explains them.
mail:
  # A Secret with the SMTP server's URL under `url`. Only webhook-dispatcher gets it.
  existingSecret: ''
  # The address that mail comes from, such as receipts@example.com.
  from: ''

# The defaults for every service. `services` overrides them.
defaults:
  # Ignored when autoscaling is on.
  replicas: 1
  autoscaling:
    enabled: false
    minReplicas: 2
    # Replicas beyond kafka.partitions serve requests and jobs, but consume no events.
    maxReplicas: 6
    # A percentage of the CPU request.
    targetCpuPercent: 70
  resources:
    requests: { cpu: 100m, memory: 256Mi }
    limits: { memory: 768Mi }
  # The size limit of /tmp. An upload to S3 can use 24 MiB there, a zipped bill its own size,
  # and a workbook of keys its size and that of its texts.
  tmpSize: 2Gi
  # Added to the top-level extraEnv.
  extraEnv: []
  podAnnotations: {}
  podLabels: {}
  priorityClassName: ''
  nodeSelector: {}
  tolerations: []

# Overrides for one service. Each takes any key of `defaults`.
services:
  gateway: {}
  manifest: {}
  payment-intent: {}
  delivery: {}
  crypto-worker: {}
  webhook-dispatcher: {}
  reconciliation: {}

# The scheduler spreads each service's replicas over these node labels where it can.
spreadOver: [topology.kubernetes.io/zone, kubernetes.io/hostname]

# Creates a budget for each service with several replicas, unless the goods volume is ReadWriteOnce.
# The pods then share one node and can only move together, so a budget would block every node drain.
podDisruptionBudget:
  enabled: true
  maxUnavailable: 1

serviceAccount:
  # For example, an IAM role with access to the S3 bucket.
  annotations: {}

# The Kubernetes Service in front of gateway. Expose no other service.
service:
  type: ClusterIP
  annotations: {}

ingress:
  enabled: false
  className: ''
  host: ''
  # The Secret with the host's certificate. If TLS terminates before the Ingress, set publicUrl instead.
  tlsSecret: ''
  # Sends /v1/access to a port of delivery that serves nothing else, so goods do not pass through gateway.
  directDownloads: true
  # Added to the chart's own annotations, which make ingress-nginx stream bodies of any size and
  # write no access log. Configure any other controller to do the same.
  annotations: {}

# Opens each port only to the pods that need it. Egress stays open, because merchants choose the
# hosts to call; the services check each address themselves.
networkPolicy:
  enabled: true
  # Who may reach gateway and delivery's download port, as NetworkPolicy peers. Empty means anyone.
  gatewayFrom: []
  # Who may read the metrics, which need no credential. Empty means no one.
  metricsFrom:
    - namespaceSelector: {}
      podSelector:
        matchLabels: { app.kubernetes.io/name: prometheus }

monitoring:
  # serviceMonitor and alerts need the Prometheus Operator. Give each the labels that it selects by.
  serviceMonitor:
    enabled: false
    interval: 30s
    labels: {}
  alerts:
    enabled: false
    labels: {}
  # A ConfigMap of the dashboards, with the labels and annotations that Grafana's dashboard sidecar looks for.
  dashboards:
    enabled: false
    labels: { grafana_dashboard: '1' }
    annotations: {}

# KurrentDB or EventStoreDB, which holds the only copy of the gateway's records. Back it up.
eventStore:
  bundled: true
  # For an external server: its connection string, or a Secret that has it under `url`.
  url: ''
  existingSecret: ''
  # The rest applies to the bundled server.
  # This tag is for x86 only; docs/operator/kubernetes.md says what to use on ARM.
  image: kurrentplatform/kurrentdb:26.0.2
  # The server uses an eighth of the memory limit to cache the log.
  resources:
    requests: { cpu: 250m, memory: 1Gi }
    limits: { memory: 2Gi }
  # helm uninstall keeps this claim.
  volume:
    # For example, a claim restored from a snapshot.
    existingClaim: ''
    # Empty means the cluster's default.
    storageClass: ''
    size: 10Gi

kafka:
  bundled: true
  # Used when the topic is created.
  partitions: 12
  # For an external server: [host:port, …]
  brokers: []
  tls:
    # Setting either Secret below also turns TLS on.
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
  # The rest applies to the bundled server, whose heap is half of its memory limit.
  image: apache/kafka:4.1.1
  resources:
    requests: { cpu: 100m, memory: 768Mi }
    limits: { memory: 1Gi }
  # helm uninstall deletes this claim. The services refill the topic from the event store.
  volume:
    storageClass: ''
    size: 10Gi

redis:
  bundled: true
  # For an external server: its URL, or a Secret that has it under `url`. Behind Sentinel, the URL
  # is redis+sentinel://host:port,host:port/<master name>.
  url: ''
  existingSecret: ''
  # The rest applies to the bundled server. It has no volume, since the services can refill it.
  image: redis:7.4
  # Redis refuses writes once it fills three quarters of the memory limit.
  resources:
    requests: { cpu: 50m, memory: 128Mi }
    limits: { memory: 512Mi }

# Goods and access logs go to S3 if s3.url is set, and otherwise to a volume.
goods:
  s3:
    # s3://bucket[/prefix][?endpoint=…&region=…]
    url: ''
    # A Secret with AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY. Empty means the service account's role.
    existingSecret: ''
  # helm uninstall keeps this claim.
  volume:
    existingClaim: ''
    storageClass: ''
    size: 20Gi
    # ReadWriteOnce keeps all of the services on one node. ReadWriteMany lets them spread.
    accessMode: ReadWriteOnce
