import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { openReadOnly, readBuyerKeys } from '#libs/adapters/embedded';
import {
  type AuditedLog,
  liveLog,
  type LogReader,
  noneIfMissing,
  type ReadModels,
  textIn,
} from '#libs/audit';
import { publicKeysUpTo } from '#libs/domain/directory';
import { OperatorError } from '#libs/kernel';
import type { BlobStore } from '#libs/ports';
import type { PublicJwk } from '#libs/protocol';
import type { Keyring } from '#libs/runtime/secrets';
import { type ClusterSettings, type Environment, readSettings } from '#libs/runtime/settings';
import { createLogger } from '../serve/logger.js';
import { loadKeyring, MASTER_KEY_FILE } from '../serve/stored-secrets.js';
import { assertInstalled } from '../storage/embedded.js';
import { assertHasEvents } from '../storage/namespace-checks.js';
import { readBlobs } from '../storage/read-blobs.js';

/** The installation that the settings name, opened without a lock and with no way to append. */
export interface LiveStore extends AsyncDisposable {
  store: LogReader;
  /** Undefined in the embedded shape. */
  namespace: string | undefined;
  /** As it was when it was opened. */
  log: AuditedLog;
  /** Connects on demand, so that only `verify` needs Redis. */
  views(): Promise<ReadModels['views'] | undefined>;
  /** The store that has `buyers/`, also on demand. Undefined if a data folder lacks the file. */
  buyerKeys(): Promise<BlobStore | undefined>;
  keyring(): Keyring | undefined;
}

type Ports = Pick<LiveStore, 'store' | 'views'>;

export async function openLiveStore(environment: Environment): Promise<LiveStore> {
  const { cluster, dataDir, keyring } = readSettings(environment);
  await using opening = new AsyncDisposableStack();
  const opened = opening.use(new AsyncDisposableStack());
  const ports = cluster ? await openCluster(cluster, opened) : openFolder(dataDir, opened);
  const log = liveLog(ports.store, await ports.store.head());
  const keyFile = join(dataDir, MASTER_KEY_FILE);
  opening.move();
  return {
    ...ports,
    namespace: cluster?.namespace,
    log,
    buyerKeys: async () =>
      cluster ? await readBlobs(environment, opened) : opened.use(readBuyerKeys(dataDir)),
    keyring: () => keyring ?? (existsSync(keyFile) ? loadKeyring(keyFile) : undefined),
    [Symbol.asyncDispose]: () => opened.disposeAsync(),
  };
}

function openFolder(dataDir: string, opened: AsyncDisposableStack): Ports {
  assertInstalled(dataDir);
  const { eventStore, views } = opened.use(openReadOnly(dataDir));
  return { store: eventStore, views: () => Promise.resolve(views) };
}

async function openCluster(cluster: ClusterSettings, opened: AsyncDisposableStack): Promise<Ports> {
  const common = { namespace: cluster.namespace, logger: createLogger('warn') };
  const { openEventStoreDb } = await import('#libs/adapters/eventstoredb');
  const store = openEventStoreDb({ url: cluster.eventStoreUrl, ...common });
  opened.defer(() => store.close());
  await assertHasEvents(store, cluster.namespace);
  return {
    store,
    async views() {
      const { openRedis } = await import('#libs/adapters/redis');
      const redis = openRedis({ url: cluster.redisUrl, ...common });
      opened.defer(() => redis.close());
      return redis.views;
    },
  };
}

/** What the gateway publishes. The stream is read raw, since it may be the damaged one. */
export async function derivedKeys(live: LiveStore): Promise<PublicJwk[]> {
  const keyring = live.keyring();
  if (!keyring) {
    throw new OperatorError(
      'There is no master key to derive the public keys from. Set ITPAY_MASTER_KEY, or give a saved jwks.json with --keys.',
    );
  }
  const events = await live.store.read('installation-main', 0).catch(noneIfMissing);
  const rotations = events.filter(({ type }) => type !== 'MasterKeyAdopted');
  return publicKeysUpTo(keyring, rotations.length);
}

/** Says which master keys the log has used and the keyring lacks, if any. */
export async function missingMasterKeys(live: LiveStore): Promise<string | undefined> {
  const given = live.keyring()?.keyIds ?? [];
  const missing = (await live.store.read('installation-main', 0).catch(noneIfMissing))
    .flatMap(({ data }) => textIn(data.keyId) ?? [])
    .filter((keyId) => !given.includes(keyId));
  if (missing.length === 0) return undefined;
  return `The log has used master key ${missing.join(', ')}, which is not among those given, so its public keys are unknown.`;
}
