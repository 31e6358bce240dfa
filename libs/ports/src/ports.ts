import type { BlobStore } from './blob-store.js';
import type { Bus } from './bus.js';
import type { EventStore } from './event-store.js';
import type { Leases } from './read-models/leases.js';
import type { RateLimiter } from './read-models/rate-limiter.js';
import type { Timers } from './read-models/timers.js';
import type { ViewStore } from './read-models/view-store.js';

/** An adapter for each port. */
export interface Ports {
  eventStore: EventStore;
  bus: Bus;
  views: ViewStore;
  timers: Timers;
  leases: Leases;
  rateLimiter: RateLimiter;
  blobs: BlobStore;
}
