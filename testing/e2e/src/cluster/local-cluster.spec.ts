import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { expect, inject, it, onTestFinished } from 'vitest';
import { freePort } from '#testing/local-servers';
import { Api, outcome, REPOSITORY, testEnvironment } from '../harness/index.js';

it('`npm run cluster` serves with a sandbox key, and stops its processes', async () => {
  const port = await freePort();
  const env = {
    ITPAY_PORT: String(port),
    ITPAY_KAFKA_BROKERS: inject('sharedServers')!.kafkaBrokers,
  };
  const main = join(REPOSITORY, 'dist/tools/local-cluster/src/main.js');
  const child = spawn(process.execPath, [main], { env: testEnvironment(env) });
  const closed = once(child, 'close');
  onTestFinished(async () => void (child.kill(), await closed));
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));

  await expect.poll(() => output).toMatch(/sk_test_\w+\n/);
  const api = new Api({ url: `http://127.0.0.1:${port}` }, /sk_test_\w+/.exec(output)![0]);
  await expect.poll(async () => outcome(await api.call('GET', '/v1/deliveries'))).toBe('200');
  child.kill('SIGINT');
  expect(await closed).toEqual([0, null]);
  const count = (message: string) => output.split(`"msg":"${message}"`).length - 1;
  expect(count('stopped')).toBe(count('listening'));
});
