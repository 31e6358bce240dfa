import { cpSync, mkdtempDisposableSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { SERVICE_NAMES } from '#libs/kernel';
import { CHART, containerOf, hasTools, HELM_TOOLS, renderChart } from '#testing/local-servers';
import {
  admitted,
  all,
  callable,
  componentsOf,
  one,
  podsOf,
  PRODUCTION,
  secret,
  selected,
} from './rendered-objects.js';

const backup = { enabled: true };
const podOf = (objects, component: string) =>
  selected(objects, { 'app.kubernetes.io/component': component })[0].spec;

describe.runIf(hasTools('the chart', HELM_TOOLS))("the chart in a platform team's cluster", () => {
  it('puts common labels on every object and pod, and in no selector', async () => {
    const labels = { team: 'pay', release: 'shared' };
    const objects: any[] = await renderChart({
      backup,
      global: { commonLabels: { team: 'other', release: 'shared' } },
      commonLabels: { team: 'pay' },
      networkPolicy: { egress: { enabled: true } },
      monitoring: { alerts: { enabled: true, labels: { release: 'shared' } } },
      extraObjects: [{ apiVersion: 'v1', kind: 'ConfigMap', metadata: { name: 'mine' } }],
    });
    for (const { metadata, spec } of [...objects, ...podsOf(objects)]) {
      expect(metadata.labels).toMatchObject(labels);
      expect(JSON.stringify([spec?.selector, spec?.podSelector])).not.toContain('team');
    }
  });

  it.each([
    [{ fullnameOverride: 'pay' }, 'pay', 'itpay-gateway'],
    [{ nameOverride: 'pay' }, 'shop-pay', 'pay'],
  ])('names everything by %j', async (values, prefix, app) => {
    const monitoring = { alerts: { enabled: true } };
    const objects = await renderChart(
      { ...values, monitoring, backup: { ...backup, alertAfterHours: 8 } },
      { release: 'shop' },
    );
    for (const { metadata } of objects) {
      expect(metadata.name).toMatch(new RegExp(`^${prefix}-`));
      expect(metadata.labels!['app.kubernetes.io/name']).toBe(app);
    }
    for (const { spec } of all(objects, 'Service')) {
      expect(selected(objects, spec.selector)).not.toEqual([]);
    }
    expect(containerOf(objects, 'gateway').env.ITPAY_REDIS_URL).toContain(`//${prefix}-redis:`);
    const { expr } = all(objects, 'PrometheusRule')[0]
      .spec.groups.flatMap(({ rules }) => rules)
      .find(({ alert }) => alert === 'ItpayBackupsStopped');
    expect(new Set(expr.match(/(?<=cronjob=")[^"]+/g))).toEqual(
      new Set([all(objects, 'CronJob')[0].metadata.name]),
    );
    expect(expr).toMatch(/> 8\n$/);
  });

  it("takes its registry and pull secrets from a parent chart's globals", async () => {
    using parent = mkdtempDisposableSync(join(tmpdir(), 'itpay-chart-'));
    cpSync(CHART, join(parent.path, 'charts/itpay-gateway'), { recursive: true });
    writeFileSync(join(parent.path, 'Chart.yaml'), '{apiVersion: v2, name: shop, version: 1.0.0}');
    const objects = await renderChart(
      {
        global: { imageRegistry: 'mirror.example:5000/hub/', imagePullSecrets: ['pull'], other: 1 },
        'itpay-gateway': {
          backup,
          image: { repository: 'localhost:5000/pay/itpay', tag: '7' },
          imagePullSecrets: [{ name: 'own' }, { name: 'pull' }],
        },
      },
      { chart: parent.path },
    );
    const pods = podsOf(objects).map(({ spec }) => spec);
    expect(
      new Set(pods.map(({ containers }) => containers[0].image.replace(/:[\d.]+$/, ''))),
    ).toEqual(
      new Set(
        ['pay/itpay', 'kurrentplatform/kurrentdb', 'apache/kafka', 'redis'].map(
          (image) => `mirror.example:5000/hub/${image}`,
        ),
      ),
    );
    for (const pod of pods)
      expect(pod.imagePullSecrets).toEqual([{ name: 'own' }, { name: 'pull' }]);
  });

  it('reads every item under the key that is chosen for it', async () => {
    const chosen = (secretKeys: object) => ({ existingSecret: 'all', secretKeys });
    const objects = await renderChart(
      {
        keys: chosen({ masterKey: '1', adminToken: 'b' }),
        eventStore: chosen({ url: 'c' }),
        redis: chosen({ url: 'd' }),
        kafka: {
          sasl: chosen({ username: 'e', password: 'f' }),
          tls: {
            caSecret: 'all',
            clientSecret: 'all',
            secretKeys: { ca: 'x', certificate: 'y', privateKey: 'z' },
          },
        },
        goods: { s3: chosen({ accessKeyId: 'g', secretAccessKey: 'h' }) },
        mail: { ...chosen({ url: 'i' }), from: 'receipts@example.com' },
        oidc: {
          ...chosen({ clientSecret: 'j' }),
          issuer: 'https://id.example',
          clientId: '1',
          merchants: true,
        },
      },
      PRODUCTION,
    );
    const given = [
      ...objects,
      secret('all', Object.fromEntries([...'1bcdefghij'].map((key) => [key, key]))),
    ];
    expect(containerOf(given, 'gateway').env).toMatchObject({
      ITPAY_MASTER_KEY: '1',
      ITPAY_ADMIN_TOKEN: 'b',
      ITPAY_EVENTSTORE_URL: 'c',
      ITPAY_REDIS_URL: 'd',
      ITPAY_KAFKA_USERNAME: 'e',
      ITPAY_KAFKA_PASSWORD: 'f',
      AWS_ACCESS_KEY_ID: 'g',
      AWS_SECRET_ACCESS_KEY: 'h',
      ITPAY_OIDC_CLIENT_SECRET: 'j',
      ITPAY_OIDC_MERCHANTS: 'true',
    });
    expect(containerOf(given, 'webhook-dispatcher').env.ITPAY_SMTP_URL).toBe('i');
    expect(podOf(objects, 'gateway').volumes.flatMap(({ secret }) => secret?.items ?? [])).toEqual([
      { key: 'x', path: 'ca.crt' },
      { key: 'y', path: 'tls.crt' },
      { key: 'z', path: 'tls.key' },
    ]);
  });

  it("gives the backup volume's check no Secret, and does not repeat it for a setting", async () => {
    const checkWith = async (values: object) =>
      all(await renderChart({ backup, ...values }, PRODUCTION), 'Job')[0];
    const check = await checkWith({});
    expect(JSON.stringify(check)).not.toMatch(/secret|configMap/i);
    expect(podsOf([check])[0].spec.volumes).toEqual([
      { name: 'backups', persistentVolumeClaim: { claimName: 'itpay-backups' } },
    ]);
    const changed = { logLevel: 'debug', extraEnvFrom: [{ secretRef: { name: 'more' } }] };
    expect(await checkWith(changed)).toEqual(check);
  });

  it('takes settings from whole Secrets, but none that would move the data', async () => {
    const from = (name: string) => ({ extraEnvFrom: [{ secretRef: { name } }] });
    const objects = [
      ...(await renderChart({ ...from('shared'), services: { delivery: from('own') } })),
      secret('shared', { ITPAY_FEE_PERCENT: '1', ITPAY_NAMESPACE: 'other' }),
      secret('own', { ITPAY_FEE_PERCENT: '2' }),
    ];
    for (const [name, fee] of Object.entries({ gateway: '1', delivery: '2' })) {
      expect(containerOf(objects, name).env).toMatchObject({
        ITPAY_FEE_PERCENT: fee,
        ITPAY_NAMESPACE: 'itpay',
      });
    }
  });

  it('renders extra objects as templates, and leaves out those that are switched off', async () => {
    const head = (name: string) => `apiVersion: v1\nkind: ConfigMap\nmetadata: { name: ${name} }\n`;
    const objects = await renderChart({
      extraObjects: {
        object: {
          apiVersion: 'example.com/v1',
          kind: 'Widget',
          metadata: { name: '{{ include "itpay.name" . }}-mine' },
          spec: { ms: 2_592_000_000, url: 'redis://:{{ `{{ .password }}` }}@host', mode: 'off' },
        },
        text: `---\n${head('first')}---\n${head('second')}`,
        off: `{{ if .Values.backup.enabled }}${head('third')}{{ end }}`,
        removed: null,
      },
    });
    expect(one(objects, 'Widget', 'mine').spec).toEqual({
      ms: 2_592_000_000,
      url: 'redis://:{{ .password }}@host',
      mode: 'off',
    });
    expect(
      all(objects, 'ConfigMap')
        .map(({ metadata }) => metadata.name)
        .sort(),
    ).toEqual(['first', 'itpay-settings', 'second']);
  });

  it('runs under the accounts that are named', async () => {
    const own = await renderChart({
      serviceAccount: { create: false, name: 'ours' },
      services: { delivery: { serviceAccountName: 'goods', automountServiceAccountToken: true } },
      backup: { ...backup, pod: { serviceAccountName: 'reader' } },
    });
    expect(all(own, 'ServiceAccount')).toEqual([]);
    expect(['gateway', 'test', 'delivery', 'backup'].map((name) => podOf(own, name))).toMatchObject(
      [
        { serviceAccountName: 'ours', automountServiceAccountToken: false },
        { serviceAccountName: 'ours' },
        { serviceAccountName: 'goods', automountServiceAccountToken: true },
        { serviceAccountName: 'reader' },
      ],
    );
    const made = await renderChart({ serviceAccount: { name: 'pay' } });
    expect(all(made, 'ServiceAccount')[0].metadata.name).toBe('pay');
    expect(podOf(made, 'gateway').serviceAccountName).toBe('pay');
  });

  it("adds to a pod's affinity what a ReadWriteOnce goods volume needs", async () => {
    const required = 'requiredDuringSchedulingIgnoredDuringExecution';
    const term = { topologyKey: 'zone', labelSelector: { matchLabels: { app: 'cache' } } };
    const nodeAffinity = {
      [required]: {
        nodeSelectorTerms: [{ matchExpressions: [{ key: 'pay', operator: 'Exists' }] }],
      },
    };
    const affinity = { nodeAffinity, podAffinity: { [required]: [term] } };
    const objects = await renderChart({
      backup,
      defaults: { affinity },
      redis: { pod: { affinity } },
    });
    for (const name of ['gateway', 'reconciliation', 'backup']) {
      expect(podOf(objects, name).affinity).toMatchObject({
        nodeAffinity,
        podAffinity: { [required]: [term, { topologyKey: 'kubernetes.io/hostname' }] },
      });
    }
    expect(podOf(objects, 'redis').affinity).toEqual(affinity);
    const restoring = await renderChart({ backup: { restoreFrom: 'itpay/monday' } });
    expect(podOf(restoring, 'backup').affinity).toBeUndefined();
  });

  it("spreads each service's own pods by the constraints that are given", async () => {
    const constraint = { topologyKey: 'rack', maxSkew: 2, whenUnsatisfiable: 'DoNotSchedule' };
    const objects = await renderChart(
      { defaults: { topologySpreadConstraints: [constraint] } },
      PRODUCTION,
    );
    for (const { spec } of all(objects, 'Deployment')) {
      expect(spec.template.spec.topologySpreadConstraints).toEqual([
        { ...constraint, labelSelector: spec.selector },
      ]);
    }
  });

  it('merges security contexts over its own, and can leave the user to the platform', async () => {
    const objects = await renderChart({
      backup,
      setUserIds: false,
      services: {
        delivery: {
          podSecurityContext: { runAsUser: 1_000_680_000 },
          containerSecurityContext: { readOnlyRootFilesystem: false },
        },
      },
      eventStore: { pod: { containerSecurityContext: { readOnlyRootFilesystem: true } } },
    });
    for (const { spec } of podsOf(objects)) {
      const [{ name, securityContext }] = spec.containers;
      expect(spec.securityContext).toEqual({
        runAsNonRoot: true,
        runAsUser: name === 'delivery' ? 1_000_680_000 : undefined,
        fsGroupChangePolicy: 'OnRootMismatch',
        seccompProfile: { type: 'RuntimeDefault' },
      });
      expect(securityContext).toEqual({
        allowPrivilegeEscalation: false,
        capabilities: { drop: ['ALL'] },
        readOnlyRootFilesystem: name !== 'delivery',
      });
    }
  });

  it.each([
    [{}, false],
    [{ className: 'haproxy' }, false],
    [{ className: 'nginx', preset: 'none' }, false],
    [{ className: 'nginx-public' }, true],
    [{ annotations: { 'kubernetes.io/ingress.class': 'nginx' } }, true],
    [{ className: 'public', preset: 'ingress-nginx' }, true],
  ])("gives an Ingress with %j ingress-nginx's annotations: %s", async (values, expected) => {
    const objects = await renderChart({
      ingress: { enabled: true, host: 'pay.example', ...values },
    });
    const { annotations = {} } = one(objects, 'Ingress', 'gateway').metadata;
    expect('nginx.ingress.kubernetes.io/enable-access-log' in annotations).toBe(expected);
  });

  it.each([
    { ingress: { tlsSecret: '' }, publicUrl: 'https://10.pay.example:8443/shop' },
    {
      ingress: { enabled: false },
      extraEnv: [{ name: 'ITPAY_PUBLIC_URL', value: 'https://pay.example' }],
    },
    { ingress: { enabled: false }, production: false },
  ])('takes the production values with %j', async (values) => {
    expect(all(await renderChart(values, PRODUCTION), 'Deployment')).toHaveLength(7);
  });

  it('lets each pod call only what it needs, and each of those admits it', async () => {
    const relay = { to: [{ ipBlock: { cidr: '10.1.0.25/32' } }], ports: [{ port: 587 }] };
    const s3 = { to: [{ ipBlock: { cidr: '10.2.0.0/24' } }], ports: [{ port: 443 }] };
    const objects = await renderChart({
      backup,
      networkPolicy: {
        gatewayFrom: [{ namespaceSelector: {} }],
        egress: { enabled: true, servers: [s3] },
      },
      services: { 'webhook-dispatcher': { extraEgress: [relay] } },
    });
    const storage = ['10.2.0.0/24:443', 'eventstore:2113', 'kafka:9092', 'redis:6379'];
    const internet = ['0.0.0.0/0:any', '2000::/3:any'];
    const services = SERVICE_NAMES.map((name) => `${name}:8080`);
    const expected = {
      gateway: [...storage, ...internet, ...services.filter((name) => name !== 'gateway:8080')],
      manifest: storage,
      delivery: storage,
      backup: storage,
      'payment-intent': [...storage, ...internet],
      'crypto-worker': [...storage, ...internet],
      reconciliation: [...storage, ...internet],
      'webhook-dispatcher': [...storage, ...internet, '10.1.0.25/32:587'],
      test: services,
      eventstore: [],
      kafka: [],
      redis: [],
    };
    expect(new Set(Object.keys(expected))).toEqual(new Set(componentsOf(podsOf(objects))));
    for (const [caller, peers] of Object.entries<string[]>(expected)) {
      expect(callable(objects, caller), caller).toEqual([...peers, 'kube-dns:53'].sort());
      for (const [name, port] of peers.map((peer) => peer.split(':'))) {
        if (name! in expected) expect(admitted(objects, name!, Number(port))).toContain(caller);
      }
    }
    expect(callable(await renderChart(), 'gateway')).toEqual([]);
  });
});
