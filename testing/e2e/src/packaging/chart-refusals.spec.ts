import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { CHART, containerOf, hasTools, HELM_TOOLS, renderChart } from '#testing/local-servers';

const INSTALL_WITHIN_MS = 600_000;
const keys = { existingSecret: 'keys' };
const outsideEventStore = { bundled: false, url: 'esdb://events.example' };
const outsideKafka = { bundled: false, brokers: ['kafka.example:9092'] };
const publicUrl = 'https://pay.example';
const outsideRedis = { bundled: false, url: 'redis://redis.example' };
const oidc = { issuer: 'https://login.example', clientId: 'itpay', existingSecret: 'oidc' };
const route = { enabled: true, parentRefs: [{ name: 'public' }] };
const setting = (name: string) => [{ name, value: 'other' }];

const REFUSED: [reason: string, values: object][] = [
  ['eventStore names an outside server', { eventStore: { url: 'esdb://events.example' } }],
  ['redis names an outside server', { redis: { existingSecret: 'redis' } }],
  ['kafka names an outside server', { kafka: { brokers: ['kafka.example:9092'] } }],
  ['eventStore is not bundled, so it needs a url', { keys, eventStore: { bundled: false } }],
  ['redis is not bundled, so it needs a url', { redis: { bundled: false } }],
  ['kafka is not bundled, so it needs brokers', { kafka: { bundled: false } }],
  [
    'eventStore has both a url and an existingSecret',
    { keys, eventStore: { ...outsideEventStore, existingSecret: 'events' } },
  ],
  ['redis.url has credentials', { redis: { bundled: false, url: 'redis://:pw@redis.example' } }],
  ['The bundled Kafka has neither TLS nor SASL', { kafka: { tls: { enabled: true } } }],
  ['kafka.sasl needs both', { kafka: { ...outsideKafka, sasl: { mechanism: 'plain' } } }],
  ['mail needs both', { mail: { from: 'receipts@example.com' } }],
  ['a generated master key would be lost', { eventStore: outsideEventStore }],
  ['holds an earlier event store', { eventStore: { volume: { existingClaim: 'restored' } } }],
  ["A folder would be each pod's own", { goods: { s3: { url: 'file:///tmp/goods' } } }],
  [
    'goods has both an S3 URL and an existingClaim',
    { goods: { s3: { url: 's3://goods' }, volume: { existingClaim: 'goods' } } },
  ],
  ['goods.s3 has credentials but no url', { goods: { s3: { existingSecret: 'goods' } } }],
  ['extraEnv sets ITPAY_MASTER_KEY', { extraEnv: setting('ITPAY_MASTER_KEY') }],
  [
    'extraEnv sets ITPAY_BLOB_URL',
    { services: { delivery: { extraEnv: setting('ITPAY_BLOB_URL') } } },
  ],
  [
    'The autoscaling of delivery has minReplicas above maxReplicas',
    { services: { delivery: { autoscaling: { enabled: true, minReplicas: 7 } } } },
  ],
  [
    'delivery and gateway have different nodeSelectors',
    { services: { delivery: { nodeSelector: { pool: 'fast' } } } },
  ],
  ['ingress needs a host', { ingress: { enabled: true } }],
  [
    'spends links that buyers have not finished',
    { ingress: { annotations: { 'nginx.ingress.kubernetes.io/proxy-buffering': 'on' } } },
  ],
  ['redis.url names a user', { redis: { bundled: false, url: 'redis://itpay@redis.example' } }],
  ['The bundled Redis has no password', { redis: { auth: { existingSecret: 'redis' } } }],
  [
    'no existingSecret that holds it',
    { redis: { ...outsideRedis, auth: { secretKeys: { sentinelPassword: 'password' } } } },
  ],
  ['a username but no mechanism', { kafka: { ...outsideKafka, sasl: { username: 'itpay' } } }],
  ['keys.secretKeys names the keys of', { keys: { secretKeys: { masterKey: 'master' } } }],
  ['oidc needs an issuer and a clientId', { oidc: { issuer: oidc.issuer, merchants: true } }],
  ['oidc would let nobody in', { oidc }],
  ['serviceAccount.name has to name', { serviceAccount: { create: false } }],
  [
    'its annotations would go nowhere',
    { serviceAccount: { create: false, name: 'own', annotations: { role: 'goods' } } },
  ],
  ['commonLabels sets itpay-role', { global: { commonLabels: { 'itpay-role': 'service' } } }],
  ['httpRoute needs parentRefs', { httpRoute: route }],
  ['cannot begin with a wildcard', { httpRoute: { ...route, hostnames: ['*.pay.example'] } }],
  ['links would begin with http://localhost:8080', { keys, eventStore: outsideEventStore }],
  [
    'links would begin with http://pay.example',
    { production: true, ingress: { enabled: true, host: 'pay.example' } },
  ],
  [
    'links would begin with other',
    {
      production: true,
      publicUrl,
      services: { delivery: { extraEnv: setting('ITPAY_PUBLIC_URL') } },
    },
  ],
  ...['localhost:8443', '10.0.0.8', '[::1]', 'itpay-gateway.itpay.svc.cluster.local/pay'].map(
    (host): [string, object] => [
      `links would begin with https://${host}`,
      { production: true, publicUrl: `https://${host}` },
    ],
  ),
  [
    'egress needs networkPolicy.enabled',
    { networkPolicy: { enabled: false, egress: { enabled: true } } },
  ],
  [
    'would cut the services off from the outside servers',
    { redis: outsideRedis, networkPolicy: { egress: { enabled: true } } },
  ],
  [
    'the backups would be lost with it',
    { backup: { enabled: true, volume: { existingClaim: 'itpay-goods' } } },
  ],
  [
    'extraEnv sets ITPAY_NAMESPACE',
    { backup: { enabled: true, pod: { extraEnv: setting('ITPAY_NAMESPACE') } } },
  ],
  ['extraObjects[0] needs an apiVersion', { extraObjects: [{ kind: 'ConfigMap' }] }],
  ['extraObjects[mine] is not a YAML object', { extraObjects: { mine: 'kind: [' } }],
  ["at '/backup/schedule'", { backup: { schedule: 'nightly' } }],
  ["at '/backup/keep'", { backup: { keep: 0 } }],
  ["at '/backup/restoreFrom'", { backup: { restoreFrom: '../etc' } }],
  ["at '/fullnameOverride'", { fullnameOverride: 'a'.repeat(41) }],
  ["additional properties 'replicaCount' not allowed", { replicaCount: 2 }],
  ["additional properties 'replica' not allowed", { services: { delivery: { replica: 2 } } }],
  ["additional properties 'webhooks' not allowed", { services: { webhooks: {} } }],
  ["missing property 'delivery'", { services: { delivery: null } }],
  ["at '/drainSeconds'", { drainSeconds: 0 }],
  ["at '/dataNamespace'", { dataNamespace: 'itpay.live' }],
];

describe.runIf(hasTools('the chart', HELM_TOOLS))('the chart', () => {
  const chart = mkdtempSync(join(tmpdir(), 'itpay-chart-'));
  let installed;

  // A copy that looks objects up in a file instead of a cluster, and renders the notes too.
  beforeAll(async () => {
    installed = await renderChart();
    cpSync(CHART, chart, { recursive: true });
    writeFileSync(
      join(chart, 'templates/_installed.tpl'),
      `{{- define "itpay.installed" -}}
      {{- dig (rest . | join "/") dict ((first .).Files.Get "cluster.json" | fromJson) | toJson -}}
      {{- end }}`,
    );
    writeFileSync(
      join(chart, 'templates/notes.yaml'),
      'notes: {{ include "itpay-gateway/templates/NOTES.txt" . | toJson }}',
    );
  }, INSTALL_WITHIN_MS);
  afterAll(() => rmSync(chart, { recursive: true, force: true }));

  function install(cluster, values = {}, ...flags: string[]) {
    const entries = cluster.map((object) => [`${object.kind}/${object.metadata?.name}`, object]);
    writeFileSync(join(chart, 'cluster.json'), JSON.stringify(Object.fromEntries(entries)));
    return renderChart(values, { chart, flags });
  }
  const upgrade = (cluster, values = {}) => install(cluster, values, '--is-upgrade');
  const afterUninstall = () =>
    installed.filter(
      ({ metadata }) => metadata.annotations?.['helm.sh/resource-policy'] === 'keep',
    );
  const withoutSecret = (objects) => objects.filter(({ kind }) => kind !== 'Secret');
  const keysOf = (objects) => {
    const { env } = containerOf(objects, 'gateway');
    return [env.ITPAY_MASTER_KEY, env.ITPAY_ADMIN_TOKEN];
  };

  it.each(REFUSED)('refuses with "%s"', (reason, values) =>
    expect(renderChart(values)).rejects.toThrow(reason),
  );

  it('keeps the generated keys through an upgrade', async () => {
    expect(keysOf(await upgrade(installed, { logLevel: 'debug' }))).toEqual(keysOf(installed));
  });

  it('leaves the keys and the data at an uninstall, and takes them up again', async () => {
    expect(afterUninstall().map(({ kind, metadata }) => `${kind} ${metadata.name}`)).toEqual([
      'Secret itpay-keys',
      'PersistentVolumeClaim itpay-eventstore',
      'PersistentVolumeClaim itpay-goods',
    ]);
    expect(keysOf(await install(afterUninstall()))).toEqual(keysOf(installed));
  });

  it('makes up other keys without a cluster, which cannot replace the stored ones', async () => {
    const [masterKey, adminToken] = keysOf(await renderChart());
    expect(keysOf(installed)).not.toContain(masterKey);
    expect(keysOf(installed)).not.toContain(adminToken);
    expect(installed.find(({ kind }) => kind === 'Secret').immutable).toBe(true);
  });

  it('renders the same every time with an existing Secret', async () => {
    expect(await renderChart({ keys })).toEqual(await renderChart({ keys }));
  });

  it('refuses an upgrade that cannot see the generated keys', async () => {
    await expect(renderChart({}, { flags: ['--is-upgrade'] })).rejects.toThrow(
      'cannot find the Secret itpay-keys',
    );
  });

  it('refuses to generate keys for data that was left behind', async () => {
    const left = withoutSecret(afterUninstall());
    await expect(install(left)).rejects.toThrow('itpay-eventstore holds an earlier event store');
    expect((await install(left, { keys })).map(({ kind }) => kind)).toContain('StatefulSet');
  });

  it.each([
    ['data namespace from "itpay" to "other"', { dataNamespace: 'other' }],
    [
      'event store from "claim itpay-eventstore" to "an outside server"',
      { keys, publicUrl, eventStore: outsideEventStore },
    ],
    ['goods from "claim itpay-goods" to "s3://goods"', { goods: { s3: { url: 's3://goods' } } }],
  ])('refuses to change the %s until the data has moved', async (change, values) => {
    await expect(upgrade(installed, values)).rejects.toThrow(`changes the ${change}`);
    const moved = await upgrade(installed, { ...values, dataMoved: true });
    expect((await upgrade(moved, values)).map(({ kind }) => kind)).toContain('Deployment');
  });

  describe('with an external event store and no public HTTPS URL', () => {
    const values = { keys, eventStore: outsideEventStore, publicUrl: 'http://pay.lan' };
    const inEnv = (value: string) => ({
      ...values,
      services: { delivery: { extraEnv: [{ name: 'ITPAY_PUBLIC_URL', value }] } },
    });
    let release;
    beforeAll(async () => {
      release = await renderChart({ ...inEnv('http://files.lan'), production: false });
    });

    it.each([
      ['sees the release', () => release],
      ['is a dry run without a cluster', () => []],
    ])('only warns an upgrade that keeps its URLs and %s', async (_, cluster) => {
      const objects: any[] = await upgrade(cluster(), inEnv('http://files.lan'));
      const { notes } = objects.find((object) => object.notes);
      expect(notes).toContain('http://pay.lan is not a public HTTPS URL');
      expect(notes).toContain('http://files.lan is not a public HTTPS URL');
    });

    it.each([
      ['http://other.lan', { ...inEnv('http://files.lan'), publicUrl: 'http://other.lan' }],
      ['http://other.lan', inEnv('http://other.lan')],
      ['http://pay.lan', { ...inEnv('http://files.lan'), production: true }],
    ])('refuses an upgrade to %s that changes a URL or asks for production', (url, changed) =>
      expect(upgrade(release, changed)).rejects.toThrow(`links would begin with ${url}`),
    );

    it("refuses to take a trial's URL into production", () =>
      expect(
        upgrade(installed, { keys, eventStore: outsideEventStore, dataMoved: true }),
      ).rejects.toThrow('links would begin with http://localhost:8080'));
  });

  it('gives the first command in its notes, and warns of an untrusted proxy', async () => {
    const notesOf = async (values) =>
      (await install([], values, '--namespace', 'shop')).find((object) => object.notes).notes;
    const trial = await notesOf({});
    expect(trial).toContain('--namespace shop exec deploy/itpay-gateway -- itpay merchants create');
    expect(trial).toContain('port-forward service/itpay-gateway 8080');
    const exposed = await notesOf({ ingress: { enabled: true, host: 'pay.example' } });
    expect(exposed).toContain('Links begin with http://pay.example.');
    expect(exposed).toContain('trustedProxies is empty');
    expect(exposed).not.toContain('WARNING');
  });
});
