import type { DynamicModule } from '@nestjs/common';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import {
  BearerAuthenticator,
  Checkpoints,
  describeApi,
  Router,
  serveReference,
  serveWeb,
} from '#apps/gateway';
import { MerchantDirectory, ServiceDirectory } from '#libs/domain/directory';
import { type Logger, SERVICE_NAMES, type ServiceName } from '#libs/kernel';
import { LOG_START } from '#libs/ports';
import {
  adoptMasterKey,
  assertNoMigrationUnderWay,
  BusMetrics,
  BusTransport,
  ClockMonitor,
  Journal,
  SteadyClock,
  Workers,
} from '#libs/runtime/event-sourcing';
import { createHttpApp, drain, listen, routesOf, SignedPrincipals } from '#libs/runtime/http';
import { OutboundClient } from '#libs/runtime/outbound';
import { type Settings, Site } from '#libs/runtime/settings';
import { Metrics, serveMetrics, startTracing } from '#libs/runtime/telemetry';
import { readModelsOf, SERVICES } from '../services.js';
import { assertLogIsNotLost } from '../storage/namespace-checks.js';
import { openStorage } from '../storage/storage.js';
import { VERSION } from '../version.js';
import { RootModule } from './describe.js';
import { HandOver } from './hand-over.js';
import { type Platform, PlatformModule } from './platform.module.js';
import { loadSecrets } from './stored-secrets.js';
import { untilAvailable } from './until-available.js';
import { assertValidSettings } from './valid-settings.js';

export interface RunningGateway {
  app: NestFastifyApplication;
  url: string;
  port: number;
  /** True only in the embedded shape. */
  isNewInstallation: boolean;
  /** Lets running requests and jobs end, then closes storage. */
  stop(): Promise<void>;
}

/** Composes those services in this process, on the adapters that the settings name. */
export async function startGateway(
  given: Settings,
  logger: Logger,
  services: readonly ServiceName[] = SERVICE_NAMES,
): Promise<RunningGateway> {
  assertValidSettings(given, services);
  await using opened = new AsyncDisposableStack();
  const component = SERVICE_NAMES.every((name) => services.includes(name))
    ? 'all'
    : services.join('+');
  opened.use(await startTracing(`itpay-${component}`, VERSION, logger));
  const storage = opened.use(await openStorage(given, logger));
  const isNewInstallation = !given.cluster && (await storage.eventStore.head()) === LOG_START;
  const { keyring, adminToken } = await loadSecrets(given, isNewInstallation);
  const downloadPort = services.includes('delivery') ? given.downloadPort : undefined;
  const settings = Object.assign({}, given, { keyring, adminToken, downloadPort });
  const clock = new SteadyClock(settings.clockHoldMs);
  const clockMonitor = new ClockMonitor(clock, storage.views, Boolean(settings.cluster), logger);
  await clockMonitor.restore();
  const journal = new Journal(storage.eventStore, clock);
  using handOver = new HandOver(journal, settings, storage, logger);
  const claimLog = async (): Promise<void> => {
    await assertNoMigrationUnderWay(journal);
    if (given.cluster) await assertLogIsNotLost(storage, journal, given.cluster.namespace, logger);
    await handOver.complete(() => clock.now());
    await adoptMasterKey(journal, keyring, clock.now());
  };
  // A new installation claims the log only once it listens. If it fails to, the next start is still new.
  if (!isNewInstallation) await untilAvailable(claimLog, logger);

  const outbound = opened.adopt(new OutboundClient(settings.outbound), (client) => client.close());
  const site = new Site(settings);
  const metrics = new Metrics();
  metrics.describeProcess(component, VERSION);
  clockMonitor.addMetrics(metrics);
  const { host, metricsPort } = settings;
  if (metricsPort !== undefined) opened.use(await serveMetrics(metrics, host, metricsPort));
  const platform = { storage, settings, keyring, site, outbound, logger, metrics, clock };
  // Disposed after the app, when nothing in this process appends any more.
  const afterApp = opened.use(new AsyncDisposableStack());
  const app = opened.adopt(await compose(platform, services), (composed) => composed.close());
  await app.init();
  handOver.endStandby();
  const listening = await listen(app, settings);
  opened.defer(() => drain(app, listening, settings));
  const { port } = listening;
  site.listeningOn(port);
  if (isNewInstallation) await claimLog();
  await app.startAllMicroservices();
  app.get(Workers).keepRunning('clock', (signal) => clockMonitor.run(signal));
  app.get(Workers).start(
    services.flatMap((name) => readModelsOf(SERVICES[name])),
    services.flatMap((name) => SERVICES[name].removedProjections ?? []),
  );
  if (services.includes('gateway')) {
    afterApp.adopt(app.get(Checkpoints), (checkpoints) => checkpoints.signAtShutdown());
  }

  const running = opened.move();
  return { app, url: site.url, port, isNewInstallation, stop: () => running.disposeAsync() };
}

async function compose(
  platform: Platform,
  services: readonly ServiceName[],
): Promise<NestFastifyApplication> {
  const { settings, logger, storage } = platform;
  const root = (names: readonly ServiceName[]): DynamicModule => ({
    module: RootModule,
    imports: [PlatformModule.over(platform), ...names.map((name) => SERVICES[name].module)],
  });
  const isGateway = services.includes('gateway');
  const authenticator = isGateway ? BearerAuthenticator : SignedPrincipals;
  const document = isGateway && (await describeApi(root(SERVICE_NAMES), VERSION));
  const app = await createHttpApp(
    root(services),
    authenticator,
    settings,
    logger,
    platform.metrics,
  );
  app.connectMicroservice({ strategy: app.get(BusTransport) });
  if (document) {
    serveReference(app, document);
    await serveWeb(app.getHttpAdapter().getInstance(), platform.site, {
      services: app.get(ServiceDirectory),
      merchants: app.get(MerchantDirectory),
    });
    for (const name of SERVICE_NAMES.filter((other) => !services.includes(other))) {
      app
        .get(Router)
        .mount(app.getHttpAdapter().getInstance(), name, routesOf(SERVICES[name].module));
    }
    const { relay } = storage;
    if (relay) {
      const log = app.get(BusMetrics).watchRelay();
      app.get(Workers).keepRunning('relay', (signal) => relay(log, signal));
    }
  }
  return app;
}
