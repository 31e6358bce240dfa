import type { Logger } from '#libs/kernel';
import type {
  BlobStore,
  Bus,
  EventStore,
  Leases,
  RateLimiter,
  Timers,
  ViewStore,
} from '#libs/ports';
import type { Dependencies } from '#libs/runtime/http';
import type { Settings } from '#libs/runtime/settings';
import { openEmbedded } from './embedded.js';

/** An adapter for each port. */
export interface Storage extends Dependencies, AsyncDisposable {
  eventStore: EventStore;
  bus: Bus;
  views: ViewStore;
  timers: Timers;
  leases: Leases;
  rateLimiter: RateLimiter;
  blobs: BlobStore;
  /** Empties the read models if they are damaged, where they are a file. */
  checkViews?: () => Promise<void>;
  /** Carries the log to the bus, where the bus is not the log itself. */
  relay?: (log: Pick<EventStore, 'head' | 'subscribe'>, signal: AbortSignal) => Promise<void>;
}

export async function openStorage(settings: Settings, logger: Logger): Promise<Storage> {
  if (!settings.cluster) return openEmbedded(settings.dataDir, logger);
  // Its clients take long to load, and the embedded shape needs none of them.
  const { openCluster } = await import('./cluster.js');
  return openCluster(settings.cluster, settings.maxGoodsBytes, logger);
}
