import { beforeAll, describe, expect, it } from 'vitest';
import { SERVICE_NAMES } from '#libs/kernel';
import { readSettings } from '#libs/runtime/settings';
import {
  containerOf,
  hasTools,
  HELM_TOOLS,
  isOperatorObject,
  renderChart,
  schemaProblems,
  validateOperatorObject,
} from '#testing/local-servers';
import { RECIPES } from './recipes.js';
import { admitted, all, one, podsOf, secret } from './rendered-objects.js';

const PASSWORD = 'p@ss/w+rd:$1?#%';
const MASTER_KEY = '07'.repeat(32);
const ADMIN_TOKEN = 'a'.repeat(16);
const SERVERS = {
  eventstore: { url: 'esdb://events.example:2113' },
  redis: { url: 'rediss://redis.example' },
  kafka: { username: 'itpay', password: PASSWORD },
};
/** Those that the manual has the operator create for the production values. */
const SECRETS = [
  secret('itpay-production-keys', { ITPAY_MASTER_KEY: MASTER_KEY, ITPAY_ADMIN_TOKEN: ADMIN_TOKEN }),
  ...Object.entries(SERVERS).map(([name, data]) => secret(`itpay-${name}`, data)),
];

describe.runIf(hasTools('the recipes', HELM_TOOLS))('the recipes', { timeout: 600_000 }, () => {
  const rendered: Record<string, any[]> = {};
  const envOf = (recipe: string, service: string, secrets: object[] = []) =>
    containerOf([...rendered[recipe]!, ...secrets, ...SECRETS], service).env;
  beforeAll(async () => {
    for (const [name, valuesFile] of Object.entries(RECIPES)) {
      rendered[name] = await renderChart({}, { valuesFile });
    }
  });

  it('are valid by the schemas of Kubernetes and of their CRDs', async () => {
    const texts = new Set(
      Object.values(rendered).flatMap((objects) => objects.map((object) => JSON.stringify(object))),
    );
    const objects = [...texts].map((text) => JSON.parse(text));
    for (const object of objects.filter(isOperatorObject)) await validateOperatorObject(object);
    const builtIn = objects.filter((object) => !isOperatorObject(object));
    expect(await schemaProblems(builtIn, '1.30')).toEqual([]);
  });

  it.each([
    ['HTTPRoute', { hostnames: ['not a host'] }],
    ['KafkaNodePool', { roles: ['leader'] }],
    ['ExternalSecret', { target: { creationPolicy: 'Keep' } }],
  ])('would be caught with a bad %s', async (kind, change) => {
    const [object] = all(rendered.together, kind);
    const changed = { ...object, spec: { ...object.spec, ...change } };
    await expect(validateOperatorObject(changed)).rejects.toThrow(Object.keys(change)[0]);
  });

  it("keep each other's objects when they are used together", () => {
    const custom = (objects) =>
      new Set(objects.filter(isOperatorObject).map((o) => `${o.kind}/${o.metadata.name}`));
    expect(custom(rendered.together)).toEqual(custom(Object.values(rendered).flat()));
  });

  it('strimzi: connects as the user that it declares, with rights to its own topic', () => {
    const [[kafka], [user]] = ['Kafka', 'KafkaUser'].map((kind) => all(rendered.strimzi, kind));
    const [listener] = kafka.spec.kafka.listeners;
    const env = envOf('strimzi', 'delivery', [secret(user.metadata.name, { password: PASSWORD })]);
    expect(env).toMatchObject({
      ITPAY_KAFKA_BROKERS: `${kafka.metadata.name}-kafka-bootstrap:${listener.port}`,
      ITPAY_KAFKA_SASL: listener.authentication.type,
      ITPAY_KAFKA_USERNAME: user.metadata.name,
      ITPAY_KAFKA_PASSWORD: PASSWORD,
    });
    expect(user.spec.authorization.acls.map(({ resource }) => resource.name)).toEqual([
      `${env.ITPAY_NAMESPACE}.events`,
      `${env.ITPAY_NAMESPACE}.`,
    ]);
    const { metadata, spec } = one(rendered.strimzi, 'Deployment', 'delivery').spec.template;
    expect(metadata.labels).toMatchObject(listener.networkPolicyPeers[0].podSelector.matchLabels);
    expect(spec.volumes.at(-1).secret.secretName).toBe(`${kafka.metadata.name}-cluster-ca-cert`);
  });

  it('external-secrets: makes every Secret that the pods read', () => {
    const objects = rendered['external-secrets']!;
    const entries = { ...SERVERS, keys: { 'master-key': MASTER_KEY, 'admin-token': ADMIN_TOKEN } };
    const synced = all(objects, 'ExternalSecret').map(({ metadata, spec }) =>
      secret(metadata.name, entries[spec.dataFrom[0].extract.key.replace('itpay/', '')]),
    );
    expect(readSettings(containerOf([...objects, ...synced], 'gateway').env)).toMatchObject({
      adminToken: ADMIN_TOKEN,
      cluster: { eventStoreUrl: SERVERS.eventstore.url, kafka: { sasl: SERVERS.kafka } },
    });
  });

  it('traefik: has nothing of nginx, and admits Traefik', () => {
    expect(JSON.stringify(rendered.traefik)).not.toContain('nginx');
    expect(JSON.stringify(admitted(rendered.traefik, 'delivery', 8081))).toContain('traefik');
  });

  it('gateway-api: sends downloads to delivery and the rest to gateway, with no timeout', () => {
    const objects = rendered['gateway-api'];
    const routes = one(objects, 'HTTPRoute', 'gateway').spec.rules.map((rule) => {
      const [{ name, port }] = rule.backendRefs;
      const { spec } = all(objects, 'Service').find(({ metadata }) => metadata.name === name);
      const component = spec.selector['app.kubernetes.io/component'];
      const { targetPort } = spec.ports.find((open) => open.port === port);
      const { containerPort } = one(
        objects,
        'Deployment',
        component,
      ).spec.template.spec.containers[0].ports.find((open) => open.name === targetPort);
      expect(JSON.stringify(admitted(objects, component, containerPort))).toContain('gateways');
      return [rule.matches[0].path.value, `${component}:${containerPort}`, rule.timeouts.request];
    });
    expect(routes).toEqual([
      ['/', 'gateway:8080', '0s'],
      ['/v1/access', 'delivery:8081', '0s'],
    ]);
    expect(all(objects, 'Ingress')).toEqual([]);
    expect(envOf('gateway-api', 'delivery').ITPAY_PUBLIC_URL).toBe('https://pay.example.com');
  });

  it('sentinel: passes on a password with any characters', () => {
    const env = envOf('sentinel', 'delivery', [secret('redis', { 'redis-password': PASSWORD })]);
    const encoded = encodeURIComponent(PASSWORD);
    expect(readSettings(env).cluster!.redisUrl).toBe(
      `${env.ITPAY_REDIS_URL!.replace('//', `//:${encoded}@`)}?sentinel_password=${encoded}`,
    );
  });

  it('platform: lets every service reach the servers and the trace collector', () => {
    for (const name of SERVICE_NAMES) {
      const { egress } = one(rendered.platform, 'NetworkPolicy', `${name}-egress`).spec;
      expect(egress.flatMap(({ ports = [] }) => ports.map(({ port }) => port))).toEqual(
        expect.arrayContaining([53, 443, 2113, 4318, 6379, 9093, 26379]),
      );
    }
  });

  it("platform: gives only gateway the provider's settings, and every pod the registry", () => {
    const secrets = [
      secret('itpay-oidc', { 'client-secret': PASSWORD }),
      secret('itpay-smtp', { url: 'smtp://smtp.example' }),
    ];
    for (const name of SERVICE_NAMES) {
      const { oidc } = readSettings(envOf('platform', name, secrets));
      if (name !== 'gateway') expect(oidc).toBeUndefined();
      else
        expect(oidc).toMatchObject({
          clientSecret: PASSWORD,
          operators: [
            { group: 'payments-admins' },
            { group: 'on-call', scopes: ['merchants:read', 'repairs:write'] },
          ],
        });
    }
    const images = podsOf(rendered.platform).map(({ spec }) => spec.containers[0].image);
    expect([...new Set(images)]).toEqual([
      expect.stringMatching(/^mirror.example.com\/payments\/itpay-gateway:/),
    ]);
  });
});
