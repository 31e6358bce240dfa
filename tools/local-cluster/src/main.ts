// `npm run cluster`: the cluster shape on this machine, as processes, with throwaway data.
import { randomBytes } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import { messageOf } from '#libs/kernel';
import { freePort, planCluster, ServerProcess } from '#testing/local-servers';
import { startStorage } from './storage.js';

const ITPAY = fileURLToPath(new URL('../../../../bin/itpay.js', import.meta.url));

async function createSandboxKey(url: string, adminToken: string): Promise<string> {
  const response = await fetch(`${url}/v1/merchants`, {
    method: 'POST',
    headers: { authorization: `Bearer ${adminToken}`, 'content-type': 'application/json' },
    body: JSON.stringify({ name: 'Sandbox merchant' }),
  });
  if (!response.ok) throw new Error(`No sandbox merchant: ${await response.text()}`);
  return ((await response.json()) as { test: { api_key: string } }).test.api_key;
}

/** As the gateway reads its setting, but a free port is chosen now: the public URL has to name it. */
async function gatewayPort(): Promise<number> {
  const { ITPAY_PORT: given = '' } = process.env;
  const port = given === '' ? 8080 : Number(given);
  return port === 0 ? freePort() : port;
}

async function run(): Promise<void> {
  const stopRequested = new Promise((resolve) =>
    process.on('SIGINT', resolve).on('SIGTERM', resolve),
  );
  await using running = new AsyncDisposableStack();
  const plan = await planCluster(await gatewayPort());
  const env = {
    ITPAY_ADMIN_TOKEN: `adm_${randomBytes(24).toString('hex')}`,
    ITPAY_MASTER_KEY: randomBytes(32).toString('hex'),
    ITPAY_NAMESPACE: `local-${randomBytes(4).toString('hex')}`,
    ITPAY_OUTBOUND_ALLOW: '127.0.0.0/8,::1/128',
    ...process.env,
    ...(await startStorage(running)),
    ...plan.env,
    ITPAY_HOST: '127.0.0.1',
    // Each service is known to be up by its `listening` line.
    ITPAY_LOG_LEVEL: process.env.ITPAY_LOG_LEVEL === 'debug' ? 'debug' : 'info',
  };
  const services = plan.members.map(
    ({ services: names, port }) =>
      new ServerProcess({
        name: names.join(),
        command: process.execPath,
        args: [ITPAY, 'serve', ...names],
        env: { ...env, ITPAY_PORT: String(port) },
        ready: /"msg":"listening"/,
        echo: process.stderr,
      }),
  );
  running.defer(async () => {
    await Promise.all(services.map((service) => service.stop('SIGTERM')));
  });
  await Promise.all(services.map((service) => service.start()));

  const url = plan.env.ITPAY_PUBLIC_URL;
  console.log(`
The cluster is serving at ${url}, as ${services.length} processes. Ctrl-C stops it.

  API reference   ${url}/docs
  Test API key    ${await createSandboxKey(url, env.ITPAY_ADMIN_TOKEN)}
  Admin token     ${process.env.ITPAY_ADMIN_TOKEN ? 'in ITPAY_ADMIN_TOKEN' : env.ITPAY_ADMIN_TOKEN}
`);
  await stopRequested;
}

await run().catch((error: unknown) => {
  console.error(messageOf(error));
  process.exitCode = 1;
});
