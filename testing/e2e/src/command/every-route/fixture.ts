import { afterAll } from 'vitest';
import { EmbeddedInstallation } from '../../harness/embedded-installation.js';
import { closeServers, TestGateway } from '../../harness/index.js';
import { useSimulators } from '../../harness/live-channels.js';
import { scenario } from '../../harness/scenario.js';
import { planFor } from './plan.js';
import { createSeedData } from './seed-data.js';

const { simulators, env } = await useSimulators();

export const gateway = new TestGateway(new EmbeddedInstallation(), {
  ...env,
  NODE_OPTIONS: `--import=${new URL('./report-routes.js', import.meta.url).href}`,
  ITPAY_DELIVERIES_PER_MINUTE: '1000000',
  ITPAY_PUBLIC_REQUESTS_PER_MINUTE: '1000000',
  ITPAY_DYNAMIC_RETRY_SECONDS: '0',
  ITPAY_CHANNEL_RETRY_SECONDS: '0',
});

afterAll(async () => {
  await gateway.remove();
  await closeServers();
});

/** The gateway started, with an object and a valid request for each operation. */
export const fixture = scenario(async () => {
  const seeded = await createSeedData(gateway, simulators.promptpay);
  return { seeded, plan: await planFor(seeded, gateway) };
});

/** What Fastify serves, such as `GET /v1/refunds/{id}`. */
export function servedRoutes() {
  const printed = gateway.installation.processes[0]!.stdout.matchAll(/^route (.+)$/gm);
  // The server makes no difference between a path with a last slash and one without.
  const routes = [...printed].map(([, route]) =>
    route!.replace(/:(\w+)/g, '{$1}').replace(/(?<=\w)\/$/, ''),
  );
  return [...new Set(routes)].sort();
}
