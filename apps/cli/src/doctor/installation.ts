import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { assertLogIsThere, openReadOnly, type ReadOnlyStorage } from '#libs/adapters/embedded';
import { INSTALLATION_FOLD } from '#libs/contracts';
import { type Logger, SERVICE_NAMES, type ServiceName } from '#libs/kernel';
import type { EventStore } from '#libs/ports';
import { Journal } from '#libs/runtime/event-sourcing';
import type { Keyring } from '#libs/runtime/secrets';
import {
  type Environment,
  type Settings,
  settingsFrom,
  SettingsReader,
} from '#libs/runtime/settings';
import { loadKeyring, MASTER_KEY_FILE } from '../serve/stored-secrets.js';
import { ClockReadings } from './clock-readings.js';
import type { DoctorOptions } from './command.js';

export interface Log {
  journal: Journal;
  /** Whether a gateway has ever started on it. */
  isInstalled: boolean;
  /** Only of a data folder. */
  views?: ReadOnlyStorage['views'];
}

/** The installation that the environment names, as the checks share it. Nothing here writes. */
export class Installation implements AsyncDisposable {
  readonly reader: SettingsReader;
  readonly settings: Settings;
  /** Those whose settings the environment has to hold. */
  readonly services: readonly ServiceName[];
  readonly clocks = new ClockReadings();
  /** What the event store's adapter has warned of. */
  readonly logWarnings: string[] = [];
  private readonly opened = new AsyncDisposableStack();
  private opening?: Promise<Log | undefined>;

  constructor(
    readonly environment: Environment,
    readonly named: ServiceName[],
    readonly options: DoctorOptions,
  ) {
    this.reader = new SettingsReader(environment);
    this.settings = settingsFrom(this.reader);
    this.services = named.length > 0 ? named : SERVICE_NAMES.filter((name) => this.couldRun(name));
  }

  badSetting(names: RegExp): string | undefined {
    return this.reader.problems.find(({ name }) => names.test(name))?.name;
  }

  /** Undefined for a data folder that has none yet. */
  log(): Promise<Log | undefined> {
    return (this.opening ??= this.openLog());
  }

  /** True only if it is known that no gateway has started yet. */
  isNew(): Promise<boolean> {
    return this.log().then(
      (log) => !log?.isInstalled,
      () => false,
    );
  }

  /** Undefined if there is none that can be read, which the master key's check reports. */
  keyring(): Keyring | undefined {
    const { keyring, cluster, dataDir } = this.settings;
    if (cluster || this.reader.has('ITPAY_MASTER_KEY')) return keyring;
    try {
      return loadKeyring(join(dataDir, MASTER_KEY_FILE));
    } catch {
      return undefined;
    }
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.opened.disposeAsync();
  }

  /** A pod holds only its own service's secrets, so those tell which it is. */
  private couldRun(service: ServiceName): boolean {
    if (!this.settings.cluster) return true;
    if (service === 'gateway') return this.reader.has('ITPAY_ADMIN_TOKEN');
    return service !== 'webhook-dispatcher' || !this.settings.mail || !!this.settings.mail.sender;
  }

  private async openLog(): Promise<Log | undefined> {
    const { cluster, dataDir } = this.settings;
    if (cluster) {
      const { openEventStoreDb } = await import('#libs/adapters/eventstoredb');
      const warn: Logger['warn'] = (_, message) => void this.logWarnings.push(message);
      const logger = { ...SILENT, warn };
      const { eventStoreUrl: url, namespace } = cluster;
      const store = openEventStoreDb({ url, namespace, logger });
      // Not awaited, since it waits for the calls of a check that ran out of time.
      this.opened.defer(() => void store.close());
      await store.probe();
      return logIn(store);
    }
    if (!existsSync(dataDir)) return undefined;
    assertLogIsThere(dataDir);
    if (!statSync(join(dataDir, 'events.db'), { throwIfNoEntry: false })?.size) return undefined;
    const { eventStore, views } = this.opened.use(openReadOnly(dataDir, { mayLackViews: true }));
    const onReplaced = (): Disposable => new DisposableStack();
    // A journal that only loads calls nothing else.
    return { ...(await logIn({ ...eventStore, onReplaced } as unknown as EventStore)), views };
  }
}

const ignore = (): void => undefined;

/** The adapters' failures reach the checks as errors, so their logs would only repeat them. */
export const SILENT = { debug: ignore, info: ignore, warn: ignore, error: ignore };

async function logIn(store: EventStore): Promise<Log> {
  const journal = new Journal(store, { now: () => Date.now() });
  return { journal, isInstalled: Boolean(await journal.reader(INSTALLATION_FOLD).load('main')) };
}
