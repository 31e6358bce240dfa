import { randomBytes } from 'node:crypto';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { Buildah, freePort, hasTools, IMAGE_TOOLS, ServerProcess } from '#testing/local-servers';
import {
  ADMIN_TOKEN,
  Api,
  closeServers,
  download,
  IS_LONG,
  outcome,
  Receiver,
  REPOSITORY,
  TestMerchant,
} from '../harness/index.js';

const IMAGE = 'localhost/itpay-gateway';
const BUILT_WITHIN_MS = 1_200_000;

describe.runIf(IS_LONG && hasTools('the image', IMAGE_TOOLS))('the image', () => {
  const gateway = { url: '' };
  let buildah: Buildah;
  let container: string;
  let server: ServerProcess;

  /** As the image's own user, with its own environment and these settings. */
  function inImage(command: string[], env: Record<string, string> = {}) {
    const settings = Object.entries({ ...env, ITPAY_OUTBOUND_PUBLIC: 'false' });
    const flags = settings.flatMap(([name, value]) => ['--env', `${name}=${value}`]);
    return ['run', '--isolation', 'chroot', ...flags, container, '--', ...command];
  }

  beforeAll(async () => {
    buildah = await Buildah.open();
    await buildah.build(REPOSITORY, IMAGE);
    container = await buildah.run('from', '--pull-never', IMAGE);
    const { config } = JSON.parse(await buildah.run('inspect', '--type', 'image', IMAGE)).OCIv1;
    const port = String(await freePort());
    gateway.url = `http://127.0.0.1:${port}`;
    const env = { ITPAY_HOST: '127.0.0.1', ITPAY_PORT: port, ITPAY_ADMIN_TOKEN: ADMIN_TOKEN };
    server = new ServerProcess({
      name: 'The image',
      command: 'buildah',
      args: buildah.args(...inImage([...config.Entrypoint, ...config.Cmd], env)),
      ready: /"msg":"listening"/,
    });
    await server.start();
  }, BUILT_WITHIN_MS);

  afterAll(async () => {
    await server?.stop('SIGTERM');
    await closeServers();
    await buildah?.remove();
  });

  it('makes a sale as its non-root user, and still has it after a restart', async () => {
    const account = await new Api(gateway, ADMIN_TOKEN).ok('POST', '/v1/merchants', {
      name: 'Shop',
    });
    const merchant = await TestMerchant.open(gateway, account, 'test', await Receiver.start());
    const goods = randomBytes(100_000);
    const { id, access } = await merchant.readyDelivery(goods);
    expect((await download(access.url)).bytes).toEqual(goods);
    await merchant.receiver.waitFor('delivery.delivered', id);

    const data = join(await buildah.run('mount', container), 'var/lib/itpay/data');
    const owners = readdirSync(data).map((name) => [name, statSync(join(data, name)).uid]);
    expect(owners).toContainEqual(['events.db', 1000]);
    expect(owners.filter(([, uid]) => uid !== 1000)).toEqual([]);

    await server.stop('SIGTERM');
    await server.start();
    expect(await merchant.delivery(id)).toMatchObject({ status: 'delivered' });
    expect(outcome(await download(access.url))).toBe('410 delivery_already_consumed');
  });

  it.each(['/dashboard', '/operator', '/purchases', '/docs'])(
    'serves %s with its scripts',
    async (path) => {
      const page = await fetch(gateway.url + path);
      const html = await page.text();
      const base = new URL(/<base href="([^"]+)"/.exec(html)?.[1] ?? '', page.url);
      const scripts = [...html.matchAll(/<script[^>]* src=["']([^"']+)/g)].map(([, src]) => src!);
      expect(scripts).not.toEqual([]);
      for (const script of scripts) expect((await fetch(new URL(script, base))).status).toBe(200);
    },
  );

  it('runs the demo, which checks a receipt and the audit log', async () => {
    expect(await buildah.run(...inImage(['itpay', 'demo']))).toContain('Every check passed.');
  });

  it('keeps its user from changing the program', async () => {
    const writable = ['find', '/opt/itpay', '-writable', '-not', '-type', 'l'];
    expect(await buildah.run(...inImage(['id', '-u']))).toBe('1000');
    expect(await buildah.run(...inImage(writable))).toBe('');
  });
});
