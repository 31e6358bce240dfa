import { type DynamicModule, Module, type Provider } from '@nestjs/common';
import { ChannelDirectory } from '#libs/channels';
import { BuyerKeys, BuyerPayments } from '#libs/domain/buyers';
import {
  MerchantDirectory,
  PaymentDirectory,
  ServiceDirectory,
  SigningKeys,
} from '#libs/domain/directory';
import { CheckedBlobs, GoodsDirectory, GoodsReader } from '#libs/domain/goods';
import { StorageQuota, StorageUsage } from '#libs/domain/quota';
import { Repairs } from '#libs/domain/problems';
import { Clock, Logger } from '#libs/kernel';
import { BlobStore, Bus, EventStore, Leases, RateLimiter, Timers, ViewStore } from '#libs/ports';
import {
  ConsumerBacklog,
  BusMetrics,
  BusTransport,
  Idempotency,
  ActionRecorder,
  Journal,
  withAppendMetrics,
  ParkedEvents,
  PipelineMetrics,
  ReadModels,
  Snapshots,
  SteadyClock,
  StorageHealth,
  WebhookRaiser,
  Workers,
} from '#libs/runtime/event-sourcing';
import { Dependencies, Draining, SignedPrincipals } from '#libs/runtime/http';
import { OutboundClient } from '#libs/runtime/outbound';
import { Keyring } from '#libs/runtime/secrets';
import { Settings, Site } from '#libs/runtime/settings';
import { Metrics } from '#libs/runtime/telemetry';
import { PROJECTIONS } from '../services.js';
import type { Storage } from '../storage/storage.js';
import { withKeyedNames } from './keyed-rate-limiter.js';

export interface Platform {
  storage: Storage;
  settings: Settings;
  keyring: Keyring;
  site: Site;
  outbound: OutboundClient;
  logger: Logger;
  metrics: Metrics;
  clock: SteadyClock;
}

/** What every service may inject. */
@Module({})
export class PlatformModule {
  static over(platform: Platform): DynamicModule {
    const { storage } = platform;
    const providers: Provider[] = [
      {
        provide: EventStore,
        useFactory: () => withAppendMetrics(storage.eventStore, platform.metrics),
      },
      { provide: Bus, useValue: storage.bus },
      { provide: ViewStore, useValue: storage.views },
      { provide: Timers, useValue: storage.timers },
      { provide: Leases, useValue: storage.leases },
      {
        provide: RateLimiter,
        useFactory: () => withKeyedNames(storage.rateLimiter, platform.keyring),
      },
      { provide: BlobStore, useValue: storage.blobs },
      { provide: Dependencies, useValue: { probes: storage.probes } },
      { provide: StorageHealth, useFactory: () => new StorageHealth(storage.probes) },
      { provide: Settings, useValue: platform.settings },
      { provide: Keyring, useValue: platform.keyring },
      { provide: Site, useValue: platform.site },
      { provide: OutboundClient, useValue: platform.outbound },
      { provide: Logger, useValue: platform.logger },
      { provide: Metrics, useValue: platform.metrics },
      { provide: Clock, useValue: platform.clock },
      { provide: SteadyClock, useValue: platform.clock },
      SignedPrincipals,
      Snapshots,
      Journal,
      Idempotency,
      WebhookRaiser,
      BuyerKeys,
      BuyerPayments,
      MerchantDirectory,
      ServiceDirectory,
      PaymentDirectory,
      ChannelDirectory,
      CheckedBlobs,
      GoodsDirectory,
      GoodsReader,
      SigningKeys,
      StorageQuota,
      StorageUsage,
      Draining,
      {
        provide: ReadModels,
        inject: [EventStore, Journal],
        useFactory: (store: EventStore, journal: Journal): ReadModels => {
          const { views, leases } = storage;
          const { clock, logger } = platform;
          const readModels = new ReadModels({ store, views, leases, clock, logger }, PROJECTIONS);
          journal.onDamage((stream) => readModels.reportDamage(stream));
          return readModels;
        },
      },
      PipelineMetrics,
      Workers,
      ParkedEvents,
      Repairs,
      ActionRecorder,
      ConsumerBacklog,
      BusMetrics,
      BusTransport,
    ];
    return { module: PlatformModule, global: true, providers, exports: providers };
  }
}
