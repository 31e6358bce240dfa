import { Merchants, SignInLinks } from '#apps/gateway';
import type { ServiceName } from '#libs/kernel';
import { type Environment, readSettings } from '#libs/runtime/settings';
import { VERSION } from '../version.js';
import { createLogger } from './logger.js';
import { startGateway } from './start-gateway.js';
import { firstWelcome, welcome } from './welcome.js';

/** How long storage and jobs get to close, after the running requests have had their time. */
const CLOSE_WITHIN_MS = 15_000;

/** Runs until SIGINT or SIGTERM. */
export async function serve(services: ServiceName[], environment: Environment): Promise<void> {
  const settings = readSettings(environment);
  const logger = createLogger(settings.logLevel, settings.cluster && services.join());
  process.on('uncaughtException', (error) => {
    logger.error({ err: error }, 'crashed');
    process.exit(1);
  });

  const gateway = await startGateway(settings, logger, services);
  // Until here a signal simply ends the process, which may still be waiting for storage.
  const stopRequested = new Promise<NodeJS.Signals>((resolve) => {
    // Not `once`: a terminal, npm and the launcher may each pass on the same Ctrl-C.
    process.on('SIGINT', resolve).on('SIGTERM', resolve);
  });
  const { url, port } = gateway;
  if (gateway.isNewInstallation) {
    const { result } = await gateway.app.get(Merchants).create({ name: 'Sandbox merchant' });
    const link = await gateway.app.get(SignInLinks).issue(result.id);
    console.log(firstWelcome(url, settings, result, link.url));
  } else if (!settings.cluster) {
    console.log(welcome(url, settings));
  }
  logger.info({ url, port, version: VERSION }, 'listening');

  logger.info({ signal: await stopRequested }, 'stopping');
  setTimeout(
    () => {
      logger.error({}, 'did not stop in time');
      process.exit(1);
    },
    settings.drainMs + settings.shutdownMs + CLOSE_WITHIN_MS,
  ).unref();
  await gateway.stop();
  logger.info({}, 'stopped');
}
