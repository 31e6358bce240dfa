# These defaults install a trial: one replica of each service, on bundled single-node servers with
# no TLS and no passwords. values-production.yaml shows an installation on external servers, and
# recipes/ has values to add to it.

# A parent chart shares these with all of its dependencies.
global:
  # Takes the place of every image's registry, as in mirror.example.com or mirror.example.com/project.
  imageRegistry: ''
  # Added to imagePullSecrets and commonLabels.
  imagePullSecrets: []
  commonLabels: {}

# Takes the place of the chart's name in the label app.kubernetes.io/name, and of "itpay" in the
# objects' names. An upgrade cannot change it.
nameOverride: ''
# The prefix of every object's name, of at most 40 characters. Empty means <release>-itpay, or just
# the release's name if that contains "itpay".
fullnameOverride: ''
# Labels for every object and pod. No selector uses them, so an upgrade may change them.
commonLabels: {}

# Whether the chart insists on a public HTTPS URL: true, false, or auto for whenever the event store is external.
# With auto, an upgrade that keeps the installed URL is only warned.
production: auto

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

# The base URL of the links that the gateway hands out. Empty means the Ingress's host, or else the
# HTTPRoute's first, or else http://localhost:8080 for a port-forward.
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
# Whole Secrets or ConfigMaps as variables: [{secretRef: {name: …}}]. The chart's own settings win.
extraEnvFrom: []
# More volumes and mounts for all seven services, such as a private CA's certificate.
extraVolumes: []
extraVolumeMounts: []
# More objects for the release, each as YAML or as a string: a list or, so that several values files
# can add their own, a map. Each is a Helm template. Write another tool's {{ .x }} as {{ `{{ .x }}` }}.
extraObjects:

keys:
  # A Secret with the master key and the admin token. If this is empty, the chart generates both
  # into an immutable Secret, which helm uninstall keeps. Set it if you render the chart without a
  # cluster (helm template, Argo CD), or every rendering generates new keys.
  existingSecret: ''
  # Here and below, secretKeys says under which key the Secret has each item.
  secretKeys: { masterKey: ITPAY_MASTER_KEY, adminToken: ITPAY_ADMIN_TOKEN }

# Mail to buyers and merchants. Without a Secret and an address, none is sent. See docs/operator/mail.md.
mail:
  # A Secret with the SMTP server's URL. Only webhook-dispatcher gets it.
  existingSecret: ''
  secretKeys: { url: url }
  # The address that mail comes from, such as receipts@example.com.
  from: ''

# Signing in through OpenID Connect. The redirect URI is <public URL>/v1/oidc/callback.
# See docs/operator/access.md.
oidc:
  # The provider's https:// URL. Its address may be private.
  issuer: ''
  clientId: ''
  # A Secret with the client's secret, unless it is a public client. Only gateway gets it.
  existingSecret: ''
  secretKeys: { clientSecret: client-secret }
  # Who may use the console: addresses or group:<name>, each with every scope or with =scope+scope.
  operators: []
  # The claim that lists a person's groups, and the scopes to ask for. Empty means the gateway's default.
  groupsClaim: ''
  scopes: []
  # Lets merchants' members sign in through the provider too.
  merchants: false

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
  # Added to the top-level extraEnv and extraEnvFrom.
  extraEnv: []
  extraEnvFrom: []
  # More NetworkPolicy egress rules, if networkPolicy.egress is on. For example, to a private SMTP server.
  extraEgress: []
  # An account of your own. Empty means the one under serviceAccount.
  serviceAccountName: ''
  # The services never call Kubernetes, but an injected agent, such as Vault's, may need the token.
  automountServiceAccountToken: false
  # Used instead of spreadOver. One without a labelSelector counts the service's own pods.
  topologySpreadConstraints: []
  # The keys from here on are also those of a bundled server's `pod`.
  podAnnotations: {}
  podLabels: {}
  priorityClassName: ''
  nodeSelector: {}
  tolerations: []
  # With a ReadWriteOnce goods volume, the chart adds a term that keeps the services on one node.
  affinity: {}
  # Merged over the chart's own: not root, the runtime's seccomp profile, no privilege escalation,
  # no capabilities, and a read-only root.
  podSecurityContext: {}
  containerSecurityContext: {}

# Runs each pod as its image's user and group. Set it to false where the platform assigns them, as OpenShift does.
setUserIds: true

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
  # With false, `name` is an account of your own.
  create: true
  # Empty means <prefix>-services.
  name: ''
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
  # ingress-nginx adds the annotations that make that controller stream bodies of any size and write no
  # access log; none adds nothing. auto adds them if the class or an annotation names nginx, or if the
  # installed Ingress has them. For other controllers, see docs/operator/kubernetes-network.md.
  preset: auto
  annotations: {}

# A Gateway API route, instead of the Ingress or beside it.
httpRoute:
  enabled: false
  # The Gateway and its HTTPS listener: [{name: …, namespace: …, sectionName: …}]
  parentRefs: []
  hostnames: []
  # As for the Ingress.
  directDownloads: true
  # 0s means none, since a download can take hours. Make it empty if your controller supports no timeouts.
  requestTimeout: 0s
  # HTTPRoute filters for every rule.
  filters: []
  annotations: {}

# Opens each port only to the pods that need it.
networkPolicy:
  enabled: true
  # Who may reach gateway and delivery's download port, as NetworkPolicy peers. Empty means anyone.
  gatewayFrom: []
  # Who may read the metrics, which need no credential. Empty means no one.
  metricsFrom:
    - namespaceSelector: {}
      podSelector:
        matchLabels: { app.kubernetes.io/name: prometheus }
  # Limits what each pod may call to the release's own pods that it needs, and to these lists of
  # NetworkPolicy egress rules. With or without it, the services check each address that a merchant gives.
  egress:
    enabled: false
    # For every pod.
    dns:
      - to:
          - namespaceSelector:
              matchLabels: { kubernetes.io/metadata.name: kube-system }
            podSelector:
              matchLabels: { k8s-app: kube-dns }
        ports: [{ port: 53, protocol: UDP }, { port: 53, protocol: TCP }]
    # For the services and backups: every node of the external event store, Kafka and Redis, its
    # sentinels, S3, and a trace collector.
    servers: []
    # For the services that call wallets, merchants, mail and sign-in: all but manifest and delivery.
    internet:
      - to:
          - ipBlock:
              cidr: 0.0.0.0/0
              except: [10.0.0.0/8, 100.64.0.0/10, 169.254.0.0/16, 172.16.0.0/12, 192.168.0.0/16]
          - ipBlock: { cidr: '2000::/3' }

# A CronJob that runs `itpay backup`. See docs/operator/kubernetes-backups.md.
backup:
  enabled: false
  schedule: 17 3 * * *
  timeZone: Etc/UTC
  suspend: false
  # How many backups to keep. Each is a full copy.
  keep: 7
  # A run that takes longer is stopped.
  timeoutHours: 6
  # With monitoring.alerts and kube-state-metrics, ItpayBackupsStopped fires after this long without a success.
  alertAfterHours: 30
  # It needs room for keep + 2 backups. helm uninstall keeps this claim.
  volume:
    existingClaim: ''
    storageClass: ''
    size: 200Gi
    accessMode: ReadWriteOnce
  # Overrides of `defaults`, as for a service.
  pod: {}
  # A backup's folder on the volume, such as itpay/2027-01-02T03-17-00.000Z. While this is set, the
  # services and the schedule are stopped, and a Job restores that backup into an empty dataNamespace.
  restoreFrom: ''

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
  # For an external server: its connection string, or a Secret that has it.
  url: ''
  existingSecret: ''
  secretKeys: { url: url }
  # The rest applies to the bundled server.
  # This tag is for x86 only; docs/operator/kubernetes.md says what to use on ARM.
  image: kurrentplatform/kurrentdb:26.0.2
  # Its labels, annotations, placement and security contexts, with the keys of `defaults`.
  pod: {}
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
    # A Secret with the CA's certificate.
    caSecret: ''
    # A Secret with the client's certificate and private key.
    clientSecret: ''
    secretKeys: { ca: ca.crt, certificate: tls.crt, privateKey: tls.key }
  sasl:
    # Empty, plain, scram-sha-256 or scram-sha-512.
    mechanism: ''
    # A Secret with the password, and with the user's name unless that is given here.
    existingSecret: ''
    username: ''
    secretKeys: { username: username, password: password }
  # The rest applies to the bundled server, whose heap is half of its memory limit.
  image: apache/kafka:4.1.1
  pod: {}
  resources:
    requests: { cpu: 100m, memory: 768Mi }
    limits: { memory: 1Gi }
  # helm uninstall deletes this claim. The services refill the topic from the event store.
  volume:
    storageClass: ''
    size: 10Gi

redis:
  bundled: true
  # For an external server: its URL, or a Secret that has it. Behind Sentinel, the URL
  # is redis+sentinel://host:port,host:port/<master name>.
  url: ''
  existingSecret: ''
  secretKeys: { url: url }
  # For a URL without a password: a Secret with the bare password, as Redis' operators and charts write it.
  auth:
    existingSecret: ''
    # Name sentinelPassword if the sentinels ask for one. It may be the same key.
    secretKeys: { password: password, sentinelPassword: '' }
  # The rest applies to the bundled server. It has no volume, since the services can refill it.
  image: redis:7.4
  pod: {}
  # Redis refuses writes once it fills three quarters of the memory limit.
  resources:
    requests: { cpu: 50m, memory: 128Mi }
    limits: { memory: 512Mi }

# Goods and access logs go to S3 if s3.url is set, and otherwise to a volume.
goods:
  s3:
    # s3://bucket[/prefix][?endpoint=…&region=…]
    url: ''
    # A Secret with an access key. Empty means the service account's role.
    existingSecret: ''
    secretKeys: { accessKeyId: AWS_ACCESS_KEY_ID, secretAccessKey: AWS_SECRET_ACCESS_KEY }
  # helm uninstall keeps this claim.
  volume:
    existingClaim: ''
    storageClass: ''
    size: 20Gi
    # ReadWriteOnce keeps all of the services on one node. ReadWriteMany lets them spread.
    accessMode: ReadWriteOnce
