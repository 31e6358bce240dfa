import type { ServiceName } from '#libs/kernel';
import type { Environment } from '#libs/runtime/settings';
import { type Check, runCheck } from './check.js';
import { CLOCK } from './checks/clock.js';
import { DATA_FOLDER } from './checks/data-folder.js';
import { GOODS } from './checks/goods.js';
import { EVENT_STORE, MASTER_KEY } from './checks/log.js';
import { MAIL } from './checks/mail.js';
import { OIDC } from './checks/oidc.js';
import { PORT } from './checks/port.js';
import { PUBLIC_URL } from './checks/public-url.js';
import { serviceChecks } from './checks/services.js';
import { SETTINGS } from './checks/settings.js';
import type { DoctorOptions } from './command.js';
import { Installation } from './installation.js';
import { printReport } from './report.js';

/** Resolves false if a check failed. */
export async function doctor(
  services: ServiceName[],
  options: DoctorOptions,
  environment: Environment,
): Promise<boolean> {
  await using installation = new Installation(environment, services, options);
  const storage = installation.settings.cluster ? await clusterChecks(installation) : [DATA_FOLDER];
  const checks = [SETTINGS, ...storage, GOODS, MASTER_KEY, PORT, PUBLIC_URL, OIDC, MAIL];
  const results = await Promise.all(
    checks.map((check) => runCheck(check, installation, options.timeout)),
  );
  // Last, since the others read the servers' clocks.
  results.push(await runCheck(CLOCK, installation, options.timeout));
  return printReport(results.flat(), installation);
}

/** Their clients take long to load, and the embedded shape needs none of them. */
async function clusterChecks(installation: Installation): Promise<Check[]> {
  const { KAFKA } = await import('./checks/kafka.js');
  const { REDIS } = await import('./checks/redis.js');
  return [EVENT_STORE, KAFKA, REDIS, ...serviceChecks(installation)];
}
