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
