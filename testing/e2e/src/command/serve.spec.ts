import { mkdtempSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it, onTestFinished } from 'vitest';
import { Api, closeServers, Itpay, runItpay, serve } from '../harness/index.js';

afterAll(closeServers);

function newInstallation() {
  const dataDir = join(mkdtempSync(join(tmpdir(), 'itpay-serve-')), 'data');
  const env = { ITPAY_DATA_DIR: dataDir, ITPAY_PORT: '0' };
  const started: Itpay[] = [];
  onTestFinished(async () => {
    await Promise.all(started.map((itpay) => itpay.stop('SIGKILL')));
    rmSync(join(dataDir, '..'), { recursive: true });
  });
  async function start() {
    const itpay = new Itpay(['serve'], env);
    started.push(itpay);
    const url = `http://127.0.0.1:${await itpay.listening()}`;
    await expect.poll(() => itpay.stdout).toContain(url);
    return { itpay, url, key: /sk_test_\w+/.exec(itpay.stdout)?.[0] };
  }
  return { dataDir, env, start };
}

it('prints a working test key at the first start only, and never logs it', async () => {
  const { start } = newInstallation();
  const first = await start();
  expect(await first.itpay.stop('SIGINT')).toBe(0);
  const second = await start();
  expect(second.key).toBeUndefined();
  expect(await new Api(second, first.key).ok('GET', '/v1/services')).toMatchObject({ data: [] });
  expect(first.itpay.stderr).not.toContain(first.key);
});

it('keeps a generated admin token and master key for its owner alone', async () => {
  const { start, dataDir } = newInstallation();
  const gateway = await start();
  const token = readFileSync(join(dataDir, 'admin.token'), 'utf8').trim();
  await new Api(gateway, token).ok('POST', '/v1/merchants', { name: 'Shop' });
  const modes = ['admin.token', 'master.key'].map(
    (name) => statSync(join(dataDir, name)).mode & 0o777,
  );
  expect(modes).toEqual([0o600, 0o600]);
});

it('logs JSON lines that carry the id of the request', async () => {
  const gateway = await newInstallation().start();
  const { body } = await new Api(gateway).call('GET', '/v1/deliveries?secret=1');
  await gateway.itpay.stop();
  const lines = gateway.itpay.stderr
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(lines.filter(({ request_id }) => request_id === body.request_id)).toMatchObject([
    { level: 'info', method: 'GET', path: '/v1/deliveries', status: 401 },
  ]);
});

it('refuses a data folder that another gateway has open', async () => {
  const { start, env, dataDir } = newInstallation();
  await start();
  expect(await runItpay(['serve'], env)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(dataDir),
  });
});

it('names a port that is in use, and is still a first start afterwards', async () => {
  const { start, env } = newInstallation();
  const { port } = new URL(await serve(() => undefined));
  const { status, stderr } = await runItpay(['serve'], { ...env, ITPAY_PORT: port });
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(`^itpay: Cannot listen .*${port}: it is in use`),
  ]);
  expect((await start()).key).toBeDefined();
});

it('refuses to open data with a wrong or missing master key', async () => {
  const { start, env, dataDir } = newInstallation();
  await (await start()).itpay.stop();
  const wrong = await runItpay(['serve'], { ...env, ITPAY_MASTER_KEY: 'ab'.repeat(32) });
  expect(wrong).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('sealed with master key'),
  });
  renameSync(join(dataDir, 'master.key'), join(dataDir, 'moved'));
  const missing = await runItpay(['serve'], env);
  expect(missing).toMatchObject({ status: 1, stderr: expect.stringContaining('Restore') });
});

it('names a bad setting, or a data folder that cannot be made, without a stack trace', async () => {
  const { env, dataDir } = newInstallation();
  const setting = await runItpay(['serve'], { ...env, ITPAY_PORT: 'eighty' });
  writeFileSync(dataDir, '');
  const folder = await runItpay(['serve'], env);
  expect([setting, folder]).toMatchObject([
    { status: 1, stderr: expect.stringContaining('ITPAY_PORT') },
    { status: 1, stderr: expect.stringContaining(dataDir) },
  ]);
  expect(setting.stderr + folder.stderr).not.toMatch(/^\s+at /m);
});
