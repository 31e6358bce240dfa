import { type DynamicModule, Module, type Provider } from '@nestjs/common';
import { BlobStore } from '#libs/blobs';
import { Bus } from '#libs/bus';
import { ChannelDirectory } from '#libs/channels';
import {
  LiveRates,
  MerchantSecrets,
  PaymentDirectory,
  ServiceDirectory,
  SettlementPreferences,
  SigningKeys,
} from '#libs/directory';
import { EventStore } from '#libs/event-store';
import { CheckedBlobs, GoodsDirectory, GoodsReader } from '#libs/goods';
import { Dependencies, Draining, SignedPrincipals, Traffic } from '#libs/http';
import { Clock, Logger } from '#libs/kernel';
import { Metrics } from '#libs/metrics';
import { OutboundClient } from '#libs/outbound';
import { Keyring } from '#libs/secrets';
import { Settings, Site } from '#libs/settings';
import { Idempotency, Journal, measured, WebhookRaiser } from '#libs/streams';
import { Leases, RateLimiter, Timers, ViewStore } from '#libs/views';
import {
  Backlog,
  BusTransport,
  ParkingLot,
  PipelineMetrics,
  SteadyClock,
  Workers,
} from '#libs/workers';
import type { Storage } from '../storage/storage.js';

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
      { provide: EventStore, useFactory: () => measured(storage.eventStore, platform.metrics) },
      { provide: Bus, useValue: storage.bus },
      { provide: ViewStore, useValue: storage.views },
      { provide: Timers, useValue: storage.timers },
      { provide: Leases, useValue: storage.leases },
      { provide: RateLimiter, useValue: storage.rateLimiter },
      { provide: BlobStore, useValue: storage.blobs },
      { provide: Dependencies, useValue: { probes: storage.probes } },
      { provide: Settings, useValue: platform.settings },
      { provide: Keyring, useValue: platform.keyring },
      { provide: Site, useValue: platform.site },
      { provide: OutboundClient, useValue: platform.outbound },
      { provide: Logger, useValue: platform.logger },
      { provide: Metrics, useValue: platform.metrics },
      { provide: Clock, useValue: platform.clock },
      { provide: SteadyClock, useValue: platform.clock },
      SignedPrincipals,
      Journal,
      Idempotency,
      WebhookRaiser,
      MerchantSecrets,
      ServiceDirectory,
      PaymentDirectory,
      ChannelDirectory,
      CheckedBlobs,
      GoodsDirectory,
      GoodsReader,
      LiveRates,
      SettlementPreferences,
      SigningKeys,
      Draining,
      Traffic,
      PipelineMetrics,
      Workers,
      ParkingLot,
      Backlog,
      BusTransport,
    ];
    return { module: PlatformModule, global: true, providers, exports: providers };
  }
}
