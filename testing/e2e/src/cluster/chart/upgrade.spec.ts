import { randomBytes } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import {
  firstReleaseChart,
  firstReleaseCommand,
  hasFirstRelease,
  hasTools,
  INGRESS_TOOLS,
} from '#testing/local-servers';
import { closeServers, download, IS_LONG, sha256, type TestMerchant } from '../../harness/index.js';
import { heldSourceOf } from '../../harness/source.js';
import { type PodTemplate, probe } from './local-deployment.js';
import { LocalRelease } from './local-release.js';

const TESTS = "the upgrade of the chart's services";

describe.runIf(IS_LONG && hasFirstRelease(TESTS) && hasTools(TESTS, INGRESS_TOOLS))(TESTS, () => {
  const file = randomBytes(200_000);
  let release: LocalRelease;
  let merchant: TestMerchant;
  let oldTemplate: PodTemplate;
  const deployment = (name: string) => release.deployments.get(name)!;
  const eventTypes = async () => (await release.servers.events()).map(({ type }) => type);

  beforeAll(async () => {
    release = new LocalRelease({
      kafka: { partitions: 4 },
      extraEnv: [{ name: 'ITPAY_OUTBOUND_ALLOW', value: '127.0.0.0/8' }],
    });
    await release.install({
      chart: await firstReleaseChart(),
      command: await firstReleaseCommand(),
    });
    oldTemplate = deployment('manifest').template;
    merchant = await release.merchant();
  }, 900_000);

  afterAll(async () => {
    await release.remove();
    await closeServers();
  });

  it('is halted by a wrong key or an unreachable server, before any old pod stops', async () => {
    await release.apply();
    const { template } = deployment('manifest');
    const startWith = (env: object) =>
      deployment('manifest').startPod({
        ...template,
        addresses: { ...template.addresses, ...env },
      });

    const wrongKey = await startWith({ ITPAY_MASTER_KEY: randomBytes(32).toString('hex') });
    expect(await wrongKey.itpay.exited).toBe(1);
    expect(wrongKey.itpay.stderr).toContain('not among those given');

    const noRedis = await startWith({
      ITPAY_REDIS_URL: deployment('manifest').urls.downloads!.replace('http', 'redis'),
    });
    await expect.poll(() => probe(noRedis, template.container.probes.liveness)).toBe(200);
    expect(await probe(noRedis, template.container.probes.startup)).toBe(503);
    await noRedis.itpay.stop();
  });

  it('writes nothing while one old pod is left, and then finishes the old work', async () => {
    const ready = await merchant.readyDelivery(file);
    const hosted = randomBytes(200_000);
    const source = await heldSourceOf(hosted);
    const preparing = await merchant.createDelivery(hosted, { goods: { source_url: source.url } });
    await expect.poll(() => source.openRequests).toBe(1);

    const last = deployment('reconciliation').pods[0]!;
    const others = [...release.deployments.values()].filter(({ pods }) => !pods.includes(last));
    await Promise.all([deployment('reconciliation').addPod(), ...others.map((one) => one.roll())]);
    source.release();
    const before = await eventTypes();
    const newPods = release.pods.filter(({ command, hasEnded }) => !command && !hasEnded);
    expect(newPods).toHaveLength(7);
    for (const pod of newPods) {
      await expect.poll(() => pod.itpay.stderr).toMatch(/"old_replicas":\["[\d.]+"\]/);
      expect(await probe(pod, '/readyz')).toBe(503);
    }
    for (const [url, method] of [
      [ready.access.url],
      [`${release.ingressUrl}/v1/services`, 'POST'],
    ]) {
      const reply = await fetch(url, { method, body: method && '{}' });
      expect([reply.status, reply.headers.get('retry-after')]).toEqual([503, '2']);
      expect(await reply.json()).toMatchObject({ error: { code: 'service_unavailable' } });
    }
    const page = await fetch(ready.access.page_url, { headers: { accept: 'text/html' } });
    expect([page.status, await page.text()]).toEqual([503, expect.stringContaining('<h1>')]);
    expect(await eventTypes()).toEqual(before);

    await last.itpay.stop();
    await Promise.all(newPods.map(({ itpay }) => itpay.listening()));
    // A probe that fell between standing by and serving has taken its pod out of the Services.
    await expect.poll(() => newPods.every(({ isReady }) => isReady)).toBe(true);
    expect((await eventTypes())[before.length]).toBe('HandOverCompleted');
    expect(sha256((await download(ready.access.url)).bytes)).toBe(sha256(file));
    await merchant.receiver.waitFor('delivery.ready', preparing.id);
    // Not through `merchant`, which holds replies to the API document that it saw first.
    const headers = { authorization: `Bearer ${merchant.token}` };
    const { access } = await (
      await fetch(`${release.url}/v1/deliveries/${preparing.id}`, { headers })
    ).json();
    expect(sha256((await download(access.url)).bytes)).toBe(sha256(hosted));
    await merchant.receiver.waitFor('delivery.delivered', preparing.id);
  });

  it('lets no pod of 0.1.0 start afterwards', async () => {
    const { itpay } = await deployment('manifest').startPod(oldTemplate);
    await expect(itpay.listening()).rejects.toThrow('HandOverCompleted');
  });

  it('happens once: a later pod does not wait for those of another image', async () => {
    const { template } = deployment('manifest');
    const labels = { ...template.container.labels, 'itpay-image': 'another' };
    for (const pod of release.pods) pod.container = { ...pod.container, labels };
    const { itpay } = await deployment('manifest').startPod();
    await itpay.listening();
    expect(itpay.stderr).not.toContain('hand-over');
    expect((await eventTypes()).filter((type) => type === 'HandOverCompleted')).toHaveLength(1);
  });
});
