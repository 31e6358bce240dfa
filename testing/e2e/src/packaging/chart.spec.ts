import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { parse } from 'yaml';
import { SERVICE_NAMES } from '#libs/kernel';
import { readSettings } from '#libs/runtime/settings';
import {
  CHART,
  containerOf,
  freePort,
  hasTools,
  helm,
  HELM_TOOLS,
  isOperatorObject,
  renderChart,
  schemaProblems,
  validateOperatorObject,
} from '#testing/local-servers';
import { REPOSITORY } from '../harness/index.js';
import {
  admitted,
  all,
  componentsOf,
  one,
  podsOf,
  PRODUCTION,
  secret,
  selected,
} from './rendered-objects.js';

const INSTALL_WITHIN_MS = 600_000;

/** What neither the default nor the production values turn on. */
const THE_REST = {
  image: { digest: `sha256:${'a'.repeat(64)}` },
  imagePullSecrets: [{ name: 'pull' }],
  extraVolumes: [{ name: 'ca', configMap: { name: 'ca' } }],
  extraVolumeMounts: [{ name: 'ca', mountPath: '/etc/ca' }],
  extraEnv: [{ name: 'OTEL_EXPORTER_OTLP_ENDPOINT', value: 'http://collector.example:4318' }],
  defaults: {
    podLabels: { team: 'pay' },
    podAnnotations: { owner: 'pay' },
    priorityClassName: 'high',
    nodeSelector: { pool: 'pay' },
    tolerations: [{ key: 'pay', operator: 'Exists' }],
  },
  podDisruptionBudget: { maxUnavailable: '25%' },
  service: { type: 'LoadBalancer', annotations: { internal: 'true' } },
  serviceAccount: { annotations: { role: 'goods' } },
  kafka: { tls: { caSecret: 'kafka-ca', clientSecret: 'kafka-client' } },
  goods: { s3: { existingSecret: 'goods' } },
  mail: { existingSecret: 'smtp', from: 'receipts@example.com' },
  monitoring: {
    serviceMonitor: { labels: { release: 'prometheus' } },
    alerts: { labels: { release: 'prometheus' } },
    dashboards: { annotations: { grafana_folder: 'ItPay' } },
  },
};

const read = (...path: string[]) => readFileSync(join(...path), 'utf8');

describe.runIf(hasTools('the chart', HELM_TOOLS))('the chart', () => {
  let trial, production, rest;
  beforeAll(async () => {
    trial = await renderChart();
    production = await renderChart({}, { ...PRODUCTION, flags: ['--namespace', 'shop'] });
    rest = await renderChart(THE_REST, PRODUCTION);
  }, INSTALL_WITHIN_MS);

  it.each(['values.yaml', 'values-production.yaml'])('passes the lint with %s', async (file) => {
    const output = await helm(['lint', '--strict', CHART, '--values', join(CHART, file)]);
    expect(output).toContain('0 chart(s) failed');
  });

  it("is of the package's version", () => {
    const { version } = JSON.parse(read(REPOSITORY, 'package.json'));
    expect(parse(read(CHART, 'Chart.yaml')).appVersion).toBe(version);
  });

  describe('against the schemas', { timeout: INSTALL_WITHIN_MS }, () => {
    it.each(['1.30', '1.37'])('is valid on Kubernetes %s', async (version) => {
      const objects = [...trial, ...production].filter((object) => !isOperatorObject(object));
      expect(await schemaProblems(objects, version)).toEqual([]);
    });

    it('is valid with every other value set', async () => {
      const objects = rest.filter((object) => !isOperatorObject(object));
      expect(await schemaProblems(objects, '1.37')).toEqual([]);
    });

    it("is valid by the Prometheus Operator's", async () => {
      const objects = [...production, ...rest].filter(isOperatorObject);
      expect(new Set(objects.map(({ kind }) => kind))).toEqual(
        new Set(['PrometheusRule', 'ServiceMonitor']),
      );
      for (const object of objects) await validateOperatorObject(object);
    });

    it('would be caught with a misspelt field, an unknown kind or a bad interval', async () => {
      const misspelt = structuredClone(one(trial, 'Deployment', 'gateway'));
      misspelt.spec.template.spec.containers[0].readynessProbe = {};
      const monitor = structuredClone(one(production, 'ServiceMonitor', 'metrics'));
      monitor.spec.endpoints[0].interval = 30;
      expect(await schemaProblems([misspelt, monitor], '1.37')).toEqual([
        expect.stringContaining('readynessProbe'),
        expect.stringContaining('ServiceMonitor'),
      ]);
      await expect(validateOperatorObject(monitor)).rejects.toThrow('interval');
    });
  });

  it('tells every service that mail is on, and only webhook-dispatcher the password', async () => {
    const objects = [
      ...(await renderChart({ mail: THE_REST.mail })),
      secret('smtp', { url: 'smtps://itpay:smtp-password@smtp.example' }),
    ];
    for (const name of SERVICE_NAMES) {
      const { mail } = readSettings(containerOf(objects, name).env);
      expect(mail).toBeDefined();
      expect(mail!.sender?.from).toBe(
        name === 'webhook-dispatcher' ? THE_REST.mail.from : undefined,
      );
      expect(readSettings(containerOf(trial, name).env).mail).toBeUndefined();
    }
  });

  it('gives each service settings that it accepts, and only gateway the admin token', () => {
    const given = [
      secret('itpay-production-keys', {
        ITPAY_MASTER_KEY: '07'.repeat(32),
        ITPAY_ADMIN_TOKEN: 'a'.repeat(16),
      }),
      secret('itpay-eventstore', { url: 'esdb://events.example:2113' }),
      secret('itpay-redis', { url: 'rediss://redis.example' }),
      secret('itpay-kafka', { username: 'itpay', password: 'kafka-password' }),
    ];
    for (const objects of [trial, [...production, ...given]]) {
      expect(componentsOf(all(objects, 'Deployment'))).toEqual(SERVICE_NAMES.toSorted());
      for (const name of SERVICE_NAMES) {
        const { args, env, ports } = containerOf(objects, name);
        const settings = readSettings(env);
        expect(args).toEqual(['serve', name]);
        const downloads = name === 'delivery' ? settings.downloadPort : undefined;
        expect(ports).toEqual({ http: settings.port, metrics: settings.metricsPort, downloads });
        expect(settings.adminToken !== undefined).toBe(name === 'gateway');
        expect(
          one(objects, 'Deployment', name).spec.template.spec.terminationGracePeriodSeconds * 1000,
        ).toBeGreaterThan(settings.drainMs + settings.shutdownMs + 15_000);
      }
    }
    expect(readSettings(containerOf([...production, ...given], 'delivery').env)).toMatchObject({
      publicUrl: 'https://pay.example.com',
      cluster: {
        eventStoreUrl: 'esdb://events.example:2113',
        redisUrl: 'rediss://redis.example',
        kafka: { tls: {}, sasl: { username: 'itpay', password: 'kafka-password' } },
      },
    });
  });

  it.each(['itpay', 'shop', 'a.very-long-release-name-of-fifty-three-characters-xy'])(
    'names a Service and its pod in every address, as release %s',
    async (release) => {
      const objects = await renderChart({}, { release });
      const { cluster } = readSettings(containerOf(objects, 'gateway').env);
      const { serviceUrls, eventStoreUrl, redisUrl, kafka } = cluster!;
      const urls = {
        ...Object.fromEntries(Object.entries(serviceUrls).map(([name, [url]]) => [name, url])),
        eventstore: eventStoreUrl,
        redis: redisUrl,
        kafka: `kafka://${kafka.brokers[0]}`,
      };
      expect(Object.keys(urls)).toHaveLength(9);
      for (const [component, url] of Object.entries(urls)) {
        const { hostname, port } = new URL(url);
        expect(hostname).toMatch(/^[a-z][a-z0-9-]{0,62}$/);
        const { spec } = all(objects, 'Service').find(({ metadata }) => metadata.name === hostname);
        const pods = selected(objects, spec.selector);
        expect(componentsOf(pods)).toEqual([component]);
        expect(spec.ports[0].port).toBe(Number(port));
        expect(pods[0].spec.containers[0].ports).toContainEqual({
          name: spec.ports[0].targetPort,
          containerPort: Number(port),
        });
      }
    },
  );

  it('keeps every pod within the restricted profile, and without service links', () => {
    const pods = podsOf([...trial, ...production]);
    expect(pods).toHaveLength(11 + 8);
    for (const { spec } of pods) {
      expect(spec).toMatchObject({
        enableServiceLinks: false,
        automountServiceAccountToken: false,
        securityContext: { runAsNonRoot: true, seccompProfile: { type: 'RuntimeDefault' } },
        containers: [
          { securityContext: { allowPrivilegeEscalation: false, capabilities: { drop: ['ALL'] } } },
        ],
      });
      expect(spec.securityContext.runAsUser).toBeGreaterThan(0);
      for (const volume of spec.volumes ?? []) {
        expect(volume.emptyDir ?? volume.persistentVolumeClaim).toBeDefined();
      }
    }
  });

  it("gives the services the image's user, and a temporary folder on a read-only root", () => {
    const [, user] = /^USER (\d+):/m.exec(read(REPOSITORY, 'Dockerfile'))!;
    for (const { spec } of podsOf(all(production, 'Deployment'))) {
      expect(spec.securityContext.runAsUser).toBe(Number(user));
      expect(spec.containers[0]).toMatchObject({
        securityContext: { readOnlyRootFilesystem: true },
        volumeMounts: [{ name: 'tmp', mountPath: '/tmp' }],
      });
    }
  });

  it('opens each port only to those who need it', () => {
    expect(admitted(trial, 'gateway', 8080)).toEqual(['anyone']);
    expect(admitted(production, 'gateway', 8080)).toEqual([
      'gateway',
      'test',
      { namespaceSelector: { matchLabels: { 'kubernetes.io/metadata.name': 'ingress-nginx' } } },
    ]);
    expect(admitted(trial, 'delivery', 8080)).toEqual(['gateway', 'test']);
    expect(admitted(trial, 'delivery', 9464)).toMatchObject([
      { podSelector: { matchLabels: { 'app.kubernetes.io/name': 'prometheus' } } },
    ]);
    for (const [server, port] of Object.entries({ eventstore: 2113, kafka: 9092, redis: 6379 })) {
      expect(admitted(trial, server, port)).toEqual(SERVICE_NAMES.toSorted());
    }
  });

  it('keeps the services on one node only while the goods volume needs it', async () => {
    const defaults = { replicas: 2 };
    const together = await renderChart({ defaults });
    for (const { spec } of podsOf(all(together, 'Deployment'))) {
      const [term] = spec.affinity.podAffinity.requiredDuringSchedulingIgnoredDuringExecution;
      expect(term.topologyKey).toBe('kubernetes.io/hostname');
      expect(componentsOf(selected(together, term.labelSelector.matchLabels))).toEqual(
        SERVICE_NAMES.toSorted(),
      );
    }
    expect(all(together, 'PodDisruptionBudget')).toEqual([]);

    const goods = { volume: { accessMode: 'ReadWriteMany' } };
    for (const apart of [production, await renderChart({ defaults, goods })]) {
      expect(all(apart, 'PodDisruptionBudget')).toHaveLength(7);
      for (const { spec } of podsOf(all(apart, 'Deployment'))) {
        expect(spec.affinity).toBeUndefined();
        expect(spec.topologySpreadConstraints).toHaveLength(2);
      }
    }
  });

  it("lets a service's values win over the defaults, even false and 0", async () => {
    const fee = (value: string) => ({ name: 'ITPAY_FEE_PERCENT', value });
    const objects = await renderChart({
      extraEnv: [fee('1'), { name: 'NOTE', value: '$(ITPAY_FEE_PERCENT) $$(KEPT) $(UNSET)' }],
      defaults: { autoscaling: { enabled: true } },
      services: {
        manifest: { replicas: 0, autoscaling: { enabled: false }, extraEnv: [fee('2')] },
      },
    });
    const scaled = all(objects, 'HorizontalPodAutoscaler').map(
      ({ spec }) => spec.scaleTargetRef.name,
    );
    expect(scaled).toHaveLength(6);
    for (const { metadata, spec } of all(objects, 'Deployment')) {
      expect(spec.replicas).toBe(scaled.includes(metadata.name) ? undefined : 0);
    }
    const [{ env }] = one(objects, 'Deployment', 'manifest').spec.template.spec.containers;
    expect(env.filter(({ name }) => name === 'ITPAY_FEE_PERCENT')).toEqual([fee('2')]);
    expect(containerOf(objects, 'delivery').env.NOTE).toBe('1 $(KEPT) $(UNSET)');
  });

  it('restarts the pods when a setting changes, and not otherwise', async () => {
    const podOf = (objects) => one(objects, 'Deployment', 'delivery').spec.template;
    expect(podOf(await renderChart())).toEqual(podOf(trial));
    expect(podOf(await renderChart({ logLevel: 'debug' }))).not.toEqual(podOf(trial));
  });

  it('has an Ingress that neither buffers nor logs', () => {
    expect(one(production, 'Ingress', 'gateway').metadata.annotations).toMatchObject({
      'nginx.ingress.kubernetes.io/proxy-buffering': 'off',
      'nginx.ingress.kubernetes.io/proxy-request-buffering': 'off',
      'nginx.ingress.kubernetes.io/proxy-body-size': '0',
      'nginx.ingress.kubernetes.io/enable-access-log': 'false',
    });
  });

  describe("the Ingress's downloads", () => {
    const ingress = { enabled: true, host: 'pay.example' };
    const routes = (objects) =>
      one(objects, 'Ingress', 'gateway').spec.rules[0].http.paths.map(
        ({ path, backend }) => `${path} ${backend.service.name}`,
      );

    it("go to a port of delivery that admits whom gateway's does", async () => {
      expect(routes(production)).toEqual(['/v1/access itpay-downloads', '/ itpay-gateway']);
      expect(admitted(production, 'delivery', 8081)).toEqual(
        admitted(production, 'gateway', 8080).slice(2),
      );
      expect(admitted(production, 'delivery', 8080)).toEqual(['gateway', 'test']);
      expect(admitted(await renderChart({ ingress }), 'delivery', 8081)).toEqual(['anyone']);
      expect(admitted(trial, 'delivery', 8081)).toEqual([]);
    });

    it('get no load balancer of their own', () => {
      const { metadata, spec } = one(rest, 'Service', 'downloads');
      expect([spec.type, metadata.annotations]).toEqual(['NodePort', undefined]);
    });

    it.each([
      { ingress: { ...ingress, directDownloads: false } },
      { ingress, image: { tag: '0.1.0' } },
    ])('go through gateway with %j', async (values) => {
      const objects = await renderChart(values);
      expect(routes(objects)).toEqual(['/ itpay-gateway']);
      expect(JSON.stringify(objects)).not.toContain('8081');
    });
  });

  it('takes a Sentinel URL, unless it has a password', async () => {
    const url = 'rediss+sentinel://one.example:26379,two.example:26379/itpay';
    const objects = await renderChart({ redis: { bundled: false, url } });
    expect(readSettings(containerOf(objects, 'delivery').env).cluster!.redisUrl).toBe(url);
    const redis = { bundled: false, url: `${url}?sentinel_password=secret` };
    await expect(renderChart({ redis })).rejects.toThrow('redis.url has credentials');
  });

  it('scrapes all seven services', () => {
    const { spec } = one(production, 'ServiceMonitor', 'metrics');
    const service = one(production, 'Service', 'metrics');
    expect(service.metadata.labels).toMatchObject(spec.selector.matchLabels);
    expect(spec.endpoints).toEqual([
      { port: service.spec.ports[0].name, path: '/metrics', interval: '30s' },
    ]);
    expect(componentsOf(selected(production, service.spec.selector))).toEqual(
      SERVICE_NAMES.toSorted(),
    );
  });

  it("ships the alerts narrowed to the release's namespace, and the dashboards as they are", () => {
    const alerts = read(CHART, 'files/alerts.yaml');
    const { spec } = one(production, 'PrometheusRule', 'alerts');
    expect(spec).not.toEqual(parse(alerts));
    expect(spec).toEqual(parse(alerts.replaceAll('namespace=~".*"', 'namespace="shop"')));

    const folder = join(CHART, 'files/dashboards');
    expect(Object.values(one(production, 'ConfigMap', 'dashboards').data)).toEqual(
      readdirSync(folder).map((file) => read(folder, file)),
    );
  });

  it('has a `helm test` that fails unless every service is ready', async () => {
    const [{ command, args }] = one(trial, 'Pod', 'test').spec.containers;
    expect(args).toEqual(
      SERVICE_NAMES.toSorted().map((name) => `http://itpay-${name}:8080/readyz`),
    );

    const port = await freePort();
    const server = createServer((request, response) => {
      response.writeHead(Number(request.url!.slice(1))).end();
    });
    await new Promise<void>((resolve) => server.listen(port, '127.0.0.1', resolve));
    onTestFinished(() => void server.close());
    const test = (...statuses: number[]) =>
      promisify(execFile)(process.execPath, [
        ...command.slice(1),
        ...statuses.map((status) => `http://127.0.0.1:${port}/${status}`),
      ]);
    expect((await test(200, 200)).stdout.trim().split('\n')).toHaveLength(2);
    await expect(test(503, 200)).rejects.toMatchObject({ code: 1 });
  });
});
