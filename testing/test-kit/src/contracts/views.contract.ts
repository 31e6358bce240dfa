import { describe } from 'vitest';
import type { Leases, RateLimiter, Timers, ViewStore } from '#libs/ports';
import type { AdapterFactory } from './support.js';
import { leasesContract } from './views/leases.contract.js';
import { rateLimiterContract } from './views/rate-limiter.contract.js';
import { timersContract } from './views/timers.contract.js';
import { viewStoreContract } from './views/view-store.contract.js';

export interface ViewPorts {
  views: ViewStore;
  timers: Timers;
  leases: Leases;
  rateLimiter: RateLimiter;
}

/**
 * Times start at the real clock and spans last minutes, so that an adapter which also expires its
 * keys by its own clock does not do so in the middle of a test.
 */
export function viewsContract(factory: AdapterFactory<ViewPorts>): void {
  describe('the views contract', () => {
    viewStoreContract(async () => (await factory()).views);
    timersContract(factory);
    leasesContract(async () => (await factory()).leases);
    rateLimiterContract(async () => (await factory()).rateLimiter);
  });
}
